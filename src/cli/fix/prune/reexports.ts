import type * as t from '@babel/types';
import { nameOf } from '../../../core/facts/syntax';
import { specifiersOf, typeKeywordOf, type ModuleStatement } from '../../../core/rewrite/read-imports';
import type { BarrelSource } from './barrel-source';

/** One name that a barrel exports by name. */
export interface ReexportedName {
  exported: string;
  /** Undefined for `* as`. */
  imported: string | undefined;
  isType: boolean;
}

/** What a barrel passes on from the module that one of its statements names. */
export interface Reexport {
  statement: ModuleStatement;
  literal: t.StringLiteral;
  /** Undefined for `export *`. */
  names?: ReexportedName[];
}

/** In load order. `import { a } from './a'; export { a };` counts as `export { a } from './a'`. */
export function reexportsOf({ body }: BarrelSource): Reexport[] {
  const exportsOfLocal = (local: string): { exported: string; isType: boolean }[] =>
    body.flatMap((node) => {
      if (node.type !== 'ExportNamedDeclaration' || node.source) return [];
      return node.specifiers
        .filter((specifier) => specifier.type === 'ExportSpecifier' && specifier.local.name === local)
        .map((specifier) => ({
          exported: nameOf(specifier.exported),
          isType: !!(typeKeywordOf(node) || typeKeywordOf(specifier)),
        }));
    });

  return body.flatMap((statement): Reexport | [] => {
    if (statement.type === 'ExportAllDeclaration') return { statement, literal: statement.source };
    const isImport = statement.type === 'ImportDeclaration';
    if ((!isImport && statement.type !== 'ExportNamedDeclaration') || !statement.source) return [];
    const names = specifiersOf(statement).flatMap(({ name, given, node }) => {
      const isMarked = !!(typeKeywordOf(statement) || typeKeywordOf(node));
      const exports = isImport ? exportsOfLocal(nameOf(given)) : [{ exported: nameOf(given), isType: false }];
      return exports.map(({ exported, isType }) => ({ exported, imported: name, isType: isType || isMarked }));
    });
    return { statement, literal: statement.source, names };
  });
}
