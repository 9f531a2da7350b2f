import { isDeclaredPure } from '../../graph/effects';
import type { Module } from '../../graph/module';
import type { Planner } from '../../plan/planner';
import type { Choices } from '../../settings/settings';
import { currentPackages } from '../babel/plain-session';
import type { Compiling, Session } from '../babel/session';
import type { BabelApi } from '../babel/visitor';
import { answer, type Question } from '../questions';
import { likelyEnvironments, openBundlerSession } from './bundler-session';

/**
 * babel-loader watches, and checks its cache against, the files that a plugin declares. Babel takes them only while
 * it sets the plugin up, but flattens them after each file. So one list is declared, and filled anew for each file.
 */
export function declareDependencies(api: BabelApi): string[] | undefined {
  if (api.caller?.((caller) => caller?.name) !== 'babel-loader') return undefined;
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
    dependencies.length = 0;
    for (const path of dependenciesOf(session.planner, file, questions)) dependencies.push(path);
  };
  return { ...session, finish };
}

/** The files that the rewrites in `file` rest on. */
function dependenciesOf(planner: Planner, file: string, questions: Question[]): Set<string> {
  const { project } = planner;
  const importer = project.module(file);
  const modules = new Set<Module>();
  for (const question of questions) {
    const plan = answer(planner, file, question);
    if (!plan || Array.isArray(plan) || !('form' in question)) continue;
    if (plan.kind === 'direct') {
      const files = [...plan.origins.flatMap(({ barrels }) => barrels), ...plan.loads.map((load) => load.file)];
      for (const path of files) modules.add(project.module(path));
    } else if (plan.reason.code !== 'not-a-barrel' && plan.reason.code !== 'used-whole') {
      // A kept import is always right by itself, but other files count on a cycle's imports being rewritten.
      const { target } = importer.edgeTo(question.source, question.form);
      if (target.component?.members.includes(importer)) modules.add(target);
    }
  }

  const paths = new Set<string>();
  for (const module of modules) {
    if (module.kind !== 'file' || !project.files.isFile(module.path)) continue;
    if (!module.isInstalled || module.isBarrel) paths.add(module.path);
    if (isDeclaredPure(module) || (module.isInstalled && !module.isBarrel)) continue;
    for (const { target } of module.edges) modules.add(target);
  }
  // Resolution rests on these too.
  for (const [path, { kind }] of paths.size > 0 ? project.files.consulted() : []) {
    if (kind === 'file' && /(?:package|[jt]sconfig[^\\/]*)\.json$/.test(path)) paths.add(path);
  }
  paths.delete(file);
  return paths;
}
