import { doModulesWait } from '../../../config/jest/engine';
import type { GlobalConfig } from '../../../config/jest/jest-api';
import { debug } from '../../../messages/debug';
import { hidesSettingsFromRuntime } from '../project';
import { byProject, selections, selectingEquipment } from './selections';
import { relatedRunOf, type Context, type FileOutcome, type RunConfig, type Test } from './jest-run';

/** The runner's part in selection: which test files run, what they must load, and the records that they leave. */
export class SelectedRun {
  readonly tests: Test[];
  /** What the runtime must be given with the global configuration. */
  readonly settings: { barrelBoostLoads?: Record<string, string[]> };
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

    const loads: Record<string, string[]> = {};
    for (const test of this.tests) {
      // Several projects may have one test file.
      const files = selections().get(test)?.loads.get(test.path);
      if (files) loads[test.path] = [...(loads[test.path] ?? []), ...files];
    }
    this.settings = Object.keys(loads).length > 0 ? { barrelBoostLoads: loads } : {};
  }

  /**
   * Whether a test file must run with nothing skipped, so that a changed module which no test reads still loads. Usually the
   * runtime loads that module after the tests. It cannot where imports are rewritten, or where it does not get `settings`.
   */
  needsPlain(test: Test): boolean {
    const equipment = test.context.config.barrelBoost;
    const canLoad = !!equipment && doModulesWait(equipment.choices) && !hidesSettingsFromRuntime(this.config);
    return !canLoad && !!selections().get(test)?.loads.has(test.path);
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
      const { writeRecords } = require('./write-records') as typeof import('./write-records');
      writeRecords(outcomes, equipment, this.startedAt);
    } catch (error) {
      debug(() => [String((error as Error).stack)]);
    }
  }
}
