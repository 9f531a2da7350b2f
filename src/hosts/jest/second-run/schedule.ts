import type { Equipment, GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { remember } from '../../../files/remember';
import { currentOverrides, isSwitchedOff } from '../overrides';
import type { BaseRunner, Listeners, Outcome, Test, Watcher } from './base-runner';
import { HeldCases, printConsole } from './held-output';
import { Memory } from './memory';

/**
 * - `first`: modules wait, and the run counts only if it passes.
 * - `plain`: nothing is skipped.
 * - `only`: modules wait, and there is no second run.
 */
type Kind = 'first' | 'plain' | 'only';

interface Job {
  test: Test;
  kind: Kind;
  /** Set where the file may have, or has had, a first run. */
  memory?: Memory;
  /** How its first run failed. */
  first?: Outcome;
}

/** Runs test files, and those that fail again with nothing skipped. Jest hears of one run of each. */
export class Schedule {
  /** The files that did better in their second run, and those that ran plain at once because they had before. */
  readonly rescued: string[] = [];
  readonly remembered: string[] = [];
  private readonly held = new HeldCases();
  private readonly contexts = new Map<object, Test['context'][]>();
  /** With workers: the plain runs that have not begun, and the lane beside the first runs that takes them. */
  private waiting: Job[] = [];
  private lane?: Promise<void>;
  private areFirstRunsOver = false;

  constructor(
    private readonly base: BaseRunner,
    private readonly globalConfig: GlobalConfig,
    private readonly watcher: Watcher,
    private readonly jest: Listeners,
  ) {}

  async run(tests: Test[]): Promise<void> {
    const jobs = tests.map((test) => this.jobFor(test));
    if (this.base.isSerial) {
      for (const batch of runsOfOneKind(jobs)) await this.runBatch(batch);
      return;
    }
    const ofKind = (kind: Kind): Job[] => jobs.filter((job) => job.kind === kind);
    await this.runBatch(ofKind('only'));
    this.waiting = ofKind('plain');
    await this.runBatch(ofKind('first'));
    this.areFirstRunsOver = true;
    await Promise.all([this.lane, this.runBatch(this.waiting.splice(0))]);
  }

  private jobFor(test: Test): Job {
    if (isSwitchedOff()) return { test, kind: 'plain' };
    if (!test.context.config.barrelBoost?.fallback || currentOverrides()) return { test, kind: 'only' };
    if (this.globalConfig.updateSnapshot === 'all') return { test, kind: 'plain' };
    const memory = new Memory(test, this.globalConfig.updateSnapshot);
    const { needsPlain } = memory;
    if (needsPlain) this.remembered.push(test.path);
    return { test, memory, kind: needsPlain ? 'plain' : 'first' };
  }

  private async runBatch(jobs: Job[], maxWorkers = this.globalConfig.maxWorkers): Promise<void> {
    const [{ kind, memory } = {} as Partial<Job>] = jobs;
    if (!kind || this.watcher.isInterrupted()) return;
    const settings: GlobalConfig = {
      ...this.globalConfig,
      ...(memory && { verbose: false }),
      ...(kind === 'first' && { updateSnapshot: 'none' }),
      ...(kind === 'plain' && { barrelBoostIsPlain: true, maxWorkers: Math.min(maxWorkers, jobs.length) }),
    };
    const byTest = new Map(jobs.map((job) => [{ ...job.test, context: this.contextFor(job) }, job]));
    // A project's own runner may hand back a copy.
    const jobOf = (test: Test): Job =>
      byTest.get(test) ??
      (jobs.find((job) => job.test.path === test.path && job.test.context.config.id === test.context.config.id) as Job);
    await this.base.run([...byTest.keys()], settings, this.watcher, {
      onStart: async (test) => {
        if (kind === 'first') this.held.open(test.path);
        if (!jobOf(test).first) await this.jest.onStart(jobOf(test).test);
      },
      onCase: (event, file, details) =>
        kind === 'first' ? this.held.add(file, [event, details]) : this.jest.onCase(event, file, details),
      onOutcome: (test, outcome) => this.finish(jobOf(test), outcome),
    });
  }

  private async finish(job: Job, outcome: Outcome): Promise<void> {
    const { test, kind, memory, first } = job;
    if (this.watcher.isInterrupted()) return;
    const events = kind === 'first' ? this.held.close(test.path, outcome) : [];
    if (kind === 'first' && !memory?.accepts(outcome)) return this.runAgain({ ...job, kind: 'plain', first: outcome });
    if (first && memory?.learn(first, outcome)) this.rescued.push(test.path);
    for (const [event, details] of events) this.jest.onCase(event, test.path, details);
    if (memory) printConsole(outcome, test.context.config, this.globalConfig);
    await this.jest.onOutcome(test, outcome);
  }

  /** A second run begins at once, so that a red file is reported, and `--bail` stops, nearly as early as without us. */
  private async runAgain(job: Job): Promise<void> {
    if (this.base.isSerial) return this.runBatch([job]);
    this.waiting.push(job);
    if (this.lane) return;
    const drain = async (): Promise<void> => {
      while (this.waiting.length > 0 && !this.areFirstRunsOver) await this.runBatch(this.waiting.splice(0, 1), 1);
      this.lane = undefined;
    };
    // An error surfaces when `run` awaits the lane.
    (this.lane = drain()).catch(() => undefined);
  }

  /** A project's configuration is part of its compiled files' cache keys, so both runs get the same one if they can. */
  private contextFor({ test: { context }, kind, memory }: Job): Test['context'] {
    const known = remember(this.contexts, context, () => []);
    const equipment = context.config.barrelBoost as Equipment;
    const isPlain = kind === 'plain';
    const config = (): ProjectConfig => ({
      ...context.config,
      ...(memory && context.config.verbose && { verbose: false }),
      ...(isPlain && equipment.transform && { transform: equipment.transform }),
      ...(isPlain && this.globalConfig.seed === undefined && { barrelBoost: { ...equipment, isPlain } }),
    });
    return (known[Number(isPlain)] ??= { ...context, config: config() });
  }
}

/** Splits jobs where their kind changes, which keeps the sequencer's order. */
function runsOfOneKind(jobs: Job[]): Job[][] {
  const batches: Job[][] = [];
  for (const job of jobs) {
    if (batches.at(-1)?.[0]?.kind === job.kind) batches.at(-1)?.push(job);
    else batches.push([job]);
  }
  return batches;
}
