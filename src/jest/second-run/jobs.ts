// Which kind of run a test file begins with, and whether a first run counts.
import type { GlobalConfig, ProjectConfig } from '../config/jest-api';
import { currentOverrides, isSwitchedOff } from '../overrides';
import type { Test } from '../selection/jest-run';
import type { Outcome } from './base-runner';
import { failuresOf, findCuredFailure, isClean, mentionsUnwrittenSnapshot, uncheckedSnapshotsOf } from './failures';
import type { Kind, RunReport } from './mailbox';
import { Memory } from './memory';
import { storedSnapshotCounter } from './snapshots';

/** One run of one test file. */
export interface Job {
  test: Test;
  kind: Kind;
  /** What earlier runs showed about the file. Absent where second runs are off. */
  memory?: Memory;
  /** The file has no first run, because it needed a second one not long ago and has not changed since. */
  isRemembered?: boolean;
  /** In a second run: how the first one ended. */
  discarded?: { outcome: Outcome; discardReasons: string[] };
}

/** The job with which each test file begins. A file whose first run would surely be discarded skips nothing at once. */
export async function firstJobs(
  tests: Test[],
  { updateSnapshot }: GlobalConfig,
  mustRunPlain: (test: Test) => boolean,
): Promise<Job[]> {
  const counters = new Map<ProjectConfig, (testPath: string) => number>();
  const jobFor = async (test: Test): Promise<Job> => {
    const { config } = test.context;
    if (isSwitchedOff() || mustRunPlain(test)) return { test, kind: 'plain' };
    if (!config.barrelBoost?.fallback || currentOverrides()) return { test, kind: 'only' };
    const memory = new Memory(test);
    if (memory.needsPlain) return { test, memory, kind: 'plain', isRemembered: true };
    if (memory.wasUnclean || updateSnapshot === 'all') return { test, memory, kind: 'plain' };
    // With `--ci` no run writes a snapshot, so a missing one is no reason to skip nothing.
    if (updateSnapshot === 'none') return { test, memory, kind: 'first' };
    const countStored = counters.get(config) ?? (await storedSnapshotCounter(config));
    counters.set(config, countStored);
    return { test, memory, kind: memory.expectsNewSnapshot(countStored) ? 'plain' : 'first' };
  };
  const jobs: Job[] = [];
  for (const test of tests) jobs.push(await jobFor(test));
  return jobs;
}

/** Whether Jest may be told the outcome of a first run. If not, the file gets a second run. */
export function firstRunCounts({ context }: Test, outcome: Outcome, report: RunReport | undefined): boolean {
  if (!report) return false;
  // With native ES modules, imports are rewritten as they are compiled, and the runtime cannot tell what that skipped.
  const isRewritten = !!context.config.barrelBoost?.transform;
  // Our runtime was never made, so no module waited: the environment did not load, or the runner has no use for a runtime.
  if (!report.hasStarted) return isClean(outcome) || !isRewritten;
  if (!report.hasEnded || report.discardReasons.length > 0) return false;
  if (isClean(outcome)) return true;
  // A failure counts only if a second run would do just the same.
  const hasSkippedNothing = report.hasWaited === false && !isRewritten;
  const needsNewSnapshot = failuresOf(outcome).some(({ messages }) => messages.some(mentionsUnwrittenSnapshot));
  return hasSkippedNothing && !needsNewSnapshot;
}

/** Whether a second run did better for a reason other than the snapshots that only it may write. */
export function didBetter(first: Outcome, second: Outcome): boolean {
  // A file that does not load has no failing test by name, and has not done better for that.
  if (failuresOf(second).some(({ name }) => name === '')) return false;
  if (failuresOf(first).length === 0) return uncheckedSnapshotsOf(second) < uncheckedSnapshotsOf(first);
  return !!findCuredFailure(first, second);
}
