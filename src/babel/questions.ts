import { hash } from '../core/cache/disk';
import { debug, debugImport } from '../core/messages/debug';
import { noticeFault } from '../core/messages/notice';
import { keep, type MockPlan, type Plan, type Query } from '../core/plan/plan';
import type { Planner } from '../core/plan/planner';
import type { Rules } from '../core/plan/rules';
import type { Question, Relay, Session } from './session';

/** The planner's answer. If the planner throws, it is undefined: the code stays as written, and the build goes on. */
export function answer(planner: Planner, file: string, question: Question, rules?: Rules): Plan | MockPlan | undefined {
  try {
    return 'mock' in question
      ? planner.planMock(file, question.source, question.mock)
      : planner.plan(file, question, rules);
  } catch (error) {
    debug(() => [`${file}: ${JSON.stringify(question.source)} could not be analysed: ${(error as Error).stack}`]);
    noticeFault('an import stays as written', error, planner.project.settings.cacheDirectory);
    return undefined;
  }
}

export const planOf = (planner: Planner, file: string, query: Query, rules?: Rules): Plan =>
  (answer(planner, file, query, rules) as Plan | undefined) ??
  keep({ code: 'host', detail: 'it could not be analysed' });

/** Puts a file's questions to a planner in this process. */
export function relayTo({ file, planner, finish }: Session): Relay {
  const { settings, policy, store } = planner.project;
  const questions: Question[] = [];
  // No cache would know that a file's output rests on its other imports. Plain Babel has none.
  const countsOnEarlier = policy.isPortable;
  const earlier: string[] = [];
  const rules: Rules = { earlier };
  const planMock: Relay['planMock'] = (source, mock) => {
    questions.push({ source, mock });
    return answer(planner, file, { source, mock }) as MockPlan | undefined;
  };
  return {
    file,
    choices: settings.choices,
    planMock: policy.mocks === 'origin' ? planMock : undefined,
    plan(query) {
      const plan = planOf(planner, file, query, rules);
      if (countsOnEarlier && query.form === 'import') earlier.push(query.source);
      questions.push(query);
      debugImport(planner, file, query, plan);
      return plan;
    },
    finish() {
      finish?.(questions);
      store.save(false);
    },
  };
}

/** A hash of all that the answers put in the output. It holds no absolute path, and no reason for keeping. */
export function digestAnswers(planner: Planner, file: string, questions: Question[]): string {
  const written = questions.map((question) => {
    const plan = answer(planner, file, question);
    if (!plan || Array.isArray(plan)) return plan;
    // On a warm cache the plugin does not run, and this is the only chance to print.
    debugImport(planner, file, question as Query, plan);
    if (plan.kind === 'keep') return undefined;
    return [
      plan.loads.map(({ source, attributes }) => [source, attributes]),
      plan.origins.map(({ load, access }) => [load, access]),
    ];
  });
  planner.project.store.save(false);
  return hash(JSON.stringify(written));
}
