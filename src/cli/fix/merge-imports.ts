import type * as t from '@babel/types';
import { accessTo } from '../../facts/facts';
import { addTo } from '../../files/remember';
import type { Module } from '../../graph/module';
import { checkerCommentsOf, hasAny } from '../project/checker-comments';
import { markOf, readImports, textOf, type ParsedSource, type SourceImport } from '../project/source-imports';
import { indentAt } from '../survey/layout';
import { applyEdits, replace, type Edit } from '../survey/statements';

/** The text of a file in which each statement that `fix` has written has joined any other import of the same module. */
export function mergeNewImports(module: Module, original: string, text: string): string {
  const old = statementTexts(readImports(module, original));
  const rewritten = readImports(module, text);
  return applyEdits(
    text,
    mergeImports(module, rewritten, (node) => !old.has(textOf(rewritten, node))),
  );
}

export function statementTexts(source: ParsedSource): Set<string> {
  return new Set(source.imports.flatMap(({ statements }) => statements.map((node) => textOf(source, node))));
}

/** A new import of a file joins the others of that file, at the first that loads it. */
function mergeImports(module: Module, source: ParsedSource, isNew: (statement: t.Node) => boolean): Edit[] {
  const groups = new Map<string, { found: SourceImport; statement: t.ImportDeclaration }[]>();
  for (const found of source.imports.filter(({ hasNoBoost }) => !hasNoBoost)) {
    for (const statement of found.statements) {
      if (statement.type !== 'ImportDeclaration' || !isMergeable(statement, source)) continue;
      const key = `${markOf(statement)} ${module.edgeTo(found.query.source, 'import').target.path}`;
      addTo(groups, key, { found, statement });
    }
  }
  return [...groups.values()].flatMap((group) => {
    if (group.length < 2 || !group.some(({ statement }) => isNew(statement))) return [];
    group.sort((a, b) => (a.statement.start ?? 0) - (b.statement.start ?? 0));
    const specifiersOf = ({ found, statement }: (typeof group)[number]): SourceImport['specifiers'] =>
      found.specifiers.filter((specifier) => specifier.statement === statement);
    const loading = group.find((one) => specifiersOf(one).some(({ isType }) => !isType));
    const isPlaceFree = !loading || module.project.keptImports(module.path) === 'all';
    const home = (isPlaceFree ? group[0] : loading) as (typeof group)[number];
    // A comment above a statement says why it is there.
    const isExplained = ({ statement }: typeof home): boolean =>
      source.comments.some(
        ({ loc }) =>
          loc?.end.line === (statement.loc?.start.line ?? 0) - 1 &&
          indentAt(source.text, loc.start.index) !== undefined,
      );
    const all = [home, ...group.filter((one) => one !== home && !isExplained(one))];
    if (all.length === 1) return [];
    const specifiers = all.flatMap(specifiersOf);
    const written = {
      ...home.found,
      statements: all.map(({ statement }) => statement),
      literal: home.statement.source,
      specifiers,
    };
    const takes = specifiers.map((specifier) => ({ specifier, access: accessTo(specifier.name) }));
    return replace(source, written, [{ source: home.statement.source.value, takes }]);
  });
}

function isMergeable(statement: t.ImportDeclaration, { comments }: ParsedSource): boolean {
  const { specifiers, attributes, phase } = statement;
  const isByName = specifiers.length > 0 && specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier');
  return isByName && !attributes?.length && !phase && !hasAny(checkerCommentsOf(statement, comments));
}
