import type * as t from '@babel/types';
import type { Fetch, Read } from '../../../core/facts/mock-factory';
import { isMember, keyOf } from '../../../core/facts/syntax';
import { namedExportsOf, nameTakenBy, type Hop } from '../../../core/graph/export-map';
import type { Module } from '../../../core/graph/module';
import { lineEndOf, stringLiteral, writtenName } from '../../project/source-text';
import { indentAt } from '../layout';
import { applyEdits, endOf, insert, over, startOf, type Edit } from '../../project/text-edits';
import { isInPart, type Move, type Part } from './moves';
import { isWithin } from './sites';

/** One mock call for each origin, in place of the barrel's. `paths` has the path to write for each origin. */
export function editForMove(move: Move, paths: Map<Module, string>, text: string): Edit {
  const { statement } = move.call;
  const calls = move.parts.map((part) => new CallWriter(move, part, paths, text).write());
  const lineEnd = lineEndOf(text, startOf(statement));
  const gap = calls.some((call) => call.includes(lineEnd)) ? lineEnd : '';
  return over(statement, calls.join(gap + lineEnd + (indentAt(text, startOf(statement)) ?? '')));
}

/** Edits a copy of the barrel's mock call into that of one origin. */
class CallWriter {
  private readonly quote: string;

  constructor(
    private readonly move: Move,
    private readonly part: Part,
    private readonly paths: Map<Module, string>,
    private readonly text: string,
  ) {
    this.quote = text[startOf(move.call.literals[0] as t.Node)] === '"' ? '"' : "'";
  }

  write(): string {
    const { statement, literals, factory } = this.move.call;
    const fetches = factory?.fetches ?? [];
    const removals = this.removals();
    const isRemoved = (node: t.Node): boolean =>
      removals.some(({ start, end }) => startOf(node) >= start && endOf(node) <= end);
    const ownLiterals = literals.filter((node) => !fetches.some((fetch) => isWithin(node, extentOf(fetch))));
    return this.edited(statement, [
      ...ownLiterals.filter((node) => !isRemoved(node)).map((node) => over(node, this.pathTo(this.part.origin))),
      ...this.moduleFlag(),
      ...removals,
      ...this.part.properties.flatMap((property) => this.renamed(property)),
      ...fetches.filter(({ call }) => !isRemoved(call)).flatMap((fetch) => this.editsOfFetch(fetch)),
    ]);
  }

  /** The text of `node` after `edits`, whose offsets are those of the whole file. */
  private edited(node: t.Node, edits: Edit[]): string {
    const offset = startOf(node);
    const shifted = edits.map(({ start, end, text }) => ({ start: start - offset, end: end - offset, text }));
    return applyEdits(this.text.slice(offset, endOf(node)), shifted);
  }

  private pathTo(origin: Module): string {
    return stringLiteral(this.paths.get(origin) as string, this.quote);
  }

  /** Removes the properties and declarations that serve other origins, each with the comments above and beside it. */
  private removals(): Edit[] {
    const { factory } = this.move.call;
    if (!factory) return [];
    const { properties } = factory.object;
    const edits: Edit[] = [];
    const lastKept = properties.findLast((node) => this.part.properties.includes(node)) as t.Node;
    let start = startOf(factory.object) + '{'.length;
    for (const node of properties) {
      const end = this.endWithComments(node);
      if (!this.part.properties.includes(node)) edits.push({ start, end, text: '' });
      start = end;
    }
    // `{ a: 1, b: 2 }` without b is `{ a: 1 }`: a list that had no trailing comma gets none.
    const endsWithComma = this.commaAfter(properties.at(-1) as t.Node) !== undefined;
    const comma = this.commaAfter(lastKept);
    if (!endsWithComma && comma !== undefined) edits.push({ start: comma, end: comma + 1, text: '' });

    for (const { node } of factory.declarations.filter(({ node }) => !this.part.declarations.includes(node))) {
      const before = /(?:\s*\n[ \t]*\/\/.*)*\s*$/.exec(
        this.text.slice(startOf(this.move.call.statement), startOf(node)),
      );
      edits.push({ start: startOf(node) - (before?.[0].length ?? 0), end: this.endWithComments(node), text: '' });
    }
    return edits;
  }

  private commaAfter(node: t.Node): number | undefined {
    const gap = /^(?:\s|\/\*[^]*?\*\/)*,/.exec(this.text.slice(endOf(node)))?.[0];
    return gap === undefined ? undefined : endOf(node) + gap.length - 1;
  }

  private endWithComments(node: t.Node): number {
    const comma = this.commaAfter(node);
    const end = comma === undefined ? endOf(node) : comma + 1;
    return end + (/^[ \t]*\/\/.*/.exec(this.text.slice(end))?.[0].length ?? 0);
  }

  /** Without `__esModule`, a default import of a Jest mock would get the whole object. */
  private moduleFlag(): Edit[] {
    const { factory, runner } = this.move.call;
    const [first] = this.part.properties;
    if (!factory || !first || runner !== 'jest' || !namedExportsOf(this.part.origin).has('default')) return [];
    if (this.part.properties.some((node) => keyOf(node) === '__esModule')) return [];
    const start = startOf(factory.object) + '{'.length;
    const indent = indentAt(this.text, startOf(first));
    if (indent !== undefined) return [insert(start, `${lineEndOf(this.text, start)}${indent}__esModule: true,`)];
    return [insert(start, this.text[start] === ' ' ? ' __esModule: true,' : '__esModule: true, ')];
  }

  /** A key or a read takes the origin's name for the value: `greet` may be `default` there. */
  private renamed(node: t.Node): Edit[] {
    const key = keyOf(node);
    const hop = key === undefined ? undefined : this.move.hops.get(key);
    const name = hop && nameTakenBy(hop);
    if (name === undefined || name === key) return [];
    const written = writtenName(name, this.quote);
    if (isMember(node)) {
      if (node.computed) return [over(node.property, stringLiteral(name, this.quote))];
      if (written === name) return [over(node.property, name)];
      return [{ start: startOf(node.property) - (node.optional ? 0 : 1), end: endOf(node), text: `[${written}]` }];
    }
    const property = node as t.ObjectProperty;
    if (property.computed) return [over(property.key, stringLiteral(name, this.quote))];
    return [over(property.key, property.shorthand ? `${written}: ${key}` : written)];
  }

  /**
   * Points a fetch of the real barrel at an origin. Each further origin that is read gets a variable of its own:
   *
   *     const actual = jest.requireActual('./lib/math');
   *     const actualGreet = jest.requireActual('./lib/greet');
   */
  private editsOfFetch(fetch: Fetch): Edit[] {
    const originOf = ({ name }: Read): Module => (this.move.hops.get(name) as Hop).edge.target;
    const reads = fetch.reads.filter(({ node }) => isInPart(node, this.part));
    const first = fetch.isSpread || !reads[0] ? this.part.origin : originOf(reads[0]);
    const edits = [...this.pointAt(fetch, first), ...reads.flatMap(({ node }) => this.renamed(node))];
    if (!fetch.variable) return edits;

    const { id, declaration } = fetch.variable;
    const indent = indentAt(this.text, startOf(declaration));
    const separator = indent === undefined ? ' ' : lineEndOf(this.text, startOf(declaration)) + indent;
    const taken = new Set(this.text.match(/[\w$]+/g));
    for (const origin of new Set(reads.map(originOf).filter((one) => one !== first))) {
      const own = reads.filter((read) => originOf(read) === origin);
      const name = unusedName(id.name, (own[0] as Read).name, taken);
      taken.add(name);
      const idEdit = { start: startOf(id), end: startOf(id) + id.name.length, text: name };
      const copy = this.edited(declaration, [idEdit, ...this.pointAt(fetch, origin)]);
      edits.push(insert(this.endWithComments(declaration), separator + copy));
      for (const { node } of own) {
        const start = this.text.indexOf(id.name, startOf(node));
        edits.push({ start, end: start + id.name.length, text: name });
      }
    }
    return edits;
  }

  /** Makes a fetch get `origin` in place of the barrel. */
  private pointAt(fetch: Fetch, origin: Module): Edit[] {
    const path = this.pathTo(origin);
    const { literals, runner } = this.move.call;
    const edits = literals.filter((node) => isWithin(node, extentOf(fetch))).map((node) => over(node, path));
    // `importOriginal()` takes no path, and gives the mocked module alone.
    if (fetch.call.arguments.length > 0 || origin === this.part.origin) return edits;
    return [...edits, over(fetch.call.callee, `${runner}.importActual`), insert(endOf(fetch.call) - 1, path)];
  }
}

/** The text whose paths belong to a fetch, with the type in `const actual: typeof import('./lib') = …`. */
const extentOf = ({ variable, call }: Fetch): t.Node => variable?.declaration ?? call;

/** `actualGreet` for `actual` and `greet`, with a number after it if the file has that word already. */
function unusedName(variable: string, read: string, taken: Set<string>): string {
  const base = variable + read.replace(/[^\w$]/g, '').replace(/^./, (letter) => letter.toUpperCase());
  let name = base;
  for (let suffix = 2; taken.has(name); suffix++) name = base + suffix;
  return name;
}
