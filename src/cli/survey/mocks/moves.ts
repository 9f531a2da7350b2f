import type * as t from '@babel/types';
import type { Fetch } from '../../../core/facts/mock-factory';
import { keyOf } from '../../../core/facts/syntax';
import { closureOf } from '../../../core/graph/closure';
import { componentOf } from '../../../core/graph/components';
import { exportNames, lastOf, nameTakenBy, traceExport, type Hop } from '../../../core/graph/export-map';
import { hasManualMock } from '../../../core/graph/manual-mock';
import type { Edge, Module } from '../../../core/graph/module';
import { splitByOrigin, type Split } from '../../../core/plan/mock-scan';
import { isWithin, type Declaration, type MockSite, type MovableCall } from './sites';
import { possibleEdges } from './test-reach';

/** A mock of a barrel, as it can be written for the origins. */
export interface Move {
  site: MockSite;
  call: MovableCall;
  /** One for each origin. */
  parts: Part[];
  /** For each name that the factory replaces or reads from the real barrel, its last hop, which ends at its origin. */
  hops: Map<string, Hop>;
  /** The imports of the barrel that can run under the mock. */
  readers: Edge[];
  /** Nothing changes that the test can see. */
  isExact: boolean;
}

/** What the new mock call for one origin keeps of the factory. */
export interface Part {
  origin: Module;
  /** Any hop that ends at the origin. */
  edge: Edge;
  properties: t.Node[];
  declarations: t.Node[];
}

/**
 * Undefined where the mock cannot be written for the origins at all: a name has no plain origin, another mock of the
 * file is in the way, or the factory cannot be split.
 * `reach` has every module that can run under the mock, and `others` the other mocks and spies of its file.
 */
export function planMove(site: MockSite, reach: Set<Module>, others: MockSite[]): Move | undefined {
  const { target: barrel, call } = site;
  if (!call || !barrel.isOwn || !barrel.isBarrel || hasManualMock(barrel)) return undefined;
  const { edges, isComplete } = edgesUnder(site, reach);
  const readers = edges.filter(({ target }) => target === barrel);
  const isUsedWhole = readers.some(({ request }) => !request.names);
  const used = isUsedWhole ? exportNames(barrel) : readers.flatMap(({ request }) => request.names ?? []);
  const replaced = call.factory?.keys ?? used ?? [];
  const read = call.factory?.fetches.flatMap(({ reads }) => reads.map(({ name }) => name)) ?? [];

  // `splitByOrigin` adds the barrels that it goes through to the set that it is given.
  const passed = new Set<Module>();
  const origins = splitByOrigin(barrel, replaced, passed);
  const passedWithReads = new Set<Module>();
  const withReads = splitByOrigin(barrel, [...replaced, ...read], passedWithReads);
  if (!origins || !withReads || ![...withReads].every(isPlainOrigin)) return undefined;

  // Beside `jest.mock('./lib')`: `jest.mock('./other-barrel')`, which would move to one of the same origins.
  const sharesOrigin = (other: MockSite): boolean =>
    modulesReplacedBy(other).some((module) => module !== barrel && origins.has(module));
  // Beside it: `jest.mock('./lib/math')`, or a spy on the barrel.
  const isOnTheWay = ({ target }: MockSite): boolean => passedWithReads.has(target) || withReads.has(target);
  if (others.some(sharesOrigin) || others.some(isOnTheWay)) return undefined;

  // `...actual` of an origin would freeze its variables for those who import them from it, or from the barrel.
  const freezes = (edge: Edge): boolean => origins.has(edge.target) && !passed.has(edge.from) && takesVariable(edge);
  if (site.isSpread && (copiesVariable(site, reach) || edges.some(freezes))) return undefined;

  const hops = new Map([...withReads.values()].flatMap((byName) => [...byName]));
  const parts = splitFactory(call.factory, origins);
  if (!parts || !parts.every((part) => canFetch(call.factory?.fetches ?? [], part, hops))) return undefined;

  // Under `jest.mock('./lib', () => ({ add }))` no effect behind the barrel runs, and its other names are undefined.
  // With only the origin of `add` mocked, the effects would run and those names would be real.
  const bringsBack =
    !site.replacedNames &&
    (isUsedWhole || componentOf(barrel).hasEffects || !!used?.some((name) => !replaced.includes(name)));
  const isExact =
    isComplete &&
    call.isHoisted &&
    !bringsBack &&
    ![...origins.keys()].some((origin) => componentOf(origin).isCycle) &&
    // A barrel with code of its own may use the name, and would get the mock.
    ![...passed].some(({ facts }) => facts.locals.length > 0) &&
    !edges.some((edge) => wouldNotice(edge, site, origins, passed));
  return { site, call, parts, hops, readers, isExact };
}

/**
 * Whether a spread in a mock copies a variable that some module reads through the mock. That module has the value of the
 * moment when the first import of the barrel ran the factory, so each of those imports must stay.
 *
 *     lib/price.js:  export let sold = 0;  export const sell = () => sold++;
 *     a.test.js:     jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), label }));
 */
export function copiesVariable(site: MockSite, reach: Set<Module>): boolean {
  const { edges, isComplete } = edgesUnder(site, reach);
  const readers = edges.filter(({ target }) => target === site.target);
  return [...readers, ...(isComplete ? [] : [site.file.edgeTo(site.target.path, 'import')])].some(takesVariable);
}

/** Whether an import takes an export that is assigned to later. */
function takesVariable({ target, request }: Edge): boolean {
  return (request.names ?? exportNames(target) ?? []).some((name) => {
    const trace = traceExport(target, name);
    if (trace.kind !== 'found') return !!target.facts.mutable?.includes(name);
    const hop = lastOf(trace.hops);
    return !!hop.edge.target.facts.mutable?.includes(nameTakenBy(hop) ?? '');
  });
}

/** The imports that can run under a mock. They are not complete where a module loads a computed path. */
function edgesUnder({ file }: MockSite, reach: Set<Module>): { edges: Edge[]; isComplete: boolean } {
  const lists = [...reach].map(possibleEdges);
  // An edge without an index stands for a mock call or a late import. The test's own mock calls load nothing.
  const isMockCall = ({ from, index }: Edge): boolean => index < 0 && from === file && !from.facts.later;
  return {
    edges: lists.flatMap((list) => list ?? []).filter((edge) => !isMockCall(edge)),
    isComplete: !lists.includes(undefined),
  };
}

/** Whether an origin can be mocked in the barrel's place. With `export * as math`, the name is no export of it. */
function isPlainOrigin([origin, hops]: [Module, Map<string, Hop>]): boolean {
  const isByName = [...hops.values()].every(nameTakenBy);
  return origin.isOwn && origin.facts.format === 'module' && isByName && !hasManualMock(origin);
}

/** The origins that a mock would replace if it moved. Of two mocks of one origin, only the last would count. */
function modulesReplacedBy({ target, call }: MockSite): Module[] {
  if (!call || !target.isOwn || !target.isBarrel) return [];
  return [...(splitByOrigin(target, call.factory?.keys ?? exportNames(target) ?? [])?.keys() ?? [])];
}

/**
 * Whether an import that does not pass the barrel gets something else once the mock has moved.
 *
 *     a.test.js:     jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), add: () => 0 }));
 *     lib/greet.js:  import { add } from './math';      has the real `add` now, and would get the mock
 */
function wouldNotice({ from, target, request }: Edge, site: MockSite, origins: Split, passed: Set<Module>): boolean {
  if (passed.has(from) || target === site.target) return false;
  const mocked = [...(origins.get(target)?.values() ?? [])].map(nameTakenBy);
  if (mocked.length === 0) return passed.has(target);
  return !site.replacedNames || (request.names?.some((name) => mocked.includes(name)) ?? true);
}

/** Undefined where the mocks of two origins share a value, as `const state = {}`, which two factories could not. */
function splitFactory(factory: MovableCall['factory'], origins: Split): Part[] | undefined {
  const { declarations = [] } = factory ?? {};
  const parts = [...origins].map(([origin, hops]) => {
    const belongs = (node: t.Node): boolean =>
      node.type === 'SpreadElement' || keyOf(node) === '__esModule' || hops.has(keyOf(node) ?? '');
    const properties: t.Node[] = factory?.object.properties.filter(belongs) ?? [];
    const { edge } = [...hops.values()][0] as Hop;
    return { origin, edge, properties, declarations: declarationsUsedBy(properties, declarations) };
  });
  const usersOf = ({ node }: Declaration): number => parts.filter((part) => part.declarations.includes(node)).length;
  if (declarations.some((declaration) => usersOf(declaration) > 1 && !declaration.isRepeatable)) return undefined;
  // `const timer = start();` may be there for its effect, and there is no telling which new factory should run it.
  const unused = declarations.filter((declaration) => usersOf(declaration) === 0);
  if (unused.length > 0 && parts.length > 1) return undefined;
  parts[0]?.declarations.push(...unused.map(({ node }) => node));
  return parts;
}

/** The declarations that the properties use, directly or through other declarations, in the factory's order. */
function declarationsUsedBy(properties: t.Node[], declarations: Declaration[]): t.Node[] {
  const kept = new Set(properties);
  for (const user of kept) {
    for (const { node, uses } of declarations) if (uses.some((use) => isWithin(use, user))) kept.add(node);
  }
  return declarations.map(({ node }) => node).filter((node) => kept.has(node));
}

export const isInPart = (node: t.Node, { properties, declarations }: Part): boolean =>
  [...properties, ...declarations].some((kept) => isWithin(node, kept));

/** Whether each name that a part reads from the real barrel can be read from its own origin instead. */
function canFetch(fetches: Fetch[], part: Part, hops: Map<string, Hop>): boolean {
  return fetches.every(({ reads }) => {
    const originOf = (name: string): Module => (hops.get(name) as Hop).edge.target;
    const own = reads.filter(({ node }) => isInPart(node, part));
    const elsewhere = own.filter(({ name }) => originOf(name) !== part.origin);
    // A module that imports the mocked origin would start the factory again, from inside the factory.
    if (elsewhere.some(({ name }) => closureOf(originOf(name)).includes(part.origin))) return false;
    // `const { a, b } = jest.requireActual('./lib')` can name one module only.
    const destructured = own.filter(({ node }) => node.type === 'ObjectProperty');
    const isDestructuredVariable = destructured.length > 0 && fetches.some(({ variable }) => variable);
    if (isDestructuredVariable && elsewhere.length > 0) return false;
    return new Set(destructured.map(({ name }) => originOf(name))).size <= 1;
  });
}
