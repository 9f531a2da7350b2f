import { componentOf } from './components';
import { passedOnBy } from './export-map';
import { oncePerModule, type Edge, type Module } from './module';

/**
 * Whether the host can run a barrel's own code without loading what it re-exports, as Vitest's worker can:
 *
 *     export * from './chart';  export const version = 2;     `version` needs no chart
 */
export const runsAlone = oncePerModule((module): boolean => {
  if (!module.project.policy.plansAtRunTime || !module.isOwn || !module.isBarrel) return false;
  const { format, locals, runsCode, hasNoBoost } = module.facts;
  return format === 'module' && (locals.length > 0 || !!runsCode) && !hasNoBoost && !componentOf(module).isCycle;
});

/** The imports that a module needs in order to run. */
export const edgesNeededBy = (module: Module): Edge[] =>
  runsAlone(module)
    ? module.edges.filter((edge) => edge.request.isEager || !passedOnBy(module).has(edge))
    : module.edges;
