import type * as t from '@babel/types';
import { nameOf } from '../core/facts/syntax';
import type { Trim } from './trim';
import { nameNode, reexportNode } from '../core/rewrite/nodes';
import type { RewriteContext } from '../core/rewrite/plugin-host';
import { sourceOf, type ModuleStatement } from '../core/rewrite/read-imports';

/** Whether a file has `export * from`, `export { a } from`, or `export { a }` of a name that it imports. */
export function hasReexports({ program, references }: RewriteContext): boolean {
  const isImported = (specifier: t.Node): boolean => {
    const binding = specifier.type === 'ExportSpecifier' && references.bindingOf(specifier.local);
    return !!binding && references.sourceOf(binding) !== undefined;
  };
  return program.body.some(
    (node) =>
      node.type === 'ExportAllDeclaration' ||
      (node.type === 'ExportNamedDeclaration' && (!!node.source || node.specifiers.some(isImported))),
  );
}

/**
 * Removes the re-exports that a release bundle never reads:
 *
 *     setUp();  export { a, b } from './ab';  export * from './c';   →   setUp();  export { a } from './ab';
 */
export function dropReexports({ types, program, references, leftAsWritten }: RewriteContext, trim: Trim): void {
  const names = new Set(trim.names);
  const sources = new Set(trim.sources);
  const stars = new Map(trim.stars);
  const dropped = new Set<t.Node>();
  for (const statement of program.body) {
    if (statement.type !== 'ExportNamedDeclaration' || leftAsWritten.has(statement)) continue;
    for (const specifier of statement.specifiers) if (names.has(nameOf(specifier.exported))) dropped.add(specifier);
  }
  /** In `import { a } from './a'; export { a };` the import goes with the export, unless something else uses `a`. */
  const isNeeded = (specifier: t.Node): boolean => {
    if (!('local' in specifier) || 'exported' in specifier) return !dropped.has(specifier);
    const sites = references.bindingOf(specifier.local)?.references ?? [];
    return sites.length === 0 || sites.some(({ parent }) => !parent || !dropped.has(parent.node));
  };

  const trimStatement = (statement: ModuleStatement): t.Statement[] => {
    const source = sourceOf(statement);
    const from = types.stringLiteral(source ?? '');
    let rest: t.Statement | undefined;
    if (statement.type === 'ExportAllDeclaration') {
      const used = stars.get(statement.source.value);
      if (!used) return [statement];
      const specifiers = used.map((name) => reexportNode(nameNode(types, name), nameNode(types, name)));
      if (used.length > 0) rest = types.exportNamedDeclaration(null, specifiers, from);
    } else {
      const specifiers = (statement.specifiers as t.Node[]).filter(isNeeded);
      if (specifiers.length === statement.specifiers.length) return [statement];
      if (specifiers.length > 0 || source === undefined) return [Object.assign(statement, { specifiers })];
    }
    // No name is left. The module still loads, by `import './a'`, unless the trim says that it may go too.
    if (!sources.has(from.value)) rest ??= types.importDeclaration([], from);
    return rest ? [Object.assign(rest, { loc: statement.loc })] : [];
  };
  program.body = program.body.flatMap((node) => {
    const isModuleStatement = node.type === 'ExportNamedDeclaration' || sourceOf(node) !== undefined;
    return isModuleStatement && !leftAsWritten.has(node) ? trimStatement(node as ModuleStatement) : node;
  });
  // With no export left, it must still get `__esModule`.
  program.body.push(types.exportNamedDeclaration());
}
