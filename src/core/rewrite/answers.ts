import { hash } from '../cache/disk';
import type { MockCall } from '../facts/facts';
import { debug, debugImport } from '../messages/debug';
import { noticeFault } from '../messages/notice';
import { keep, type MockPlan, type Plan, type Query } from '../plan/plan';
import type { Planner } from '../plan/planner';
import type { Rules } from '../plan/rules';
import type { PluginHost, Plans } from './plugin-host';

/** Something that compiling a file asked the planner. Asking again tells whether the output would still be the same. */
export type PlanQuery = Query | { source: string; mock: MockCall['factory'] };

/** The planner's answer. If the planner throws, it is undefined: the code stays as written, and the build goes on. */
export function answer(planner: Planner, file: string, query: PlanQuery, rules?: Rules): Plan | MockPlan | undefined {
  try {
    return 'mock' in query ? planner.planMock(file, query.source, query.mock) : planner.plan(file, query, rules);
  } catch (error) {
    debug(() => [`${file}: ${JSON.stringify(query.source)} could not be analysed: ${(error as Error).stack}`]);
    noticeFault('an import stays as written', error, planner.project.settings.cacheDirectory);
    return undefined;
  }
}

export const planOf = (planner: Planner, file: string, query: Query, rules?: Rules): Plan =>
  (answer(planner, file, query, rules) as Plan | undefined) ??
  keep({ code: 'host', detail: 'it could not be analysed' });

/** The plugin's host for a planner in this process. `finish` is told all that the file's output depends on. */
export function planningHost(planner: Planner, file: string, finish?: (queries: PlanQuery[]) => void): PluginHost {
  const { settings, policy, store } = planner.project;
  const queries: PlanQuery[] = [];
  const earlier: string[] = [];
  const forImport: Plans['forImport'] = (query) => {
    const plan = planOf(planner, file, query, { earlier });
    // No cache would know that a file's output rests on its other imports. Plain Babel has none.
    if (policy.isPortable && query.form === 'import') earlier.push(query.source);
    queries.push(query);
    debugImport(planner, file, query, plan);
    return plan;
  };
  const forMock: Plans['forMock'] = (source, mock) => {
    queries.push({ source, mock });
    return answer(planner, file, { source, mock }) as MockPlan | undefined;
  };
  return {
    plans: { choices: settings.choices, forImport, forMock: policy.mocks === 'origin' ? forMock : undefined },
    finish() {
      finish?.(queries);
      store.save(false);
    },
  };
}

/** A hash of all that the answers put in the output. It holds no absolute path, and no reason for keeping. */
export function digestAnswers(planner: Planner, file: string, queries: PlanQuery[]): string {
  const written = queries.map((query) => {
    const plan = answer(planner, file, query);
    if (!plan || Array.isArray(plan)) return plan;
    // On a warm cache the plugin does not run, and this is the only chance to print.
    debugImport(planner, file, query as Query, plan);
    if (plan.kind === 'keep') return undefined;
    return [
      plan.loads.map(({ source, attributes }) => [source, attributes]),
      plan.origins.map(({ load, access }) => [load, access]),
    ];
  });
  planner.project.store.save(false);
  return hash(JSON.stringify(written));
}
