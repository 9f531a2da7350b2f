import type { Hop } from '../graph/export-map';
import { moduleAt, type Edge, type Module } from '../graph/module';
import { keep, type Load, type Plan, type Query } from './plan';
import type { Planner } from './planner';
import { effectsBehind, hasNoBoost } from './waiting';

/** A plan for people to read. Unlike the planner's, it lists the effects where modules wait too, and knows directives. */
export function fullPlan(planner: Planner, file: string, query: Query): Plan {
  const importer = moduleAt(planner.project, file);
  const edge = importer.edgeTo(query.source, query.form);
  if (hasNoBoost(edge) && edge.target.isBarrel) return keep({ code: 'directive' });
  const plan = planner.plan(file, query, { listsEveryStep: true });
  if (plan.kind === 'keep' || !planner.project.policy.waits) return plan;

  const route = planner.routes.find(edge, query.names);
  const chains = route.kind === 'routed' ? [...route.hops.values()] : [];
  const origins = new Set(plan.loads.map((load) => load.file));
  const effects = [...new Set([...effectsBehind(edge.target), ...packageEffects(planner, edge, chains)])]
    .filter(({ path }) => path !== file && !origins.has(path))
    .map(({ path }): Load => ({ source: path, file: path, role: 'effect' }));
  return { ...plan, loads: [...plan.loads, ...effects] };
}

/** What loads besides the origins from each installed package that a chain enters. */
function packageEffects(planner: Planner, start: Edge, chains: Hop[][]): Module[] {
  return chains.flatMap((hops) => {
    const first = hops.findIndex(({ edge }) => edge.from.isInstalled);
    if (first < 0) return [];
    const entry = hops[first - 1]?.edge ?? start;
    const steps = planner.steps(entry, [hops.slice(first)]);
    if (!Array.isArray(steps)) return [entry.target];
    return steps.filter(({ role }) => role === 'effect').map(({ edge }) => edge.target);
  });
}
