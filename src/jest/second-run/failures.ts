import { stripVTControlCharacters } from 'node:util';
import type { Outcome } from './base-runner';

interface TestFailure {
  /** The test's full name. A file that failed as a whole is one test without a name. */
  name: string;
  messages: string[];
}

/** How Jest complains of a snapshot, or a snapshot file's header, that it would have written had it been allowed. */
const UNWRITTEN_SNAPSHOT = /New snapshot was not written|Outdated (snapshot|guide link)/;

export function failuresOf(outcome: Outcome): TestFailure[] {
  if ('error' in outcome) return [{ name: '', messages: [outcome.error?.message ?? ''] }];
  const { testResults, testExecError, leaks, numFailingTests } = outcome.result;
  const failed = testResults.filter(({ status }) => status === 'failed');
  const failures = failed.map(({ fullName, failureMessages = [] }) => ({ name: fullName, messages: failureMessages }));
  // A project's own runner may count failures that it does not list.
  const hasFileFailed = testExecError || leaks || testResults.length === 0 || numFailingTests > failed.length;
  return hasFileFailed ? [...failures, { name: '', messages: [testExecError?.message ?? ''] }] : failures;
}

/** Whether a test failed for no other reason than that a first run may not write snapshots. */
export const isUnwrittenSnapshot = ({ messages }: TestFailure): boolean =>
  messages.length > 0 && messages.every(mentionsUnwrittenSnapshot);

export const mentionsUnwrittenSnapshot = (message: string): boolean =>
  UNWRITTEN_SNAPSHOT.test(stripVTControlCharacters(message));

/** The first failure that a second run did not repeat, other than for the snapshots that only it may write. */
export function findCuredFailure(first: Outcome, second: Outcome): TestFailure | undefined {
  const stillFailing = new Set(failuresOf(second).map(({ name }) => name));
  return failuresOf(first).find((failure) => !stillFailing.has(failure.name) && !isUnwrittenSnapshot(failure));
}

/**
 * How many stored snapshots no test checked. Such a snapshot may be the only sign that a test is missing:
 *
 *     for (const format of formats) test(format.name, …);   // a module that waited would have added one
 */
export const uncheckedSnapshotsOf = (outcome: Outcome): number =>
  ('result' in outcome && outcome.result.snapshot?.unchecked) || 0;

/** Whether nothing failed, and each stored snapshot was checked. */
export const isClean = (outcome: Outcome): boolean =>
  failuresOf(outcome).length === 0 && uncheckedSnapshotsOf(outcome) === 0;
