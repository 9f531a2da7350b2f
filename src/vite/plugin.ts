import { defaultCacheDirectory } from '../core/cache/disk';
import { isInstalled, isStyleSheet } from '../core/files/paths';
import { debug } from '../core/messages/debug';
import { noticeFault, noticeOnce } from '../core/messages/notice';
import { validateViteOptions, type ViteOptions } from '../core/settings/options';
import { toChoices, type Choices } from '../core/settings/settings';
import { isBundled, isUnderVitest } from './environments';
import { fileOf } from './ids';
import { isSwitchedOff, withMoreEffects } from './overrides';
import { ShippedCode } from './shipped/shipped-code';
import type { DevServer, PluginContext, Transformed, VitestPluginContext } from './vite-types';
import { summarizeRuns } from './vitest/current-run';
import { isQuestion } from './vitest/protocol';
import { noticeIfUnused, TestProjects } from './vitest/test-projects';

/** What goes in Vite's `plugins`. */
export interface VitePlugin {
  name: string;
}

export const VITEST_PLUGIN_NAME = 'barrel-boost:vitest';

/** Two plugins, since each has its own place in Vite's order. One of them is idle in any given run. */
export function createVitePlugins(options: ViteOptions | undefined): VitePlugin[] {
  const { select = true, summary = true, ...others } = validateViteOptions(options);
  if (isSwitchedOff()) return [];
  const choices = withMoreEffects(toChoices(others));
  return [forShippedCode(choices), forVitest(choices, select, summary)];
}

/**
 * The plugin for the dev server. It runs once types, JSX and templates are compiled, and before Vite resolves the imports.
 * A build is left alone, since its bundler shakes barrels itself.
 */
function forShippedCode(choices: Choices): VitePlugin {
  const shipped = new ShippedCode(choices);
  const plugin = {
    name: 'barrel-boost',
    apply: 'serve',
    enforce: 'post',
    // Before Vite 6 there are no environments, and each hook below then does nothing.
    configResolved({ environments }: { environments?: object }) {
      if (!environments) noticeOnce('imports stay as written in this version of Vite. Vite 7 and 8 are supported.');
    },
    configureServer: (server: DevServer) => shipped.serve(server),
    watchChange: (file: string, { event }: { event: 'create' | 'update' | 'delete' }) =>
      shipped.update(({ create: 'add', update: 'change', delete: 'unlink' } as const)[event], file),
    async transform(this: PluginContext, code: string, id: string) {
      if (!this.environment || isUnderVitest(this.environment) || isBundled(this.environment)) return undefined;
      return transformImporter(this, code, id, (file) => shipped.transform(this, code, id, file));
    },
  };
  return plugin;
}

/**
 * The plugin for Vitest. It runs last, so that Vite's module graph and Vitest's coverage have the imports as they are
 * written. `narrows` is the option `select`, and `hasSummary` the option `summary`.
 */
function forVitest(choices: Choices, narrows: boolean, hasSummary: boolean): VitePlugin {
  const projects = new TestProjects(choices, narrows, hasSummary);
  const plugin = {
    name: VITEST_PLUGIN_NAME,
    apply: 'serve',
    enforce: 'post',
    api: { projects },
    configureVitest(context: VitestPluginContext) {
      projects.add(context);
      if (hasSummary) summarizeRuns(context.vitest);
    },
    closeBundle(this: PluginContext) {
      if (this.environment && isUnderVitest(this.environment)) noticeIfUnused();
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
        if (!this.environment) return undefined;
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
