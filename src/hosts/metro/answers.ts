import { isVouchedFor } from '../../graph/declared';
import { hasModuleFlag } from '../../graph/export-map';
import { moduleAt } from '../../graph/module';
import { keep, type Direct, type Plan, type Query } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import type { Loading } from '../../plan/rules';
import { planOf } from '../../session/questions';
import type { Answer } from './protocol';

/** A file re-exports nothing unless its text has both of these: a way to load, and a way to pass on. */
const MAY_LOAD = /\b(?:require|import|from)\b/;
const MAY_PASS_ON = /\bexports\b|\bexport\s*(?:[{*/]|[\w$]+\s*(?:,|from\b))/;

/** The plan for one import of `file`. */
export function planFor(planner: Planner, file: string, query: Query, loading: Loading): Plan {
  return isPlainlyNoBarrel(planner, file, query)
    ? keep({ code: 'not-a-barrel' })
    : planOf(planner, file, query, { loading });
}

/**
 * Whether an import names an installed file whose text shows that it re-exports nothing. Most of an app is such files,
 * and this spares parsing them here as well as in a worker.
 */
function isPlainlyNoBarrel({ project }: Planner, file: string, { source, form }: Query): boolean {
  const { target } = moduleAt(project, file).edgeTo(source, form);
  return (
    target.isInstalled &&
    !isVouchedFor(target) &&
    !project.store.search(
      target.path,
      'exports',
      project.files,
      (text) => MAY_LOAD.test(text) && MAY_PASS_ON.test(text),
    )
  );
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
