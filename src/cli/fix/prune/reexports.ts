import type * as t from '@babel/types';
import { importedName, reexportedName } from '../../../core/facts/es-module';
import { nameOf } from '../../../core/facts/syntax';
import { typeKeywordOf } from '../../project/source-imports';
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
  statement: t.ImportDeclaration | t.ExportNamedDeclaration | t.ExportAllDeclaration;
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
    if (statement.type === 'ExportNamedDeclaration' && statement.source) {
      const names = statement.specifiers.map((specifier) => ({
        exported: nameOf(specifier.exported),
        imported: reexportedName(specifier),
        isType: !!(typeKeywordOf(statement) || typeKeywordOf(specifier)),
      }));
      return { statement, literal: statement.source, names };
    }
    if (statement.type !== 'ImportDeclaration') return [];
    const names = statement.specifiers.flatMap((specifier) =>
      exportsOfLocal(specifier.local.name).map(({ exported, isType }) => ({
        exported,
        imported: importedName(specifier),
        isType: isType || !!(typeKeywordOf(statement) || typeKeywordOf(specifier)),
      })),
    );
    return { statement, literal: statement.source, names };
  });
}
