import type * as t from '@babel/types';
import { keyOf } from '../../facts/syntax';
import { componentOf } from '../../graph/components';
import { namedExportsOf, nameTakenBy, type Hop } from '../../graph/export-map';
import type { Edge, Module } from '../../graph/module';
import { hasManualMock, splitByOrigin, type Split } from '../../plan/mock-scan';
import { lineEndOf, stringLiteral, writtenName } from '../project/source-text';
import { indentAt } from './layout';
import type { MockShape, MockSite } from './mock-sites';
import { applyEdits, type Edit } from './statements';
import { possibleEdges } from './test-reach';

/** A mock of a barrel that can be written for the origins, with nothing changed that its test can see. */
export interface Move {
  site: MockSite;
  origins: Split;
  /** The imports that get a mocked name through the barrel. */
  readers: Edge[];
}

/** `reach` has every module that can run under the mock. */
export function planMove(
  site: MockSite,
  reach: Set<Module>,
  isAlsoMocked: (module: Module) => boolean,
): Move | undefined {
  const { target: barrel, shape, only } = site;
  if (!shape || !barrel.isOwn || !barrel.isBarrel || hasManualMock(barrel) || isAlsoMocked(barrel)) return undefined;
  const edges = [...reach].map(possibleEdges);
  if (edges.includes(undefined)) return undefined;
  const all = (edges as Edge[][])
    .flat()
    .filter(({ from, index }) => index >= 0 || from !== site.file || from.facts.later);
  const through = all.filter(({ target }) => target === barrel);
  if (through.some(({ request }) => !request.names)) return undefined;
  const used = through.flatMap(({ request }) => request.names ?? []);
  const keys = shape.object?.properties
    .flatMap((property) => keyOf(property) ?? [])
    .filter((key) => key !== '__esModule');
  // Where the whole barrel is replaced, neither its effects nor its other names may come back.
  if (!only && (componentOf(barrel).hasEffects || used.some((name) => keys && !keys.includes(name)))) return undefined;

  const passed = new Set<Module>();
  const origins = splitByOrigin(barrel, keys ?? used, passed);
  if (!origins || (origins.size > 1 && !shape.isRepeatable) || [...passed].some(isAlsoMocked)) return undefined;
  for (const [origin, hops] of origins) {
    const isPlain = origin.isOwn && origin.facts.format === 'module' && [...hops.values()].every(nameTakenBy);
    if (!isPlain || componentOf(origin).isCycle || hasManualMock(origin) || isAlsoMocked(origin)) return undefined;
  }

  // Whoever gets to an origin by another way has the real thing now, and would get the mock.
  const wouldNotice = ({ from, target, request }: Edge): boolean => {
    if (passed.has(from) || target === barrel) return false;
    const mocked = [...(origins.get(target)?.values() ?? [])].map(nameTakenBy);
    if (mocked.length === 0) return passed.has(target);
    return !only || (request.names?.some((name) => mocked.includes(name)) ?? true);
  };
  if (all.some(wouldNotice) || [...passed].some(({ facts }) => facts.locals.length > 0)) return undefined;
  const readers = through.filter(({ request }) => !only || request.names?.some((name) => only.includes(name)));
  return { site, origins, readers };
}

/** One call for each origin, in place of the barrel's. `sources` has their paths, in order. */
export function editForMove({ site, origins }: Move, sources: string[], text: string): Edit {
  const { statement, literals, object, isJest } = site.shape as MockShape;
  const [start, end] = [statement.start ?? 0, statement.end ?? 0];
  const quote = text[literals[0]?.start ?? 0] === '"' ? '"' : "'";
  const calls = [...origins].map(([origin, hops], i) => {
    const edits = literals.map((node) => over(node, stringLiteral(sources[i] as string, quote)));
    if (object)
      edits.push(...editsOfObject(object, hops, isJest && namedExportsOf(origin).has('default'), text, quote));
    return applyEdits(
      text.slice(start, end),
      edits.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start })),
    );
  });
  return { start, end, text: calls.join(lineEndOf(text, start)) };
}

const over = (node: t.Node, text: string): Edit => ({ start: node.start ?? 0, end: node.end ?? 0, text });

/** Leaves the properties for one origin, under that origin's names. */
function editsOfObject(
  { properties }: t.ObjectExpression,
  hops: Map<string, Hop>,
  needsFlag: boolean,
  text: string,
  quote: string,
): Edit[] {
  const isKept = (node: t.Node): boolean =>
    node.type === 'SpreadElement' || keyOf(node) === '__esModule' || hops.has(keyOf(node) ?? '');
  const lastKept = properties.findLastIndex(isKept);
  const edits = properties.flatMap((node, i): Edit[] => {
    const [start, end] = [node.start ?? 0, node.end ?? 0];
    if (i > lastKept) return [{ start: properties[i - 1]?.end ?? start, end, text: '' }];
    if (!isKept(node)) return [{ start, end: properties[i + 1]?.start ?? end, text: '' }];
    const hop = hops.get(keyOf(node) ?? '');
    if (!hop || node.type === 'SpreadElement' || nameTakenBy(hop) === keyOf(node)) return [];
    const key = writtenName(nameTakenBy(hop) as string, quote);
    return [over(node.key, node.type === 'ObjectProperty' && node.shorthand ? `${key}: ${keyOf(node)}` : key)];
  });
  if (!needsFlag || properties.some((node) => keyOf(node) === '__esModule')) return edits;
  const start = properties[0]?.start ?? 0;
  const indent = indentAt(text, start);
  return [
    { start, end: start, text: `__esModule: true,${indent === undefined ? ' ' : lineEndOf(text, start) + indent}` },
    ...edits,
  ];
}
