import type { Access, Reexport } from '../facts/facts';
import { oncePerModule, type Edge, type Module } from './module';
import { isListable, StarIndex } from './stars';

/** One re-export on the way from a barrel, `edge.from`, to an origin. */
export interface Hop {
  edge: Edge;
  /** The name under which the barrel exports the value. */
  name: string;
  /** How the barrel takes the value from `edge.target`. */
  access: Access;
  /** The barrel has a copy, `exports.a = lib.a`, and no getter. A test can overwrite it, and it misses later changes. */
  isCopy: boolean;
}

type Trace =
  | { kind: 'found'; hops: Hop[] }
  /** The module declares the name itself. */
  | { kind: 'local' }
  | { kind: 'missing' }
  | { kind: 'ambiguous'; sources: [Module, Module] }
  /** The name may come from a module whose exports cannot be listed. */
  | { kind: 'opaque'; module: Module };

/**
 * Two stars *clash* where both have a name. Each is then traced, to see whether both lead to one declaration, and may
 * meet another clash. Past this depth the name counts as ambiguous.
 */
const MAX_NESTED_CLASHES = 8;

/** The names that a module exports by name, not through a star. */
export const namedExportsOf = oncePerModule(({ facts }) => {
  const names = new Map<string, Reexport | 'local'>();
  for (const reexport of facts.reexports) names.set(reexport.as, reexport);
  for (const name of facts.locals) names.set(name, 'local');
  return names;
});

/** Whether a module's exports have `__esModule`, or undefined where that cannot be told. */
export function hasModuleFlag(start: Module): boolean | undefined {
  const aliases = new Set([start]);
  for (const module of aliases) {
    const { format, stars, isPlain } = module.facts;
    if (format === 'module' || format === 'compiled') return true;
    if (isPlain || module.path.endsWith('.json')) return false;
    if (stars[0]?.isAlias) aliases.add(module.edgeAt(stars[0].from).target);
  }
  return undefined;
}

/** Follows a name as the language's ResolveExport does, and as far as the way can be seen. */
export function traceExport(barrel: Module, name: string, clashes = 0): Trace {
  const hops: Hop[] = [];
  const seen = new Set<string>();
  let module = barrel;
  for (let wanted: string | undefined = name; wanted !== undefined;) {
    const key = `${module.path}\0${wanted}`;
    if (seen.has(key)) return { kind: 'missing' };
    seen.add(key);
    const next = nextHops(module, wanted, clashes);
    // Where the way on is unclear, the module reached so far still gives the same value.
    if (next.kind !== 'found') return hops.length > 0 ? { kind: 'found', hops } : next;
    for (const hop of next.hops) hops.push(hop);
    const last = lastOf(hops);
    module = last.edge.target;
    wanted = nameTakenBy(last);
  }
  return { kind: 'found', hops };
}

export const isStar = ({ from, index }: Edge): boolean => from.facts.stars.some((star) => star.from === index);

/** The edges whose exports a barrel passes on. */
export const passedOnBy = oncePerModule(
  (barrel) => new Set([...barrel.facts.reexports, ...barrel.facts.stars].map(({ from }) => barrel.edgeAt(from))),
);

/** The module that declares a name, as far as can be seen. */
export function originOf(barrel: Module, name: string): Module | undefined {
  const trace = traceExport(barrel, name);
  return trace.kind === 'found' ? lastOf(trace.hops).edge.target : undefined;
}

export const lastOf = (hops: Hop[]): Hop => hops[hops.length - 1] as Hop;

/** The export that a hop reads from its target, or undefined where it takes the module itself. */
export function nameTakenBy({ access, edge }: Hop): string | undefined {
  if (access.via === 'member') return access.name;
  return access.via === 'default' && hasModuleFlag(edge.target) ? 'default' : undefined;
}

/** Every name that a module exports, in the order of Babel's output, or undefined where they cannot be listed. */
export function exportNames(module: Module): string[] | undefined {
  if (!hasOnlyPlainStars(module)) return undefined;
  const { declarers, unknown } = starIndexOf(module);
  const own = [...namedExportsOf(module).keys()];
  if (module.facts.format === 'module') own.sort();
  return unknown.length > 0 ? undefined : [...new Set([...own, ...declarers.keys()])];
}

/** Whether its own names can be listed, and each star passes on names as `export *` does. */
export const hasOnlyPlainStars = (module: Module): boolean =>
  isListable(module) && !module.facts.stars.some((star) => star.isAlias || star.isSpread);

const copiesReexports = ({ facts, project }: Module): boolean =>
  facts.format === 'module' && !!project.settings.compilation.copiesReexports;

/** The hop of a named re-export, or the hops through stars to the first module that exports the name by name. */
function nextHops(module: Module, name: string, clashes: number): Trace {
  if (!isListable(module)) return { kind: 'opaque', module };
  const { stars } = module.facts;
  const [first] = stars;
  // `module.exports = require('./a')` passes on every name, `default` too.
  if (first?.isAlias) {
    const hop: Hop = { edge: module.edgeAt(first.from), name, access: { via: 'member', name }, isCopy: false };
    return { kind: 'found', hops: [hop] };
  }
  const named = namedExportsOf(module).get(name);
  // In `module.exports = { a, ...require('./b') }` the last one to have a name wins, and the facts do not keep that order.
  if (stars.some(({ isSpread }) => isSpread)) {
    const { declarers, unknown } = starIndexOf(module);
    if (name === 'default' || unknown.length > 0 || (named && declarers.has(name))) return { kind: 'opaque', module };
  }
  if (named === 'local') return { kind: 'local' };
  if (named) {
    const { access, from, isCopy } = named;
    // Babel assigns `export * as a`, where it defines a getter for any other re-export.
    const copies = !!isCopy || copiesReexports(module) || access.via === 'namespace';
    return { kind: 'found', hops: [{ edge: module.edgeAt(from), name, access, isCopy: copies }] };
  }
  return name === 'default' ? { kind: 'missing' } : followStars(module, name, clashes);
}

/** As `searchStars`, but it uses a way that an earlier run has stored, since a search reads every file behind the stars. */
function followStars(barrel: Module, name: string, clashes: number): Trace {
  const conclusions = barrel.isInstalled ? undefined : barrel.project.conclusions;
  const key = `${barrel.path}\0${name}`;
  const known = conclusions?.get('starPath', key);
  if (known) {
    const hops: Hop[] = [];
    for (const index of known) hops.push(hopThrough((hops.at(-1)?.edge.target ?? barrel).edgeAt(index), name));
    return { kind: 'found', hops };
  }
  const trace = searchStars(barrel, name, clashes);
  const indexes = trace.kind === 'found' && trace.hops.map(({ edge }) => edge.index);
  if (indexes) conclusions?.set('starPath', key, indexes);
  return trace;
}

function hopThrough(star: Edge, name: string): Hop {
  const { from: barrel, index } = star;
  const isCopy = copiesReexports(barrel) || !!barrel.facts.stars.find(({ from }) => from === index)?.isCopy;
  return { edge: star, name, access: { via: 'member', name }, isCopy };
}

function searchStars(barrel: Module, name: string, clashes: number): Trace {
  const index = starIndexOf(barrel);
  const [unlisted] = index.unknown;
  if (unlisted) return { kind: 'opaque', module: unlisted };
  const ways = index.waysTo(name).map((way) => way.map((star) => hopThrough(star, name)));
  const [winner, ...rivals] = ways.map((hops) => lastOf(hops).edge.target);
  if (!winner) return { kind: 'missing' };
  // `export * from './a'; export * from './b'` is not ambiguous if both pass on the same declaration.
  const bindingIn = (module: Module): string => {
    const trace = clashes < MAX_NESTED_CLASHES ? traceExport(module, name, clashes + 1) : undefined;
    if (trace?.kind !== 'found') return `${module.path}\0${name}`;
    const last = lastOf(trace.hops);
    return `${last.edge.target.path}\0${nameTakenBy(last) ?? last.access.via}`;
  };
  const binding = rivals.length > 0 && bindingIn(winner);
  const rival = rivals.find((module) => bindingIn(module) !== binding);
  return rival ? { kind: 'ambiguous', sources: [winner, rival] } : { kind: 'found', hops: ways[0] as Hop[] };
}

export const starEdgesOf = (module: Module): Edge[] => module.facts.stars.map(({ from }) => module.edgeAt(from));

export const starIndexOf = oncePerModule(
  (barrel) => new StarIndex(barrel, { starsOf: starEdgesOf, namedIn: namedExportsOf }),
);
