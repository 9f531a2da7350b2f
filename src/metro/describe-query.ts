import type { NodePath } from '@babel/core';
import type * as t from '@babel/types';
import type { Query } from '../core/plan/plan';
import { sourceOf, type ModuleStatement } from '../core/rewrite/read-imports';

/** Adds `isEager` and `isReexport` to a query, which the planner needs to tell when Metro loads the import. */
export function describeQuery(query: Query, program: NodePath<t.Program>, isInlined: boolean): Query {
  if (query.form === 'require' || !query.names) return query;
  const statements = program.node.body.filter((node) => sourceOf(node) === query.source) as ModuleStatement[];
  const specifiers = statements.flatMap((node): t.Node[] => ('specifiers' in node ? node.specifiers : []));
  const referencesOf = (node: t.Node): NodePath[] =>
    (node.type.startsWith('Import') &&
      program.scope.getBinding((node as t.ImportSpecifier).local.name)?.referencePaths) ||
    [];
  const references = specifiers.flatMap(referencesOf);

  // Metro does not inline a call inside an interop helper: `var _lib = _interopRequireDefault(require('./lib'))`.
  const needsInterop = query.names.includes('default') || specifiers.some(({ type }) => type.includes('Namespace'));
  // Nor can a `require` go to a use where that name means something else: `function f(require) { return a; }`.
  const isEager = isInlined && (needsInterop || references.some(({ scope }) => scope.getBinding('require')));
  const isReexport =
    statements.some(({ type }) => type !== 'ImportDeclaration') ||
    references.some(({ parent }) => parent.type === 'ExportSpecifier');
  return { ...query, isEager: isEager || undefined, isReexport: isReexport || undefined };
}
