import { cached } from '../../core/cache/process';
import type { Edge } from '../../core/graph/module';
import { debug, debugImport, isDebugging } from '../../core/messages/debug';
import { printable, showFrom } from '../../core/messages/describe';
import { fullPlan } from '../../core/plan/full-plan';
import { keep, type Query } from '../../core/plan/plan';
import { Planner } from '../../core/plan/planner';
import type { Decision } from '../waiting/decide';
import { describeLoad } from '../waiting/explain';
import type { Observer } from '../waiting/observer';
import type { Sandbox } from '../waiting/sandbox';
import { currentOverrides, RECORD_VARIABLE } from '../overrides';
import { writeRecord } from './records';
import { Tally } from './tally';

/** The side of the reporter, `verify` and DEBUG that runs wherever Jest runs tests. */
export function supervise(sandbox: Sandbox, testPath: string): Observer {
  const kept = new Set(currentOverrides()?.kept?.map((site) => site.join('\0')));
  const folder = process.env[RECORD_VARIABLE];
  const planner = new Planner(sandbox.project);
  const tally = folder ? new Tally(sandbox, planner) : undefined;
  return {
    mustLoadOnTime: ({ from, request }) => kept.has(`${from.path}\0${request.source}`),
    onRequire: (edge, decision) =>
      withoutFailing(() => {
        const { use } = decision;
        const names = use && [...use.names, ...(use.copied ?? [])];
        const waits = decision.kind === 'wait';
        tally?.noteRequire(edge, names, waits);
        if (!isDebugging() || edge.from.isInstalled) return;
        if (sandbox.project.policy.waits === 'all') explainWaiting(edge, decision);
        else explainBarrel(planner, edge, names, waits);
      }),
    onLoad: (module) => tally?.noteLoad(module),
    onEnd: () =>
      withoutFailing(() => {
        const isForVerify = !!currentOverrides();
        if (tally && folder) writeRecord(folder, 'imports', tally.toRecord(testPath, isForVerify));
      }),
  };
}

/** What DEBUG prints for an import where every module may wait. */
function explainWaiting(edge: Edge, decision: Decision): void {
  const show = showFrom(edge.from.project.settings.root);
  const lines = [
    `${show(edge.from.path)}: ${JSON.stringify(edge.request.source)}`,
    decision.kind === 'wait'
      ? '  loaded lazily'
      : `  loaded at once: ${show(edge.target.path)} ${describeLoad(decision, edge)}`,
  ];
  // Each process prints these lines once, however many test files make the import.
  cached('debug lines', lines.join(), () => debug(() => lines.map(printable)));
}

/** What DEBUG prints for an import where only barrels wait: its plan, as for fixed output. */
function explainBarrel(planner: Planner, edge: Edge, names: string[] | undefined, waits: boolean): void {
  const query: Query = { source: edge.request.source, form: 'require', names };
  const plan = fullPlan(planner, edge.from.path, query);
  const detail = 'in this test file the barrel has loaded already, or a mock or a cycle needs it now';
  debugImport(planner, edge.from.path, query, plan.kind === 'direct' && !waits ? keep({ code: 'host', detail }) : plan);
}

/** Watching a test must never fail it. */
function withoutFailing(work: () => unknown): void {
  try {
    work();
  } catch (error) {
    debug(() => [`an import could not be recorded: ${(error as Error).stack}`]);
  }
}
