import { doModulesWait } from '../config/engine';
import type { GlobalConfig } from '../config/jest-api';
import { debug } from '../../core/messages/debug';
import { byProject, selections, selectingEquipment } from './selections';
import { relatedRunOf, type Context, type FileOutcome, type RunConfig, type Test } from './jest-run';

/** The runner's part in selection: which test files run, and the records that they leave. */
export class SelectedRun {
  readonly tests: Test[];
  private readonly startedAt = Date.now();
  private readonly passed = new Map<Test, FileOutcome>();

  /** `context` is the one that Jest gives a runner. */
  constructor(
    tests: Test[],
    private readonly config: GlobalConfig,
    context: object,
  ) {
    // The wrapper has narrowed the tests already. With the `runner` line alone, no code of ours has run before now.
    const isNarrowed = tests.some((test) => selections().has(test));
    const run = isNarrowed ? undefined : relatedRunOf(config, (context as { changedFiles?: Set<string> }).changedFiles);
    this.tests = run ? (require('./narrow') as typeof import('./narrow')).narrow(tests, run) : tests;
  }

  /** Notes how a test file ended. A failure is recorded at once, as `--bail` may end the process before `end`. */
  note(test: Test, outcome: FileOutcome): void {
    // A run of some of a file's tests says nothing of what the others would run.
    const { testNamePattern, collectTests } = this.config as RunConfig;
    if (outcome.hasFailed) this.record(test.context, new Map([[test, outcome]]));
    else if (!testNamePattern && !collectTests) this.passed.set(test, outcome);
  }

  /** Records the test files that passed. */
  end(): void {
    for (const [context, tests] of byProject(this.passed.keys())) {
      this.record(context, new Map(tests.map((test) => [test, this.passed.get(test) as FileOutcome])));
    }
  }

  /** It never throws: without a record, a later run only selects more. */
  private record(context: Context, outcomes: Map<Test, FileOutcome>): void {
    const equipment = selectingEquipment(context);
    if (!equipment || !doModulesWait(equipment.choices)) return;
    try {
      const { writeRecords } = require('./project-records') as typeof import('./project-records');
      writeRecords(outcomes, equipment, this.startedAt);
    } catch (error) {
      debug(() => [String((error as Error).stack)]);
    }
  }
}
