import type * as t from '@babel/types';
import { accessedName } from '../../core/facts/facts';
import { typeKeywordOf } from '../../core/rewrite/read-imports';
import { clausesFor, type Clause } from '../../core/rewrite/write-imports';
import { checkerCommentsOf } from '../project/checker-comments';
import { textOf, type ParsedSource, type SourceImport, type SourceName } from '../project/source-imports';
import { stringLiteral, writtenName } from '../project/source-text';
import type { Edit } from '../project/text-edits';
import { indentAt, ownEnd, readLayout, type Layout } from './layout';
import type { Take, PathToWrite } from './source-planner';

/** A list that stood on several lines goes on one if it fits in this many columns. */
const LINE_WIDTH = 80;

/**
 * The edits that turn an import into `targets`. Values go where its first statement of values was, as that is where it
 * loaded. A statement of types stays in its place, where a linter may want it.
 */
export function editsFor(source: ParsedSource, written: SourceImport, targets: PathToWrite[]): Edit[] {
  const groups = [
    written.statements.filter((node) => !typeKeywordOf(node)),
    ...written.statements.filter(typeKeywordOf).map((node) => [node]),
  ];
  const [valueStatements] = groups;
  return groups.flatMap((statements) => {
    const [first] = statements as t.ImportDeclaration[];
    const isHere = ({ statement }: SourceName): boolean => statements.includes(statement);
    const own = targets.flatMap((target) => {
      const takes = target.takes.filter(({ specifier }) => isHere(specifier));
      const isBareImportHere = target.takes.length === 0 && statements === valueStatements;
      return takes.length > 0 || isBareImportHere ? { ...target, takes } : [];
    });
    const part = {
      ...written,
      statements,
      literal: first?.source ?? written.literal,
      specifiers: written.specifiers.filter(isHere),
    };
    return first ? replace(source, part, own) : [];
  });
}

/** Writes `targets` in place of the first statement, and removes the others. */
export function replace(source: ParsedSource, written: SourceImport, targets: PathToWrite[]): Edit[] {
  const layout = readLayout(source, written);
  const [first, ...later] = written.statements as [t.Node, ...t.Node[]];
  const [start, end] = [first.start ?? 0, ownEnd(source, first, source.comments)];
  // Where only the path changes, the rest of the statement stays byte for byte.
  const [only] = targets;
  if (only && targets.length === 1 && later.length === 0 && !only.attributes && only.takes.every(isAsWritten)) {
    const { literal } = written;
    const path = stringLiteral(only.source, layout.quote);
    const text = source.text.slice(start, literal.start ?? 0) + path + source.text.slice(literal.end ?? 0, end);
    return [{ start, end, text }];
  }
  const writer = new StatementWriter(source, layout, first);
  const lines = targets.flatMap((target) => writer.write(target));
  // `// eslint-disable-next-line` stays above the first new line, and `// eslint-disable-line` beside the last.
  // The other lines get copies.
  const { above, beside } = checkerCommentsOf(first, source.comments);
  const textsOf = (comments: t.Comment[]): string[] => comments.map((comment) => textOf(source, comment));
  const text = lines
    .flatMap((line, i) => {
      const isComment = /^\/[/*]/.test(line);
      if (isComment) return line;
      return [...textsOf(i > 0 ? above : []), [line, ...textsOf(i < lines.length - 1 ? beside : [])].join(' ')];
    })
    .join(layout.newline);
  return [{ start, end, text }, ...later.map((statement) => removal(source, statement))];
}

/** The edit that removes a statement, and its line too if nothing else is on it. */
export function removal(source: ParsedSource, statement: t.Node): Edit {
  const [start, end] = [statement.start ?? 0, ownEnd(source, statement, source.comments)];
  const indent = indentAt(source.text, start);
  const rest = /^[ \t]*(?:\r\n?|\n|$)/.exec(source.text.slice(end))?.[0];
  if (indent === undefined || rest === undefined) return { start, end, text: '' };
  // A line between two empty ones takes one of them along.
  const isAlone = /\n\r?\n$/.test(source.text.slice(Math.max(start - indent.length - 3, 0), start - indent.length));
  const gap = (isAlone && /^\r?\n/.exec(source.text.slice(end + rest.length))?.[0]) || '';
  return { start: start - indent.length, end: end + rest.length + gap.length, text: '' };
}

/** The name in the new module. Undefined where the whole module is taken: `import * as math`. */
const nameOf = ({ access }: Take): string | undefined => accessedName(access);

const isAsWritten = (take: Take): boolean => !take.needsTypeKeyword && nameOf(take) === take.specifier.name;

/** Writes the statements for one target, in the layout of the statement that they replace. */
class StatementWriter {
  /** For a `require`: `const`, `let` or `var`. */
  private readonly declarator?: string;

  constructor(
    private readonly source: ParsedSource,
    private readonly layout: Layout,
    first: t.Node,
  ) {
    if (first.type === 'VariableDeclaration') this.declarator = first.kind;
  }

  write(target: PathToWrite): string[] {
    const { quote, semicolon, padding } = this.layout;
    const pairs = Object.entries(target.attributes ?? {}).map(
      ([key, value]) => `${writtenName(key, quote)}: ${stringLiteral(value, quote)}`,
    );
    const path = stringLiteral(target.source, quote);
    const attributes = pairs.length > 0 ? ` with {${padding}${pairs.join(', ')}${padding}}` : '';
    const loaded = (this.declarator ? `require(${path})` : path + attributes) + semicolon;
    if (target.takes.length === 0) return [this.declarator ? loaded : `import ${loaded}`];

    const takes = target.takes.map((take) => ({
      ...take,
      keyword: this.keywordOf(take),
      isMarkedAsType: !!typeKeywordOf(take.specifier.node),
    }));
    const tail = this.declarator ? ` = ${loaded}` : ` from ${loaded}`;
    return clausesFor(takes).flatMap((clause) => this.writeStatement(clause, tail));
  }

  private keywordOf({ specifier: { statement, node }, needsTypeKeyword }: Take): string {
    const typeKeyword = typeKeywordOf(statement) || (needsTypeKeyword ? typeKeywordOf(node) || 'type' : '');
    return this.declarator ?? `${statement.type === 'ImportDeclaration' ? 'import' : 'export'} ${typeKeyword}`.trim();
  }

  /** The lines of one statement, with the comments of a name that is not between braces above them. */
  private writeStatement({ keyword, namespace, main, listed }: Clause<Take>, tail: string): string[] {
    const alone = namespace ?? main;
    if (!alone) return [this.writeList(`${keyword} `, listed, tail)];
    const head = `${keyword} ${namespace && !this.declarator ? '* as ' : ''}${this.givenName(alone)}`;
    return [...this.commentsOf(alone), listed.length > 0 ? this.writeList(`${head}, `, listed, tail) : head + tail];
  }

  private writeList(head: string, takes: Take[], tail: string): string {
    const { padding, indent, newline, trailingComma, comments } = this.layout;
    const items = takes.map((take) => ({
      name: this.writeSpecifier(take),
      ...(comments.get(take.specifier) ?? { leading: [], trailing: [] }),
    }));
    const inline = items.map(({ name, leading, trailing }) => [...leading, name, ...trailing].join(' '));
    const line = `${head}{${padding}${inline.join(', ')}${padding}}${tail}`;
    const needsLines = takes.some((take) => this.commentsOf(take).some((comment) => comment.startsWith('//')));
    if (!needsLines && (indent === undefined || line.length <= LINE_WIDTH || takes.length === 1)) return line;

    const lines = items.flatMap(({ name, leading, trailing: [beside, ...below] }, i) => [
      ...leading,
      name + (i < items.length - 1 ? ',' : trailingComma) + (beside ? ` ${beside}` : ''),
      ...below,
    ]);
    return [`${head}{`, ...lines.map((text) => (indent ?? '  ') + text), `}${tail}`].join(newline);
  }

  private writeSpecifier(take: Take): string {
    const name = writtenName(nameOf(take) as string, this.layout.quote);
    const given = this.givenName(take);
    const typeKeyword = take.needsTypeKeyword ? '' : typeKeywordOf(take.specifier.node);
    const text = name === given ? name : this.declarator ? `${name}: ${given}` : `${name} as ${given}`;
    return typeKeyword ? `${typeKeyword} ${text}` : text;
  }

  private givenName({ specifier }: Take): string {
    return textOf(this.source, specifier.given);
  }

  private commentsOf({ specifier }: Take): string[] {
    const { leading = [], trailing = [] } = this.layout.comments.get(specifier) ?? {};
    return [...leading, ...trailing];
  }
}
