import type { Module } from '../../core/graph/module';
import { count, type ShowPath } from '../../core/messages/describe';
import { describeMistyped, findIdleOptions } from '../../core/messages/mistakes';
import type { SourceMocks } from './mocks/source-mocks';
import type { SourceProject } from './source-project';

interface Group {
  project: SourceProject;
  mocks: SourceMocks;
  modules: Module[];
}

/** Sentences on what in a project makes a survey less than it could be, each with its remedy. */
export function warningsFor(groups: Group[], show: ShowPath): string[] {
  const modules = groups.flatMap((group) => group.modules);
  const tsconfigs = groups.flatMap(({ project }) => [...project.tools.tsconfigs.problems]);
  const computedMocks = groups.flatMap(({ mocks }) => mocks.filesWithComputedPath);
  const warnings = [
    ...tsconfigs.map(([file, problem]) => `${show(file)} ${problem}.`),
    ...modules.flatMap(({ path, facts: { mistyped } }) => (mistyped ? describeMistyped(show(path), mistyped) : [])),
    ...groups.flatMap(({ project: { settings } }) => findIdleOptions(settings)),
    ...describeUnresolved(modules, show),
    ...computedMocks.map(
      (file) =>
        `${show(file)} mocks a computed path, or everything, so any barrel may be mocked and every import of a ` +
        'value stays. Write the path out, or pass --ignore-computed-mocks if it is never that of a barrel.',
    ),
  ];
  return [...new Set(warnings)];
}

/** A path that leads nowhere may hide a barrel. */
function describeUnresolved(modules: Module[], show: ShowPath): string[] {
  const unresolved = modules
    .flatMap(({ edges }) => edges)
    .filter(({ request, target }) => target.kind === 'missing' && !!request.names && !request.isConditional);
  const [first] = unresolved;
  if (!first) return [];
  const paths = new Set(unresolved.map(({ request }) => request.source));
  return [
    `${count(paths.size, 'import path')} could not be resolved, such as ${JSON.stringify(first.request.source)} in ` +
      `${show(first.from.path)}. If that is an alias, declare it in tsconfig.json or the alias option.`,
  ];
}
