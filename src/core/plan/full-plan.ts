// Plans for people to read. Where modules are loaded lazily no import is rewritten, and what loads is decided at run
// time. So there the planner has no plan, and this file describes what will happen in the form of one.
import { closureOf, targetsOf } from '../graph/closure';
import { componentOf, mustLoad } from '../graph/components';
import { hasNoBoost } from '../graph/declared';
import { isEffectEdge } from '../graph/effects';
import { lastOf, type Hop } from '../graph/export-map';
import { moduleAt, type Edge, type Module } from '../graph/module';
import { keep, type Load, type Origin, type Plan, type Query } from './plan';
import type { Planner } from './planner';

/** Unlike the planner's own plan, it lists every side effect that still loads, and knows directives. */
export function fullPlan(planner: Planner, file: string, query: Query): Plan {
  const start = moduleAt(planner.project, file).edgeTo(query.source, query.form);
  if (hasNoBoost(start) && start.target.isBarrel) return keep({ code: 'directive' });
  if (!planner.project.policy.waits) return planner.plan(file, query, { listsEveryStep: true });
  const route = planner.routes.find(start, query.names);
  if (route.kind === 'keep') return route;

  const loads: Load[] = [];
  const indexOf = ({ path }: Module, role: Load['role']): number => {
    const known = loads.findIndex((load) => load.file === path);
    return known < 0 ? loads.push({ source: path, file: path, role }) - 1 : known;
  };
  const origins = [...route.hops].map(([name, hops]): Origin => {
    const { edge, access } = lastOf(hops);
    return { name, load: indexOf(edge.target, 'origin'), access, barrels: hops.map((hop) => hop.edge.from.path) };
  });
  const inPackages = [...route.hops.values()].flatMap((hops) => packageEffects(planner, start, hops));
  for (const module of [...effectsBehind(start.target), ...inPackages])
    if (module !== start.from) indexOf(module, 'effect');
  return { kind: 'direct', loads, origins };
}

/** What loads besides the origin from the installed package that a name's hops enter. */
function packageEffects(planner: Planner, start: Edge, hops: Hop[]): Module[] {
  const first = hops.findIndex(({ edge }) => edge.from.isInstalled);
  if (first < 0) return [];
  const entry = hops[first - 1]?.edge ?? start;
  const steps = planner.steps(entry, [hops.slice(first)]);
  if (!Array.isArray(steps)) return [entry.target];
  return steps.filter(({ role }) => role === 'effect').map(({ edge }) => edge.target);
}

/** The project's modules behind a lazy one that run on time all the same, with the packages that they make run. */
export function effectsBehind(start: Module): Module[] {
  if (start.isInstalled || !componentOf(start).hasEffects) return [];
  const closure = closureOf(start, (module) => module.isOwn && componentOf(module).hasEffects);
  const edges = closure.filter(({ isOwn }) => isOwn).flatMap((module) => module.edges);
  const imported = new Set(targetsOf(edges.filter(isEffectEdge)));
  return closure.filter((module) => imported.has(module) || (module.isOwn && mustLoad(module)));
}
