import type { Edge } from '../../graph/module';
import { keep, type Direct, type Load, type Plan, type Reason } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import { requestFor } from '../../plan/request-for';
import type { Step } from '../../plan/steps';
import { answer as ask } from '../../session/questions';
import { FirstUse, isObservable } from './first-use';
import type { Answer, MetroQuery } from './protocol';

/** When the modules of a bundle load. */
export type Loading =
  | { kind: 'in-order' }
  /** Babel's CommonJS with inline requires, but for the requests in `except`. */
  | { kind: 'inline'; except: readonly string[] }
  | { kind: 'unknown' };

export interface Decision {
  /** For people to read. */
  plan: Plan;
  /** For the worker. Absent where the import stays. */
  answer?: Answer;
}

const kept = (reason: Reason): Decision => ({ plan: keep(reason) });
const keptBecause = (detail: string): Decision => kept({ code: 'host', detail });

/** The planner takes imports to load at once and in order. This fits its plan to the way that Metro loads them. */
export function decide(planner: Planner, file: string, query: MetroQuery, loading: Loading): Decision {
  if (isPlainlyNoBarrel(planner, file, query)) return kept({ code: 'not-a-barrel' });
  const plan = ask(planner, file, query) as Plan | undefined;
  if (!plan) return keptBecause('it could not be analysed');
  if (plan.kind === 'keep') return { plan };
  const passesNamespace = query.isReexport && plan.origins.some(({ access }) => access.via === 'namespace');
  if (passesNamespace && loading.kind !== 'in-order') {
    return keptBecause('it passes on a namespace, whose module would no longer wait until it is used');
  }
  try {
    return loading.kind === 'in-order' ? rewritten(planner, plan) : decideLazily(planner, file, query, plan, loading);
  } catch (error) {
    return keptBecause(`it could not be analysed: ${(error as Error).message}`);
  }
}

/** Text without which no file re-exports anything. */
const MAY_REEXPORT = /\bexports\b|\bexport\s*(?:[{*/]|[\w$]+\s*(?:,|from\b))/;

/** Most of an app is installed files that import each other directly. This spares parsing them a second time. */
function isPlainlyNoBarrel({ project }: Planner, file: string, { source, form }: MetroQuery): boolean {
  const { target } = project.module(file).edgeTo(source, form);
  try {
    return target.isInstalled && !target.isVouchedFor && !MAY_REEXPORT.test(project.files.text(target.path));
  } catch {
    return false; // The planner will say why it cannot be read.
  }
}

function decideLazily(planner: Planner, file: string, query: MetroQuery, plan: Direct, loading: Loading): Decision {
  const start = planner.project.module(file).edgeTo(query.source, query.form);
  const route = planner.routes.find(start, query.names);
  if (route.kind === 'keep') return { plan: route };
  const steps = planner.steps(start, [...route.hops.values()]) as Step[];
  const observable = new Set(steps.filter((step) => isObservable(step, planner)).map(({ edge }) => edge.target));
  if (observable.size === 0) return rewritten(planner, plan);
  if (loading.kind !== 'inline') {
    return keptBecause('the order of loading matters behind the barrel, and cannot be told with these Metro options');
  }

  const firstUse = new FirstUse(start.target, steps, loading.except);
  const before = new Map<string, Edge[]>();
  for (const [name, hops] of route.hops) {
    const edges = firstUse.loadsBefore(hops);
    if (!Array.isArray(edges)) return kept(edges);
    before.set(name, edges);
  }

  const isOrigin = ({ role }: Load | Step): boolean => role === 'origin';
  const origins = plan.loads.filter(isOrigin);
  const direct: Direct = {
    kind: 'direct',
    loads: origins,
    origins: plan.origins.map((origin) => ({ ...origin, load: origins.indexOf(plan.loads[origin.load] as Load) })),
  };
  const quiet = new Set(steps.filter(isOrigin).flatMap(({ edge }) => (observable.has(edge.target) ? [] : edge.target)));
  const earlier = [...before.values()].flat();
  // What can be observed is behind names that are not used, and so never loaded.
  if (quiet.size === origins.length && earlier.every(({ target }) => quiet.has(target))) {
    return rewritten(planner, direct);
  }
  const isInlined = [query, ...origins].every(({ source }) => !loading.except.includes(source));
  if (query.form === 'require' || query.isEager || !isInlined) {
    return keptBecause('the barrel leads to an effect, and inline requires do not defer this form of import');
  }

  const others = new Map<string, Load>();
  for (const edge of earlier) {
    const written = requestFor(start.from, edge, 'require');
    if (!written) return kept({ code: 'no-path', file: edge.target.path });
    const role = steps.find((step) => step.edge.target === edge.target)?.role ?? 'effect';
    others.set(edge.target.path, { ...written, file: edge.target.path, role });
  }
  const sourcesBefore = (name: string): string[] =>
    (before.get(name) ?? []).map(({ target }) => (others.get(target.path) as Load).source);
  return {
    plan: { ...direct, loads: [...origins, ...[...others.values()].filter((load) => !isOrigin(load))] },
    answer: rewritten(planner, direct, sourcesBefore).answer,
  };
}

function rewritten({ project }: Planner, plan: Direct, sourcesBefore?: (name: string) => string[]): Decision {
  const loads = plan.loads.map(({ source, attributes, file, role }) => {
    const hasModuleFlag = role === 'origin' && project.files.isFile(file) && project.module(file).hasModuleFlag;
    return { source, attributes, hasModuleFlag: hasModuleFlag || undefined };
  });
  const origins = plan.origins
    .map(({ name, load, access }) => ({ name, load, access, before: sourcesBefore?.(name) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return { plan, answer: { loads, origins } };
}
