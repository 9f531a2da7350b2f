import { defaultCacheDirectory } from '../../cache/disk';
import { isInstalled, isStyleSheet } from '../../files/paths';
import { debug } from '../../messages/debug';
import { noticeFault } from '../../messages/notice';
import { validateViteOptions, type ViteOptions } from '../../settings/options';
import { toChoices, type Choices } from '../../settings/settings';
import { fileOf } from './ids';
import { isSwitchedOff, withMoreEffects } from './overrides';
import { ShippedCode } from './shipped/shipped-code';
import type { DevServer, Environment, PluginContext, Transformed, VitestPluginContext } from './vite-types';
import { isQuestion } from './vitest/protocol';
import { noticeIfUnused, TestProjects } from './vitest/test-projects';

/** What goes in Vite's `plugins`. */
export interface VitePlugin {
  name: string;
}

export const VITEST_PLUGIN_NAME = 'barrel-boost:vitest';

/** Two plugins, since each has its own place in Vite's order. One of them is idle in any given run. */
export function createVitePlugins(options: ViteOptions | undefined): VitePlugin[] {
  const { select = true, ...others } = validateViteOptions(options);
  if (isSwitchedOff()) return [];
  const choices = withMoreEffects(toChoices(others));
  return [forShippedCode(choices), forVitest(choices, select)];
}

const isUnderVitest = ({ plugins }: Environment): boolean => plugins.some(({ name }) => /^vitest(?::|$)/.test(name));

/**
 * The plugin for the dev server and builds. It runs once types, JSX and templates are compiled, and before Vite
 * resolves the imports.
 */
function forShippedCode(choices: Choices): VitePlugin {
  const shipped = new ShippedCode(choices);
  const plugin = {
    name: 'barrel-boost',
    enforce: 'post',
    configureServer: (server: DevServer) => shipped.serve(server),
    watchChange: (file: string, { event }: { event: 'create' | 'update' | 'delete' }) =>
      shipped.update(({ create: 'add', update: 'change', delete: 'unlink' } as const)[event], file),
    async transform(this: PluginContext, code: string, id: string) {
      if (isUnderVitest(this.environment)) return undefined;
      return transformImporter(this, code, id, (file) => shipped.transform(this, code, id, file));
    },
  };
  return plugin;
}

/**
 * The plugin for Vitest. It runs last, so that Vite's module graph and Vitest's coverage have the imports as they are
 * written. `narrows` is the option `select`.
 */
function forVitest(choices: Choices, narrows: boolean): VitePlugin {
  const projects = new TestProjects(choices, narrows);
  const plugin = {
    name: VITEST_PLUGIN_NAME,
    apply: 'serve',
    enforce: 'post',
    api: { projects },
    configureVitest: (context: VitestPluginContext) => projects.add(context),
    closeBundle(this: PluginContext) {
      if (isUnderVitest(this.environment)) noticeIfUnused();
    },
    resolveId: {
      order: 'pre',
      handler(this: PluginContext, id: string) {
        return isQuestion(id) ? projects.reply(this.environment, id) : undefined;
      },
    },
    transform: {
      order: 'post',
      async handler(this: PluginContext, code: string, id: string) {
        return transformImporter(this, code, id, async (file) => projects.in(this.environment)?.mark(code, file));
      },
    },
  };
  return plugin;
}

/** Transforms a script of the project's own. A fault of ours leaves it as it is. */
async function transformImporter(
  { environment }: PluginContext,
  code: string,
  id: string,
  transform: (file: string) => Promise<Transformed | undefined>,
): Promise<Transformed | undefined> {
  const file = fileOf(id);
  if (!file || isInstalled(file) || isStyleSheet(id) || !/\b(?:from|import)\b/.test(code)) return undefined;
  try {
    return await transform(file);
  } catch (error) {
    debug(() => [`${file} could not be analysed: ${(error as Error).stack}`]);
    noticeFault("a file's imports stay as written", error, defaultCacheDirectory(environment.config.root));
    return undefined;
  }
}
