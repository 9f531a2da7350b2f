import { hasModuleFlag } from '../core/graph/export-map';
import { isLikelyBarrel } from '../core/graph/likely-barrel';
import { moduleAt } from '../core/graph/module';
import { keep, type Direct, type Plan, type Query } from '../core/plan/plan';
import type { Planner } from '../core/plan/planner';
import type { Loading } from '../core/plan/rules';
import { planOf } from '../core/rewrite/answers';
import type { Answer } from './protocol';

/**
 * The plan for one import of `file`. Most of an app is installed files whose text shows that they are no barrels, and those
 * are not parsed here as well as in a worker.
 */
export function planFor(planner: Planner, file: string, query: Query, loading: Loading): Plan {
  const { target } = moduleAt(planner.project, file).edgeTo(query.source, query.form);
  return target.isInstalled && !isLikelyBarrel(target)
    ? keep({ code: 'not-a-barrel' })
    : planOf(planner, file, query, { loading });
}

/** A plan in the form that a worker gets. Its origins are sorted, so that equal plans give equal cache keys. */
export function toAnswer({ project }: Planner, plan: Direct): Answer {
  const loads = plan.loads.map(({ source, attributes, file, role }) => {
    const isFlagged = role === 'origin' && project.files.isFile(file) && hasModuleFlag(moduleAt(project, file));
    return { source, attributes, hasModuleFlag: isFlagged || undefined };
  });
  const origins = plan.origins
    .map(({ name, load, access, before }) => ({ name, load, access, before: before?.map(({ source }) => source) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return { loads, origins };
}
