import { randomUUID } from '../../files/builtins';
import type { Edge } from '../../graph/module';
import { fullPlan } from '../../plan/full-plan';
import { keep, type Query } from '../../plan/plan';
import type { Supervision } from '../../runtime/bridge';
import type { Sandbox } from '../../runtime/sandbox';
import { debug, debugImport, isDebugging } from '../debug';
import { currentTrial, RECORD_VARIABLE } from '../jest/trial';
import { writeRecord } from './records';
import { Tally } from './tally';

type Observer = NonNullable<Sandbox['observer']>;

/** The side of the reporter, `verify` and DEBUG that runs wherever Jest runs tests. */
export function supervise(): Supervision {
  const kept = new Set(currentTrial()?.kept?.map((site) => site.join('\0')));
  return {
    keeps: (file, source) => kept.has(`${file}\0${source}`),
    observe(sandbox) {
      const folder = process.env[RECORD_VARIABLE];
      const record = folder ? createRecorder(sandbox, folder) : undefined;
      const explains = isDebugging();
      return (edge, names, isBypassed) =>
        withoutFailing(() => {
          record?.(edge, names, isBypassed);
          if (explains) explain(sandbox, edge, names, isBypassed);
        });
    },
  };
}

/** Nothing tells when a test file ends, and a worker may be killed, so the record is written after each burst of loads. */
function createRecorder(sandbox: Sandbox, folder: string): Observer {
  const tally = new Tally(sandbox);
  const name = randomUUID();
  let isDue = false;
  const write = (): void => {
    isDue = false;
    writeRecord(folder, name, tally.toRecord(!!currentTrial()));
  };
  return (...event) => {
    tally.note(...event);
    if (!isDue) setImmediate(withoutFailing, write);
    isDue = true;
  };
}

function explain({ planner, mocked }: Sandbox, edge: Edge, names: string[] | undefined, isBypassed: boolean): void {
  const query: Query = { source: edge.request.source, form: 'require', names };
  let plan = fullPlan(planner, edge.from.path, query);
  if (plan.kind === 'direct' && !isBypassed) {
    const detail =
      mocked.has(edge.target) || mocked.isEverything
        ? 'this test file mocks the barrel'
        : 'in this test file the barrel has loaded already, or Jest resolves a path on the way differently';
    plan = keep({ code: 'host', detail });
  }
  debugImport(planner, edge.from.path, query, plan);
}

/** Watching a test must never fail it. */
function withoutFailing(work: () => void): void {
  try {
    work();
  } catch (error) {
    debug(() => [`an import could not be recorded: ${(error as Error).stack}`]);
  }
}
