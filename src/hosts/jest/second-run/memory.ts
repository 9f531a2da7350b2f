import { DiskCache, hash } from '../../../cache/disk';
import { fs } from '../../../files/builtins';
import { cacheDirectoryOf } from '../project';
import type { Outcome, Test } from './base-runner';

/** What a second run showed about a test file. */
interface Remembered {
  /** The hash of the text with which it did better with nothing skipped. */
  needsPlain?: string;
  /** How it failed while modules waited, when it failed in the same tests with nothing skipped. */
  failsAnyway?: string;
}

/** The tests that failed, each with how. A file that failed as a whole is one test without a name. */
function failuresOf(outcome: Outcome): [name: string, message: string][] {
  if ('error' in outcome) return [['', outcome.error?.message ?? '']];
  const { testResults, testExecError, leaks, numFailingTests } = outcome.result;
  const failed = testResults.filter(({ status }) => status === 'failed');
  const failures = failed.map(({ fullName, failureMessages = [] }): [string, string] => [
    fullName,
    failureMessages.join(),
  ]);
  const isWhole = testExecError || leaks || testResults.length === 0 || numFailingTests > failed.length;
  return isWhole ? [...failures, ['', testExecError?.message ?? '']] : failures;
}

/** Stack traces move with each edit, and are no part of how a test fails. */
const signatureOf = (outcome: Outcome): string =>
  hash(
    JSON.stringify(
      failuresOf(outcome)
        .map(([name, message]) => [name, message.replace(/\n\s+at .*/g, '')])
        .sort(),
    ),
  );

/** What earlier second runs showed about one test file. */
export class Memory {
  private readonly disk: DiskCache<Remembered>;
  private readonly key: string;
  private readonly known: Remembered;

  /** A missing snapshot fails both runs with `--ci`, and only the first without it, so each mode has its own memory. */
  constructor(
    private readonly test: Test,
    updateSnapshot: string,
  ) {
    const { config } = test.context;
    this.disk = new DiskCache(cacheDirectoryOf(config), 'second-runs');
    this.key = JSON.stringify([config.id, config.barrelBoost, test.path, updateSnapshot]);
    this.known = (config.cache !== false && this.disk.read(this.key)) || {};
  }

  get needsPlain(): boolean {
    return !!this.known.needsPlain && this.known.needsPlain === this.textHash();
  }

  /** Whether a first run is the one that counts. */
  accepts(first: Outcome): boolean {
    if (failuresOf(first).length > 0) return this.known.failsAnyway === signatureOf(first);
    if (Object.keys(this.known).length > 0) this.disk.write(this.key, {});
    return true;
  }

  /** Tells whether the second run did better for a reason other than new snapshots, which only it may write. */
  learn(first: Outcome, second: Outcome): boolean {
    if ('result' in second && second.result.snapshot?.added) return false;
    const stillFailing = new Set(failuresOf(second).map(([name]) => name));
    const isBetter = failuresOf(first).some(([name]) => !stillFailing.has(name));
    this.disk.write(this.key, isBetter ? { needsPlain: this.textHash() } : { failsAnyway: signatureOf(first) });
    return isBetter;
  }

  private textHash(): string | undefined {
    try {
      return hash(fs.readFileSync(this.test.path, 'utf8'));
    } catch {
      return undefined;
    }
  }
}
