import type * as t from '@babel/types';
import { accessTo } from '../../core/facts/facts';
import { addTo } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import { checkerCommentsOf, hasAny } from '../project/checker-comments';
import {
  typeKeywordOf,
  readImports,
  textOf,
  type ParsedSource,
  type SourceImport,
  type SourceName,
} from '../project/source-imports';
import { indentAt } from '../survey/layout';
import { applyEdits, startOf, type Edit } from '../project/text-edits';
import { replace } from '../survey/statements';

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

/** One `import` statement, with all that the file imports by the same path. */
interface Mergeable {
  found: SourceImport;
  statement: t.ImportDeclaration;
}

const specifiersOf = ({ found, statement }: Mergeable): SourceName[] =>
  found.specifiers.filter((specifier) => specifier.statement === statement);

/** Merges each group of statements that import one file, if `fix` has written any of them. `import type` stays apart. */
function mergeImports(module: Module, source: ParsedSource, isNew: (statement: t.Node) => boolean): Edit[] {
  const groups = new Map<string, Mergeable[]>();
  for (const found of source.imports.filter(({ hasNoBoost }) => !hasNoBoost)) {
    for (const statement of found.statements) {
      if (statement.type !== 'ImportDeclaration' || !isMergeable(statement, source)) continue;
      const key = `${typeKeywordOf(statement)} ${module.edgeTo(found.query.source, 'import').target.path}`;
      addTo(groups, key, { found, statement });
    }
  }
  return [...groups.values()]
    .filter((group) => group.length > 1 && group.some(({ statement }) => isNew(statement)))
    .flatMap((group) => mergeGroup(module, source, group));
}

function mergeGroup(module: Module, source: ParsedSource, members: Mergeable[]): Edit[] {
  const group = members.toSorted((a, b) => startOf(a.statement) - startOf(b.statement));
  // The merged statement goes where the file loads now. The compiler drops `import { type A } from './a'`, so that is
  // the first statement with a value, unless the compiler keeps all imports.
  const firstWithValue = group.find((one) => specifiersOf(one).some(({ isType }) => !isType));
  const keepsAll = module.project.keptImports(module.path) === 'all';
  const home = firstWithValue && !keepsAll ? firstWithValue : (group[0] as Mergeable);
  const all = [home, ...group.filter((one) => one !== home && !hasCommentAbove(one.statement, source))];
  if (all.length === 1) return [];

  const specifiers = all.flatMap(specifiersOf);
  const statements = all.map(({ statement }) => statement);
  const written = { ...home.found, statements, literal: home.statement.source, specifiers };
  const takes = specifiers.map((specifier) => ({ specifier, access: accessTo(specifier.name) }));
  return replace(source, written, [{ source: home.statement.source.value, takes }]);
}

/** A comment on the line above a statement says why it is there, so the statement stays below it. */
function hasCommentAbove(statement: t.Node, { comments, text }: ParsedSource): boolean {
  const lineAbove = (statement.loc?.start.line ?? 0) - 1;
  return comments.some(({ loc }) => loc?.end.line === lineAbove && indentAt(text, loc.start.index) !== undefined);
}

function isMergeable(statement: t.ImportDeclaration, { comments }: ParsedSource): boolean {
  const { specifiers, attributes, phase } = statement;
  const isByName = specifiers.length > 0 && specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier');
  return isByName && !attributes?.length && !phase && !hasAny(checkerCommentsOf(statement, comments));
}
