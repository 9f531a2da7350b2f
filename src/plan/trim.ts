import { closureOf } from '../graph/closure';
import { componentOf, knownComponentOf, mustLoad } from '../graph/components';
import { assemblerOf, isDeclaredPure, isEffectEdge, isHeld } from '../graph/effects';
import { lastOf, namedExportsOf, traceExport } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Planner } from './planner';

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

/** `isInOrder` says that each import loads where it stands. Undefined where nothing can go. */
export function planTrim(planner: Planner, barrel: Module, demand: Demand, isInOrder: boolean): Trim | undefined {
  const { format, hasNoBoost, boundary, reexports, stars } = barrel.facts;
  const isBoundary = boundary && !barrel.project.settings.idleDirectives?.includes(boundary);
  if (format !== 'module' || hasNoBoost || isBoundary) return undefined;
  if ([...demand.methods].some((name) => mayReadThis(barrel, name))) return undefined;

  const needless = findNeedless(planner, barrel, isInOrder);
  // With inline requires, the form of a statement decides when its module loads.
  const mayChange = (edge: Edge): boolean => needless.has(edge) || (isInOrder && !isHeld(edge));
  const unused = reexports.filter(({ as, from }) => !demand.names.has(as) && mayChange(barrel.edgeAt(from)));
  const listed = [...(namesByStar(barrel, demand.names) ?? [])].filter(
    ([edge, names]) => mayChange(edge) && (isInOrder || names.length === 0),
  );
  if (unused.length + listed.length === 0) return undefined;
  const passed = new Set([...unused, ...stars].map(({ from }) => barrel.edgeAt(from)));
  return {
    names: unused.map(({ as }) => as),
    stars: listed.map(([{ request }, names]) => [request.source, names.sort()]),
    sources: [...needless].filter((edge) => passed.has(edge)).map(({ request }) => request.source),
  };
}

/** `barrel.first()` may read `this.second`. */
function mayReadThis(barrel: Module, name: string): boolean {
  const trace = traceExport(barrel, name);
  if (trace.kind === 'found') return !!lastOf(trace.hops).edge.target.facts.usesThis;
  return trace.kind !== 'local' || !!barrel.facts.usesThis;
}

/** Undefined where it cannot be told which star gives a name. */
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

/** The barrel's imports whose loading nobody could notice: what matters behind them has loaded before, or nothing does. */
function findNeedless({ cycles }: Planner, barrel: Module, isInOrder: boolean): Set<Edge> {
  const isInside = (module: Module): boolean => module.packageFolder === barrel.packageFolder;
  const matters = (module: Module): boolean =>
    isInside(module) &&
    (cycles.isRigid(module) ||
      (!isDeclaredPure(module) && (mustLoad(module) || module.edges.some((edge) => isOpenEffect(edge)))));
  const loaded = new Set<Module>();
  const isOpenEffect = (edge: Edge): boolean => !loaded.has(edge.target) && isEffectEdge(edge);
  // In a cycle, another member may be running already, and will then load nothing for the barrel.
  const surelyLoads = (module: Module): boolean => isInside(module) && knownComponentOf(module) !== componentOf(barrel);
  const assembler = assemblerOf(barrel)?.target;

  const needless = new Set<Edge>();
  for (const edge of barrel.edges) {
    const { target, request } = edge;
    if (request.isConditional || request.isRequire) continue;
    const mustStay =
      target.kind !== 'file' ||
      isHeld(edge) ||
      isOpenEffect(edge) ||
      (target === assembler && !!target.facts.mutates) ||
      closureOf(target, isInside, new Set(loaded)).some(matters);
    if (!mustStay) needless.add(edge);
    else if (isInOrder) closureOf(target, surelyLoads, loaded);
  }
  return needless;
}
