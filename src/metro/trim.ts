import { closureOf } from '../core/graph/closure';
import { componentOf, knownComponentOf, mustLoad } from '../core/graph/components';
import { isDeclaredPure } from '../core/graph/declared';
import { defaultExportEdgeOf, isEffectEdge, isKeptByUser } from '../core/graph/effects';
import { namedExportsOf, traceExport } from '../core/graph/export-map';
import type { Edge, Module } from '../core/graph/module';
import { mayReadThis } from '../core/graph/receivers';
import { whenLoaded } from '../core/plan/first-use';
import type { Planner } from '../core/plan/planner';
import type { Loading } from '../core/plan/rules';

/** What to take out of a barrel that stays in a bundle. It is plain JSON. */
export interface Trim {
  /** The re-exports that nobody reads. */
  names: string[];
  /** For each `export *` that can be listed: the names that somebody reads through it. */
  stars: [source: string, names: string[]][];
  /** The paths that need not load once nothing is taken from them. */
  sources: string[];
}

/** All that the modules of a bundle read from one barrel. */
export interface Demand {
  names: Set<string>;
  /** Those that are called as `barrel.name()`. */
  methods: Set<string>;
}

/**
 * What a barrel can lose, given all that its bundle reads from it. Undefined means that the barrel stays whole: it is
 * no ES module, a directive protects it, a method may read its other names, or it has nothing to lose.
 */
export function planTrim(planner: Planner, barrel: Module, demand: Demand, loading: Loading): Trim | undefined {
  const { format, hasNoBoost, boundary, reexports, stars } = barrel.facts;
  const isBoundary = boundary && !barrel.project.policy.idleDirectives?.includes(boundary);
  if (format !== 'module' || hasNoBoost || isBoundary) return undefined;
  // `lib.a()` calls `a` with the barrel as `this`, so `function a() { return this.b; }` reads a name that no importer
  // does.
  if ([...demand.methods].some((name) => mayReadThis(barrel, name))) return undefined;

  const isInOrder = loading.kind === 'in-order';
  const needless = findNeedless(planner, barrel, loading);
  // Where modules load in order, a statement whose module must load can still lose its names: `export { a } from './a'`
  // becomes `import './a'`. With inline requires that would change when the module loads, so the statement stays.
  const mayChange = (edge: Edge): boolean => needless.has(edge) || (isInOrder && !isKeptByUser(edge));
  const unused = reexports.filter(({ as, from }) => !demand.names.has(as) && mayChange(barrel.edgeAt(from)));
  // Likewise `export * from './a'` may become `export { a } from './a'` only where modules load in order.
  const listed = [...(namesByStar(barrel, demand.names) ?? [])].filter(
    ([edge, names]) => mayChange(edge) && (isInOrder || names.length === 0),
  );
  if (unused.length + listed.length === 0) return undefined;
  const passed = new Set([...unused, ...stars].map(({ from }) => barrel.edgeAt(from)));
  return {
    names: unused.map(({ as }) => as),
    stars: listed.map(([edge, names]) => [edge.compiledSource, names.sort()]),
    sources: [...needless].filter((edge) => passed.has(edge)).map((edge) => edge.compiledSource),
  };
}

/** For each `export *` of a barrel, those of `names` that come through it. Undefined where that cannot be told. */
function namesByStar(barrel: Module, names: Set<string>): Map<Edge, string[]> | undefined {
  const byStar = new Map(barrel.facts.stars.map(({ from }): [Edge, string[]] => [barrel.edgeAt(from), []]));
  for (const name of byStar.size > 0 ? names : []) {
    if (namedExportsOf(barrel).has(name)) continue;
    const trace = traceExport(barrel, name);
    if (trace.kind === 'found') byStar.get(trace.hops[0]?.edge as Edge)?.push(name);
    else if (trace.kind !== 'missing') return undefined;
  }
  return byStar;
}

/**
 * The barrel's imports that need not load once no name is taken from them. An import is needless in three cases:
 * nothing behind it has an effect or a rigid cycle, all that has was loaded by an earlier import that stays, or inline
 * requires load it only when a name is read:
 *
 *     export { a } from './a';   →   get a() { return require('./a').a; }
 */
function findNeedless({ cycles }: Planner, barrel: Module, loading: Loading): Set<Edge> {
  const isInside = (module: Module): boolean => module.packageFolder === barrel.packageFolder;
  const matters = (module: Module): boolean =>
    isInside(module) &&
    (cycles.isRigid(module) ||
      (!isDeclaredPure(module) && (mustLoad(module) || module.edges.some((edge) => isUnloadedEffect(edge)))));
  /** What the imports that stay have loaded so far. */
  const loaded = new Set<Module>();
  const isUnloadedEffect = (edge: Edge): boolean => !loaded.has(edge.target) && isEffectEdge(edge);
  // In a cycle, another member may be running already, and will then load nothing for the barrel.
  const surelyLoads = (module: Module): boolean => isInside(module) && knownComponentOf(module) !== componentOf(barrel);
  // The module of a library's default export may add to the objects of its other exports: `wrapper.prototype.map =
  // map`.
  const defaultExportModule = defaultExportEdgeOf(barrel)?.target;

  const needless = new Set<Edge>();
  for (const edge of barrel.edges) {
    const { target, request } = edge;
    if (request.isConditional || request.isRequire) continue;
    const loadsOnUse = loading.kind === 'inline' && whenLoaded(edge, loading.except) === 'on-use';
    const isNoticed = (): boolean =>
      isUnloadedEffect(edge) ||
      (target === defaultExportModule && !!target.facts.mutates) ||
      closureOf(target, isInside, new Set(loaded)).some(matters);
    const mustStay = target.kind !== 'file' || isKeptByUser(edge) || (!loadsOnUse && isNoticed());
    if (!mustStay) needless.add(edge);
    else if (loading.kind === 'in-order') closureOf(target, surelyLoads, loaded);
  }
  return needless;
}
