import { cached } from '../../core/cache/process';
import { currentPackages } from '../../core/files/packages';
import type { Compiling, Question, Session } from '../session';
import type { BabelApi } from '../visitor';
import type { Choices } from '../../core/settings/settings';
import { isOffByUser } from '../../core/settings/switch';
import { likelyEnvironments, openBundlerSession } from './bundler-session';
import { dependenciesOf } from './dependencies';

/**
 * Under babel-loader, returns a list to fill with the paths that one file's rewrite rests on. babel-loader watches
 * them, and checks its cache against them. Babel takes the list only while it sets the plugin up, but reads it after
 * the file is compiled. So the plugin is set up anew for each file, with a list of its own: babel-loader compiles many
 * at once.
 */
export function declareDependencies(api: BabelApi): string[] | undefined {
  if (api.caller?.((caller) => caller?.name) !== 'babel-loader') return undefined;
  const setUps = cached('plugin set-ups', '', () => ({ count: 0 }));
  // Babel sets a plugin up again whenever this value differs, and it differs on each call.
  api.cache.invalidate(() => setUps.count++);
  const files: string[] = [];
  (api as unknown as { addExternalDependency(files: string[]): void }).addExternalDependency(files);
  return files;
}

export function openWebpackSession(
  compiling: Compiling,
  choices: Choices,
  dependencies: string[],
): Session | undefined {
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
  const session = openBundlerSession(actual, choices, environments, { policy: 'babel-in-bundler' });
  const finish = (questions: Question[]): void => {
    for (const path of dependenciesOf(session.planner, file, questions)) dependencies.push(path);
  };
  return { ...session, finish };
}
