import { cached } from '../../core/cache/process';
import { currentPackages } from '../../core/files/packages';
import { planningHost } from '../../core/rewrite/answers';
import type { BabelApi, Compiling, PluginHost } from '../../core/rewrite/plugin-host';
import type { Choices } from '../../core/settings/settings';
import { isOffByUser } from '../../core/settings/switch';
import { bundlerPlanner, likelyEnvironments } from './bundler';
import { dependenciesOf } from './dependencies';

/**
 * Returns a list to fill with the paths that one file's rewrite rests on. babel-loader watches
 * them, and checks its cache against them. Babel takes the list only while it sets the plugin up, but reads it after
 * the file is compiled. So the plugin is set up anew for each file, with a list of its own: babel-loader compiles many
 * at once.
 */
export function declareDependencies(api: BabelApi): string[] {
  const setUps = cached('plugin set-ups', '', () => ({ count: 0 }));
  // Babel sets a plugin up again whenever this value differs, and it differs on each call.
  api.cache.invalidate(() => setUps.count++);
  const files: string[] = [];
  (api as unknown as { addExternalDependency(files: string[]): void }).addExternalDependency(files);
  return files;
}

export function openWebpackHost(
  compiling: Compiling,
  choices: Choices,
  dependencies: string[],
): PluginHost | undefined {
  const { file, babel, compilation } = compiling;
  if (isOffByUser()) {
    // The key of babel-loader's `cacheDirectory` has nothing of ours. But that cache never serves a file that depends on a
    // path where nothing is, as each rewritten file does too.
    dependencies.push(`${file}.barrel-boost-off`);
    return undefined;
  }
  const environments = likelyEnvironments(babel.caller?.target === 'web' ? ['browser'] : ['browser', 'node'], [
    'webpack',
  ]);
  // webpack gives a strict ES module Node's view of CommonJS.
  const isStrict = !compilation.toCommonJs && currentPackages().isNodeModule(file);
  const actual = isStrict ? { ...compiling, compilation: { ...compilation, nodeInterop: true } } : compiling;
  const planner = bundlerPlanner(actual, choices, environments, { policy: 'babel-in-bundler' });
  return planningHost(planner, file, (queries) => {
    for (const path of dependenciesOf(planner, file, queries)) dependencies.push(path);
  });
}
