// A program: read-config.js JEST_CLI JEST_CONFIG [ARGUMENTS]. It answers with a Discovery.
import fs from 'node:fs';
import path from 'node:path';
import { ancestors, isInstalled } from '../../core/files/paths';
import { isRegExp } from '../../core/settings/options';
import { answer } from './ask-program';
import type { Discovery } from './discover';
import { equip, wrappedRoot } from './equip';
import type { ProjectConfig } from './jest-api';

interface Argv {
  projects?: string[];
  selectProjects?: string[];
  config?: string;
}
type NamedConfig = ProjectConfig & { displayName?: { name: string } };
type Configs = { configs: NamedConfig[] };

const CONFIG_FILES = [
  'package.json',
  ...['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'json'].map((end) => `jest.config.${end}`),
];
const FIELDS =
  `id rootDir roots cacheDirectory moduleNameMapper modulePaths moduleDirectories moduleFileExtensions haste
  resolver testEnvironment testEnvironmentOptions automock resetModules setupFiles setupFilesAfterEnv
  transform transformIgnorePatterns runner runnerOptions barrelBoost`.split(/\s+/);

/** Notes each environment variable that is read, with the value that it had when this process began. */
function watchEnvironment(): Discovery['env'] {
  const read: Discovery['env'] = {};
  const initial = { ...process.env };
  process.env = new Proxy(process.env, {
    get(target, name: string) {
      const isOurs = typeof name !== 'string' || name.startsWith('BARREL_BOOST') || name === 'JEST_WORKER_ID';
      if (!isOurs) read[name] = initial[name] ?? null;
      return target[name];
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  });
  return read;
}

/** Notes each file that is read, such as a tsconfig.json from which a mapper is made. */
function watchReads(): Set<string> {
  const files = new Set<string>();
  const { readFileSync } = fs;
  fs.readFileSync = ((file: fs.PathOrFileDescriptor, options: never) => {
    if (typeof file === 'string') files.add(path.resolve(file));
    return readFileSync(file, options);
  }) as typeof readFileSync;
  return files;
}

/** What the wrapper or the runner would add. The project's own `transform` stays, as the commands read it. */
function withEquipment(config: NamedConfig): NamedConfig {
  return { ...config, barrelBoost: equip(config, wrappedRoot().given).barrelBoost };
}

async function read([cliPath = '', configPath = '', ...args]: string[]): Promise<Discovery> {
  const reads = watchReads();
  // Jest 29 keeps its argument parser out of its entry.
  const parserPath = 'buildArgv' in require(cliPath) ? cliPath : path.join(path.dirname(cliPath), 'run.js');
  const { buildArgv } = require(parserPath) as { buildArgv(args: string[]): Promise<Argv> };
  const { readConfigs } = require(configPath) as { readConfigs(argv: Argv, projects: string[]): Promise<Configs> };
  const argv = await buildArgv(args);
  const env = watchEnvironment();
  const all = (await readConfigs(argv, argv.projects ?? [process.cwd()])).configs.map(withEquipment);
  const selected = all.filter(({ displayName }) => argv.selectProjects?.includes(displayName?.name ?? '') ?? true);

  const folders = [...ancestors(process.cwd()), ...all.map(({ rootDir }) => rootDir)];
  const candidates = folders.flatMap((folder) => CONFIG_FILES.map((name) => path.join(folder, name)));
  const named = [argv.config ?? [], argv.projects ?? []].flat().map((file) => path.resolve(file));
  const loaded = [...reads, ...Object.keys(require.cache)].filter(
    (file) => !isInstalled(file) || /jest-preset\.\w+$/.test(file),
  );
  const configs = selected.map(
    (config) => Object.fromEntries(Object.entries(config).filter(([name]) => FIELDS.includes(name))) as ProjectConfig,
  );
  return { configs, env, files: [...new Set([...candidates, ...named, ...loaded, configPath])] };
}

void read(process.argv.slice(2))
  .catch((error: Error): Discovery => ({ configs: [], error: error.message, files: [], env: {} }))
  .then((discovery) => answer(discovery, (_, value) => (isRegExp(value) ? value.source : value)));
