import { cached } from '../../cache/process';
import { currentPackages } from '../../files/packages';
import type { Compiling, Question, Session } from '../../session/session';
import type { BabelApi } from '../../session/visitor';
import type { Choices } from '../../settings/settings';
import { likelyEnvironments, openBundlerSession } from './bundler-session';
import { dependenciesOf } from './dependencies';

/**
 * babel-loader watches, and checks its cache against, the files that a plugin declares. Babel takes them only while
 * it sets the plugin up, but reads the list after the file is compiled. So the plugin is set up anew for each file,
 * with a list of its own to fill: babel-loader compiles many files at once.
 */
export function declareDependencies(api: BabelApi): string[] | undefined {
  if (api.caller?.((caller) => caller?.name) !== 'babel-loader') return undefined;
  const setUps = cached('plugin set-ups', '', () => ({ count: 0 }));
  api.cache.invalidate(() => setUps.count++);
  const files: string[] = [];
  (api as unknown as { addExternalDependency(files: string[]): void }).addExternalDependency(files);
  return files;
}

export function openWebpackSession(compiling: Compiling, choices: Choices, dependencies: string[]): Session {
  const { file, babel, compilation } = compiling;
  const environments = likelyEnvironments(babel.caller?.target === 'web' ? ['browser'] : ['browser', 'node'], [
    'webpack',
  ]);
  // webpack gives a strict ES module Node's view of CommonJS.
  const isStrict = !compilation.toCommonJs && currentPackages().isNodeModule(file);
  const actual = isStrict ? { ...compiling, compilation: { ...compilation, nodeInterop: true } } : compiling;
  const session = openBundlerSession(actual, choices, environments, { mocks: 'none' });
  const finish = (questions: Question[]): void => {
    for (const path of dependenciesOf(session.planner, file, questions)) dependencies.push(path);
  };
  return { ...session, finish };
}
