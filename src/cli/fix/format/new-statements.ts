import type * as t from '@babel/types';
import type { Module } from '../../../core/graph/module';
import { readImports, typeKeywordOf, textOf, type ParsedSource } from '../../project/source-imports';
import { lineEndOf } from '../../project/source-text';
import type { Edit } from '../../project/text-edits';
import { indentAt, ownEnd } from '../../survey/layout';
import { statementTexts } from '../merge-imports';

/** The edits of `after` that give each statement which `before` does not have the text that it has in `formatted`. */
export function editsOfNewStatements(module: Module, texts: Record<'before' | 'after' | 'formatted', string>): Edit[] {
  const [rewritten, formatted] = [readImports(module, texts.after), readImports(module, texts.formatted)];
  const old = statementTexts(readImports(module, texts.before));
  const formattedNodes = statementsByMeaning(formatted);
  return [...statementsByMeaning(rewritten)].flatMap(([meaning, node]) => {
    const model = formattedNodes.get(meaning);
    const [start, end] = [node.start ?? 0, ownEnd(rewritten, node, rewritten.comments)];
    if (!model || old.has(textOf(rewritten, node)) || indentAt(rewritten.text, start) !== '') return [];
    // Without its semicolon, `const { a } = require('./a');` would run on into a line that begins with a bracket.
    if (/^\s*[([`+-]/.test(rewritten.text.slice(end))) return [];
    const text = formatted.text.slice(model.start ?? 0, ownEnd(formatted, model, formatted.comments));
    return { start, end, text: text.replace(/\r\n?|\n/g, lineEndOf(rewritten.text, start)) };
  });
}

/** Keyed by what no formatter changes: the kind of statement, its path and its names. */
function statementsByMeaning(source: ParsedSource): Map<string, t.Node> {
  const entries = source.imports.flatMap(({ statements, specifiers, query }) =>
    statements.map((node): [string, t.Node] => {
      const own = specifiers.filter(({ statement }) => statement === node);
      const names = own.map(({ name, given }) => `${name} ${textOf(source, given)}`).sort();
      const count = 'specifiers' in node ? node.specifiers?.length : 0;
      return [JSON.stringify([node.type, typeKeywordOf(node), query.source, names, count]), node];
    }),
  );
  return new Map(entries);
}
