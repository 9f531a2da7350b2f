// Writes the statements of a barrel in place of an `export *` of it, so that the barrel can be deleted:
//
//     index.js:     export * from './ui';                 →   export * from './ui/Button';
//     ui/index.js:  export * from './Button';                 export { Card } from './ui/Card';
//                   export { Card } from './Card';
import type * as t from '@babel/types';
import { isTypeScript } from '../../../core/files/paths';
import { addTo } from '../../../core/files/remember';
import { componentOf, isOrderFree } from '../../../core/graph/components';
import { hasUnlistedNames, providersOf, starsOf } from '../../../core/graph/declarations';
import type { Edge, Module } from '../../../core/graph/module';
import type { ShowPath } from '../../../core/messages/describe';
import { hasGeneratedBlock } from '../../generate/barrel-text';
import { checkerCommentsOf, hasAny } from '../../project/checker-comments';
import { typeKeywordOf, textOf } from '../../project/source-imports';
import { lineEndOf, stringLiteral, writtenName } from '../../project/source-text';
import { indentAt, ownEnd, paddingIn } from '../../survey/layout';
import type { SourceProject } from '../../survey/source-project';
import { leadsToSeveralBuilds } from '../../survey/source-rules';
import { spell } from '../../../core/plan/spell';
import { applyEdits, type Edit } from '../../project/text-edits';
import { removal } from '../../survey/statements';
import { hasSeparateTypes } from '../../survey/typings';
import type { BarrelSource } from './barrel-source';
import { reexportsOf, type Reexport, type ReexportedName } from './reexports';

export interface Flattened {
  text: string;
  /** From the path of each barrel whose statements cannot stand in the outer file to why not. `text` is then of no use. */
  refusals: Map<string, string>;
}

/** `outer` stays, and `going` has the barrels that are to be deleted, by path. */
export function flatten(outer: BarrelSource, going: Map<string, BarrelSource>, show: ShowPath): Flattened {
  return new Flattener(outer, going, show).run();
}

/** A longer chain of barrels is cut by one that stays. */
const MAX_DEPTH = 100;

class Flattener {
  private readonly refusals = new Map<string, string>();
  /** The modules whose names the outer file passes on so far, each with `type` or `value` before its path. */
  private readonly starred = new Set<string>();
  private readonly project: SourceProject;

  constructor(
    private readonly outer: BarrelSource,
    private readonly going: Map<string, BarrelSource>,
    private readonly show: ShowPath,
  ) {
    this.project = outer.module.project as SourceProject;
  }

  run(): Flattened {
    const { outer } = this;
    const edits = outer.stars.flatMap((star): Edit | [] => {
      const start = outer.module.edgeTo(star.source.value, 'import');
      const isType = !!typeKeywordOf(star);
      const isNew = !this.passesOn(start.target, isType);
      this.addStar(start.target, isType);
      if (!this.going.has(start.target.path)) return [];
      const lines = isNew ? this.linesOf(start, { star, start, isType, depth: 1 }) : [];
      if (lines.length === 0) return removal(outer, star);
      const text = lines.join(lineEndOf(outer.text, star.start ?? 0));
      return { start: star.start ?? 0, end: ownEnd(outer, star, outer.comments), text };
    });
    return { text: applyEdits(outer.text, edits), refusals: this.refusals };
  }

  /** Whether the outer file passes on a module's names already. `export *` covers `export type *` too. */
  private passesOn({ path }: Module, isType: boolean): boolean {
    if (path === this.outer.module.path) return true;
    return this.starred.has(`value ${path}`) || (isType && this.starred.has(`type ${path}`));
  }

  private addStar({ path }: Module, isType: boolean): void {
    this.starred.add(`${isType ? 'type' : 'value'} ${path}`);
  }

  /** Notes why a barrel must stay, and gives no lines for it. */
  private refuse(barrel: Module, why: string): [] {
    this.refusals.set(barrel.path, `${this.show(this.outer.module.path)} re-exports it, and ${why}`);
    return [];
  }

  /** The statements that stand for the barrel at the end of `edge`, and for the barrels behind it that go too. */
  private linesOf(edge: Edge, place: Place): string[] {
    const barrel = edge.target;
    const obstacle = this.obstacleAt(edge, place);
    if (obstacle) return this.refuse(barrel, obstacle);
    const source = this.going.get(barrel.path) as BarrelSource;
    return reexportsOf(source).flatMap((reexport) => {
      const next = barrel.edgeTo(reexport.literal.value, 'import');
      if (reexport.names) return this.namedLines(source, reexport, next, place);
      const isType = place.isType || !!typeKeywordOf(reexport.statement);
      if (this.passesOn(next.target, isType)) return [];
      this.addStar(next.target, isType);
      if (this.going.has(next.target.path)) return this.linesOf(next, { ...place, isType, depth: place.depth + 1 });
      return this.write(source, reexport, next, place);
    });
  }

  /** Why a barrel's statements cannot stand in the outer file, as the end of "index.js re-exports it, and …". */
  private obstacleAt(edge: Edge, { star, depth }: Place): string | undefined {
    const { target: barrel } = edge;
    const { module, text, comments } = this.outer;
    if (depth > MAX_DEPTH) return `does so through more than ${MAX_DEPTH} barrels`;
    if (hasGeneratedBlock(text)) return 'is written by "barrel-boost generate"';
    if (hasAny(checkerCommentsOf(star, comments))) return 'has a comment for a checker on that line';
    if (barrel.facts.boundary) return `would lose its '${barrel.facts.boundary}'`;
    if (componentOf(barrel).isCycle) return 'it is in a cycle, whose order would change';
    if (leadsToSeveralBuilds(edge, this.project.tools)) return 'tools or platforms differ on which file that is';
    const mixesLanguages = isTypeScript(barrel.path) && !isTypeScript(module.path);
    return mixesLanguages || hasSeparateTypes(barrel, module)
      ? 'the two have their types in different forms'
      : undefined;
  }

  /** The lines for an inner `export { a, b } from './x'`, with only the names that reach the outer file today. */
  private namedLines(source: BarrelSource, reexport: Reexport, next: Edge, place: Place): string[] {
    const { module: barrel } = source;
    const names: ReexportedName[] = [];
    for (const name of reexport.names ?? []) {
      const providers = providersOf(this.outer.module, name.exported);
      if (!providers.includes(barrel)) continue;
      // A name that the outer file lists would win over one from a star, where today neither does.
      if (providers.length > 1 || hasUnlistedNames(this.outer.module))
        return this.refuse(barrel, `may get ${JSON.stringify(name.exported)} from another module too`);
      names.push(name);
    }
    if (names.length > 0) return this.write(source, reexport, next, place, names);
    // No name is left, as with `export { default } from './x'`. The line may go only if nobody can miss ./x.
    const isLoadedAnyway = place.isType || starsOf(barrel).some(({ target }) => target === next.target);
    if (isLoadedAnyway || (next.isInner && isOrderFree(next.target))) return [];
    return this.refuse(barrel, `would no longer load ${this.show(next.target.path)}, which may have a side effect`);
  }

  /** The statement as the outer file must have it, below its comments. `names` are those of its names that are left. */
  private write(
    source: BarrelSource,
    reexport: Reexport,
    next: Edge,
    place: Place,
    names?: ReexportedName[],
  ): string[] {
    const spelt = spell(this.project.naming, place.start, next);
    if (typeof spelt !== 'string')
      return this.refuse(source.module, `has no path of its own to ${this.show(next.target.path)}`);
    const { statement, literal } = reexport;
    const written = textOf(this.outer, place.star);
    const quote = textOf(this.outer, place.star.source).charAt(0);
    const attributes = source.text
      .slice(literal.end ?? 0, ownEnd(source, statement, source.comments))
      .replace(/;$/, '');
    const tail = stringLiteral(spelt, quote) + attributes + (written.endsWith(';') ? ';' : '');

    // A re-export that keeps all its names is copied up to its path, with its line breaks and comments.
    const isWhole = statement.type !== 'ImportDeclaration' && names?.length === reexport.names?.length;
    const heads =
      isWhole && (!place.isType || typeKeywordOf(statement))
        ? [source.text.slice(statement.start ?? 0, literal.start ?? 0)]
        : this.headsFor(names, place.isType, quote, paddingIn(this.outer.text) ?? paddingIn(source.text) ?? ' ');
    const { above, beside } = commentsAround(source, statement);
    const lines = [...above, ...heads.map((head) => [head + tail, ...beside].join(' '))];
    return lines.flatMap((line) => line.split(/\r\n?|\n/));
  }

  /** Each is a statement up to its path: `export { a } from `. */
  private headsFor(names: ReexportedName[] | undefined, isType: boolean, quote: string, padding: string): string[] {
    if (!names) return ['export type * from '];
    const heads: string[] = [];
    const lists = new Map<string, string[]>();
    for (const name of names) {
      const keyword = isType || name.isType ? 'export type' : 'export';
      const exported = writtenName(name.exported, quote);
      if (name.imported === undefined) heads.push(`${keyword} * as ${exported} from `);
      else if (name.imported === name.exported) addTo(lists, keyword, exported);
      else addTo(lists, keyword, `${writtenName(name.imported, quote)} as ${exported}`);
    }
    return [
      ...heads,
      ...[...lists].map(([keyword, list]) => `${keyword} {${padding}${list.join(', ')}${padding}} from `),
    ];
  }
}

/** The statement of the outer file that is being replaced. */
interface Place {
  star: t.ExportAllDeclaration;
  start: Edge;
  /** An `export type *` is on the way, so only types are passed on. */
  isType: boolean;
  /** How many barrels are on the way. */
  depth: number;
}

/** The comments that are about a statement. Above a file's first statement, most are about the file. */
function commentsAround(source: BarrelSource, statement: t.Node): { above: string[]; beside: string[] } {
  const { comments, body, text } = source;
  const previous = body[body.indexOf(statement as t.Statement) - 1];
  const isAbove = ({ start = 0, end = 0 }: t.Comment): boolean =>
    start >= (previous?.end ?? 0) && end <= (statement.start ?? 0) && indentAt(text, start) !== undefined;
  const above = previous ? comments.filter(isAbove) : checkerCommentsOf(statement, comments).above;
  const beside = comments.filter(({ start = 0, loc }) => {
    return start >= (statement.end ?? 0) && loc?.start.line === statement.loc?.end.line;
  });
  // `/* eslint-disable */` would apply to the rest of the outer file.
  const texts = (list: t.Comment[]): string[] =>
    list.filter(({ value }) => !/lint-(?:dis|en)able(?!-)|@ts-nocheck/.test(value)).map((one) => textOf(source, one));
  return { above: texts(above), beside: texts(beside) };
}
