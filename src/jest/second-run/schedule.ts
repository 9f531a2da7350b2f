import type { GlobalConfig } from '../config/jest-api';
import { milliseconds } from '../../core/files/builtins';
import { remember } from '../../core/files/remember';
import { RECORD_VARIABLE } from '../overrides';
import { writeRecord } from '../reporter/records';
import type { FileOutcome, Test } from '../selection/jest-run';
import type { BaseRunner, Listeners, Outcome, Watcher } from './base-runner';
import { describeFirstRun, showUnconfirmed, type Findings } from './describe';
import { failuresOf, isClean } from './failures';
import { HeldCases } from './held-cases';
import { didBetter, firstRunCounts, type Job } from './jobs';
import { Mailbox, mailboxNameOf } from './mailbox';

export interface ScheduleListeners extends Omit<Listeners, 'onOutcome'> {
  /** For the one run of a file that Jest is told about. */
  onCounted(test: Test, outcome: Outcome, forSelection: FileOutcome): Promise<void>;
}

/** One call of the project's runner, which has one pool of workers. */
interface Round {
  /** When each job began, in milliseconds. */
  started: Map<Job, number>;
  secondRuns: Job[];
  /** No more files begin, so that the second runs can. */
  isPaused: boolean;
}

const nameOf = ({ context, path }: Test): string => mailboxNameOf(context.config, path);

const failingTestsOf = (outcome: Outcome): number => ('result' in outcome ? outcome.result.numFailingTests : 0);

/** The list in which a file is named at the end, given the run that counts. Undefined for a file that is not named. */
function listOf({ isRemembered, discarded }: Job, outcome: Outcome): keyof Findings | undefined {
  if (isRemembered) return 'remembered';
  if (!discarded) return undefined;
  if (didBetter(discarded.outcome, outcome)) return 'rescued';
  return discarded.discardReasons.length > 0 && isClean(outcome) ? 'mayHaveDiffered' : undefined;
}

/**
 * Runs test files, and again with nothing skipped those whose first run does not count. Jest hears of one run of each.
 * Rounds never overlap, so no two runs at a time have the same `JEST_WORKER_ID`.
 */
export class Schedule {
  readonly findings: Findings = { rescued: [], mayHaveDiffered: [], remembered: [] };
  private readonly held = new HeldCases();
  private readonly plainContexts = new Map<Test['context'], Test['context']>();
  /** The count for `--bail`. It includes the failures of discarded runs, until their second runs replace them. */
  private failingTests = 0;

  constructor(
    private readonly base: BaseRunner,
    private readonly globalConfig: GlobalConfig,
    private readonly mailboxes: string | undefined,
    private readonly watcher: Watcher,
    private readonly jest: ScheduleListeners,
  ) {}

  async run(jobs: Job[]): Promise<void> {
    let queue = jobs;
    while (queue.length > 0 && !this.watcher.isInterrupted()) {
      const batch = this.base.nextBatch(queue);
      const later = queue.slice(batch.length);
      const { secondRuns, started, isPaused } = await this.runRound(batch);
      // A file that did not begin in a round that ran to its end is one that the project's runner leaves out.
      const postponed = isPaused ? batch.filter((job) => !started.has(job)) : [];
      queue = [...secondRuns, ...postponed, ...later];
    }
  }

  private async runRound(batch: Job[]): Promise<Round> {
    const jobs = new Map(batch.map((job) => [nameOf(job.test), job]));
    const round: Round = { started: new Map(), secondRuns: [], isPaused: false };
    // A project's own runner may hand back a copy of a test, or one of its own making.
    const jobOf = (test: Test): Job => jobs.get(nameOf(test)) ?? { test, kind: 'plain' };
    await this.base.run(
      batch.map((job) => ({ test: this.testFor(job), kind: job.kind })),
      { watcher: this.watcher, isPaused: () => round.isPaused },
      {
        onStart: (test) => this.start(jobOf(test), round),
        onCase: (event, file, details) => {
          if (this.held.isHolding(file)) this.held.add(file, [event, details]);
          else this.jest.onCase(event, file, details);
        },
        onOutcome: (test, outcome) => this.finish(jobOf(test), outcome, round),
      },
    );
    return round;
  }

  private async start(job: Job, round: Round): Promise<void> {
    const { test, kind } = job;
    round.started.set(job, milliseconds());
    this.mailboxOf(test)?.open({ kind, updateSnapshot: this.globalConfig.updateSnapshot });
    this.held.open(test.path, kind === 'first');
    if (!job.discarded) await this.jest.onStart(test);
  }

  private async finish(job: Job, outcome: Outcome, round: Round): Promise<void> {
    const { test, kind } = job;
    const hasStarted = round.started.has(job);
    // A runner reports each file that an interruption kept from beginning as failed.
    if (this.watcher.isInterrupted() || (round.isPaused && !hasStarted)) return;
    const report = kind === 'plain' ? undefined : this.mailboxOf(test)?.read();
    const events = this.held.close(test.path, outcome);
    this.failingTests += failingTestsOf(outcome) - (job.discarded ? failingTestsOf(job.discarded.outcome) : 0);

    if (kind === 'first' && hasStarted && !firstRunCounts(test, outcome, report)) {
      return this.discard(job, { outcome, discardReasons: report?.discardReasons ?? [] }, round);
    }
    const list = listOf(job, outcome);
    const reason = job.discarded ? describeFirstRun(job.discarded, outcome) : job.memory?.reason;
    if (list) this.findings[list].push({ file: test.path, reason });
    const neededPlain = list !== undefined;
    job.memory?.learn(outcome, { needsPlain: neededPlain, reason });
    for (const [event, details] of events) this.jest.onCase(event, test.path, details);
    if (report?.output) (this.globalConfig.useStderr ? process.stderr : process.stdout).write(report.output);
    const hasFailed = failuresOf(outcome).length > 0;
    await this.jest.onCounted(test, outcome, { hasFailed, dependencies: report?.dependencies, neededPlain });
  }

  private discard(job: Job, discarded: NonNullable<Job['discarded']>, round: Round): void {
    const testPath = job.test.path;
    showUnconfirmed(testPath, discarded.outcome);
    round.secondRuns.push({ ...job, kind: 'plain', discarded });
    // The second run comes next if that costs nothing, or if its result decides whether `--bail` ends the whole run.
    if (this.base.restartsForFree || this.mayBail()) round.isPaused = true;
    const records = process.env[RECORD_VARIABLE];
    const seconds = (milliseconds() - (round.started.get(job) as number)) / 1000;
    if (records) writeRecord(records, 'discards', { testPath, seconds });
  }

  private mayBail(): boolean {
    const { bail = 0 } = this.globalConfig;
    return bail > 0 && this.failingTests >= bail;
  }

  private mailboxOf({ context, path }: Test): Mailbox | undefined {
    return this.mailboxes ? new Mailbox(this.mailboxes, context.config, path) : undefined;
  }

  /**
   * The test as the project's runner gets it. Both runs have one configuration, and so share compiled files. But where our
   * transformer rewrites imports in place of babel-jest, a run with nothing skipped gets the project's own `transform` back.
   */
  private testFor({ test, kind }: Job): Test {
    const { context } = test;
    const transform = context.config.barrelBoost?.transform;
    if (kind !== 'plain' || !transform) return test;
    const create = (): Test['context'] => ({ ...context, config: { ...context.config, transform } });
    return { ...test, context: remember(this.plainContexts, context, create) };
  }
}
