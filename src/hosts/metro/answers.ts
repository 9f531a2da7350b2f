import { isVouchedFor } from '../../graph/effects';
import { hasModuleFlag } from '../../graph/export-map';
import { moduleAt } from '../../graph/module';
import { keep, type Direct, type Plan, type Query } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import type { Loading } from '../../plan/rules';
import { answer } from '../../session/questions';
import type { Answer } from './protocol';

/** Text without which no file re-exports anything. */
const MAY_REEXPORT = /\bexports\b|\bexport\s*(?:[{*/]|[\w$]+\s*(?:,|from\b))/;

export function planFor(planner: Planner, file: string, query: Query, loading: Loading): Plan {
  if (isPlainlyNoBarrel(planner, file, query)) return keep({ code: 'not-a-barrel' });
  return (
    (answer(planner, file, query, { loading }) as Plan | undefined) ??
    keep({ code: 'host', detail: 'it could not be analysed' })
  );
}

/** Most of an app is installed files that import each other directly. This spares parsing them a second time. */
function isPlainlyNoBarrel({ project }: Planner, file: string, { source, form }: Query): boolean {
  const { target } = moduleAt(project, file).edgeTo(source, form);
  return target.isInstalled && !isVouchedFor(target) && !MAY_REEXPORT.test(project.files.textOrEmpty(target.path));
}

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
