import type * as t from '@babel/types';
import { remember } from '../../core/files/remember';
import { textOf, type ParsedSource, type SourceImport, type SourceName } from '../project/source-imports';
import { lineEndOf } from '../project/source-text';
import { endOf, startOf } from '../project/text-edits';

/** How an import is written, so that what replaces it can be written alike. */
export interface Layout {
  quote: string;
  semicolon: string;
  /** The line end, and the statement's own indent. */
  newline: string;
  /** What stands between a brace and a name on the same line. */
  padding: string;
  /** Set where the names are on lines of their own. */
  indent?: string;
  trailingComma: string;
  comments: Map<SourceName, { leading: string[]; trailing: string[] }>;
}

export function readLayout(source: ParsedSource, written: SourceImport): Layout {
  const { text } = source;
  const [first] = written.statements as [t.Node];
  const own = written.specifiers.filter(({ statement }) => statement === first).map(({ node }) => node);
  const statement = textOf(source, first);
  const outer = indentAt(text, startOf(first)) ?? '';
  const inner = own.map((node) => indentAt(text, startOf(node))).find((indent) => indent !== undefined);
  const afterNames = text.slice(endOf(own.at(-1) ?? first), endOf(first));
  return {
    quote: textOf(source, written.literal).startsWith('"') ? '"' : "'",
    semicolon: statement.endsWith(';') && !startsLine(text, endOf(first) - 1) ? ';' : '',
    newline: lineEndOf(text, startOf(first)) + outer,
    padding: paddingIn(statement) ?? paddingIn(text) ?? ' ',
    indent: inner?.slice(outer.length),
    trailingComma: /^\s*,/.test(afterNames) ? ',' : '',
    comments: attachComments(source, written),
  };
}

/** Tells `{a}` from `{ a }` by a text's first import or export of names on one line, or else its first object. */
export function paddingIn(text: string): string | undefined {
  const inStatement = /^[ \t]*(?:import|export|const|let|var)(?: type| \w+,)? ?\{( ?)[^\s}]/m;
  const inObject = /(?:= |\()\{( ?)[\w$.]/;
  return (inStatement.exec(text) ?? inObject.exec(text))?.[1];
}

/**
 * Where a statement ends. In code without semicolons, the parser counts the one that guards the next line as part of
 * the statement. That one must stay where it is, and so must any comment before it:
 *
 *     import { a } from './lib'
 *     ;[1, 2].forEach(a)
 */
export function ownEnd({ text }: ParsedSource, statement: t.Node, comments: t.Comment[]): number {
  const parsedEnd = endOf(statement);
  if (text[parsedEnd - 1] !== ';' || !startsLine(text, parsedEnd - 1)) return parsedEnd;
  let end = parsedEnd - 1;
  for (;;) {
    while (/\s/.test(text[end - 1] ?? '')) end--;
    const comment = comments.find((candidate) => endOf(candidate) === end);
    if (!comment) return end;
    end = startOf(comment);
  }
}

/** The white space before `offset`, if nothing else is before it on its line. */
export function indentAt(text: string, offset: number): string | undefined {
  let start = offset;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return start === 0 || /[\r\n]/.test(text[start - 1] ?? '') ? text.slice(start, offset) : undefined;
}

const startsLine = (text: string, offset: number): boolean => indentAt(text, offset) !== undefined;

/**
 * Gives each comment inside a statement to one of its names, which takes it along to its new statement.
 *
 *     import {
 *       a, // goes with a, which it follows on its line
 *       // goes with b, the next name
 *       b,
 *     } from './lib';
 *
 * A block comment between a comma and a name on the same line goes with that name.
 */
function attachComments(source: ParsedSource, { statements, specifiers }: SourceImport): Layout['comments'] {
  const attached: Layout['comments'] = new Map();
  for (const statement of statements) {
    const own = specifiers.filter((specifier) => specifier.statement === statement);
    const end = ownEnd(source, statement, source.comments);
    for (const comment of source.comments) {
      if (startOf(comment) < startOf(statement) || endOf(comment) > end) continue;
      const previous = own.findLast(({ node }) => startOf(node) < startOf(comment));
      const next = own.find(({ node }) => startOf(node) > startOf(comment));
      const isAfterComma = !!previous && source.text.slice(endOf(previous.node), startOf(comment)).includes(',');
      const leadsNext = next?.node.loc?.start.line === comment.loc?.end.line && isAfterComma;
      const follows = previous && (!next || (previous.node.loc?.end.line === comment.loc?.start.line && !leadsNext));
      const owner = (follows ? previous : next) as SourceName;
      const lists = remember(attached, owner, () => ({ leading: [], trailing: [] }));
      (follows ? lists.trailing : lists.leading).push(textOf(source, comment));
    }
  }
  return attached;
}
