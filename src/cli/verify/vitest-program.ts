// A program: vitest-program.js VITEST_NODE run|projects as-is|with-plugin [VITEST'S ARGUMENTS].
// Vitest's command line cannot add a plugin, and its API can. `projects` answers with a VitestProjects.
import { pathToFileURL } from 'node:url';
import { answer } from '../../jest/config/ask-program';

export interface VitestProjects {
  root?: string;
  projects: { name: string; hasPlugin: boolean }[];
  error?: string;
}

interface Vitest {
  config: { root: string };
  projects: { name: string; vite: { config: { plugins: { name: string }[] } } }[];
  exit(): Promise<void>;
}

type Options = { exclude?: string | string[] };

interface Api {
  parseCLI(args: string[]): { filter: string[]; options: Options };
  createVitest(mode: 'test', options: object, vite: object): Promise<Vitest>;
  startVitest(mode: 'test', filter: string[], options: object, vite: object): Promise<Vitest>;
}

async function main([apiPath = '', action, plugin, ...args]: string[]): Promise<void> {
  const api = (await import(pathToFileURL(apiPath).href)) as Api;
  const { filter, options: parsed } = api.parseCLI(['vitest', 'run', ...args]);
  // On the command line, `--exclude` adds to the configuration's list.
  const { exclude, ...others } = parsed;
  const options = { ...others, watch: false, ...(exclude && { cliExclude: [exclude].flat() }) };
  const vite = plugin === 'with-plugin' ? { plugins: createPlugins() } : {};
  if (action === 'run') return (await api.startVitest('test', filter, options, vite)).exit();

  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' });
  const failed = (error: Error): VitestProjects => ({ projects: [], error: error.message });
  answer(await api.createVitest('test', options, vite).then(describe, failed));
}

const describe = ({ config, projects }: Vitest): VitestProjects => ({
  root: config.root,
  projects: projects.map(({ name, vite }) => ({
    name,
    hasPlugin: vite.config.plugins.some((plugin) => plugin.name === 'barrel-boost'),
  })),
});

function createPlugins(): object[] {
  const { createVitePlugins } = require('../../vite/plugin') as typeof import('../../vite/plugin');
  return createVitePlugins(undefined);
}

void main(process.argv.slice(2));
