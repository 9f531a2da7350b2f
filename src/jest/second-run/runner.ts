import { removeQuietly } from '../../core/cache/disk';
import { restoreOptions } from '../config/command-line';
import { equip } from '../config/equip';
import type { Equipment, GlobalConfig, ProjectConfig } from '../config/jest-api';
import { addTo } from '../../core/files/remember';
import { showFrom } from '../../core/messages/describe';
import { beginRun } from '../decided';
import { hidesSettingsFromRuntime } from '../project';
import type { Test } from '../selection/jest-run';
import { isWitness } from '../selection/selections';
import { SelectedRun } from '../selection/selected-run';
import { rememberWritten } from './as-written';
import { BaseRunner, type Watcher } from './base-runner';
import { describeSecondRuns } from './describe';
import { firstJobs } from './jobs';
import { FOLDER_VARIABLE, makeMailboxFolder } from './mailbox';
import { Schedule, type ScheduleListeners } from './schedule';

type Listener = (args: unknown[]) => unknown;

/** Jest's `runner`. It puts our runtime in each project's configuration, and has the project's own runner run the files. */
export class Runner {
  readonly supportsEventEmitters = true;
  /** The name of `supportsEventEmitters` in Jest 27. */
  readonly __PRIVATE_UNSTABLE_API_supportsEventEmitters__ = true;
  private readonly listeners = new Map<string, Listener[]>();

  constructor(
    private readonly globalConfig: GlobalConfig,
    private readonly context: object,
  ) {}

  on(event: string, listener: Listener): () => void {
    const others = (): Listener[] => (this.listeners.get(event) ?? []).filter((other) => other !== listener);
    this.listeners.set(event, [...others(), listener]);
    return () => this.listeners.set(event, others());
  }

  async runTests(tests: Test[], watcher: Watcher, ...rest: unknown[]): Promise<void> {
    // The options come last. Jest 27 passes three unused callbacks before them.
    const { serial } = rest.findLast(Boolean) as { serial: boolean };
    beginRun();
    const originalConfigs = new Map(tests.map(({ context }) => [context, context.config]));
    for (const [context, config] of originalConfigs) context.config = equipNow(config);
    const selected = new SelectedRun(tests, this.globalConfig, this.context);
    const byRunner = new Map<string, Test[]>();
    for (const test of selected.tests) {
      const { runner, runnerOptions } = test.context.config.barrelBoost as Equipment;
      addTo(byRunner, JSON.stringify([runner, runnerOptions]), test);
    }
    try {
      for (const group of byRunner.values()) await this.runGroup(group, selected, watcher, serial);
    } finally {
      selected.end();
      // Jest goes on to compile `globalTeardown`, and for coverage the files that no test loaded. They too must meet the
      // configuration that `globalSetup` met: see as-written.ts.
      for (const [context, config] of originalConfigs) if (context.config.barrelBoost?.written) context.config = config;
    }
  }

  /** Runs test files whose projects all have the same runner of their own, with the same options. */
  private runGroup(tests: Test[], selected: SelectedRun, watcher: Watcher, isSerial: boolean): Promise<void> {
    const { config } = (tests[0] as Test).context;
    const listeners: ScheduleListeners = {
      onStart: (test) => this.emit('test-file-start', test),
      onCase: (event, file, details) => void this.emit(event, file, details),
      onCounted: (test, outcome, forSelection) => {
        selected.note(test, forSelection);
        return 'result' in outcome
          ? this.emit('test-file-success', test, outcome.result)
          : this.emit('test-file-failure', test, outcome.error);
      },
    };
    return withMailboxes(config, this.globalConfig, async (mailboxes) => {
      const settings = { ...this.globalConfig, barrelBoostMailboxes: mailboxes };
      const base = await BaseRunner.load(config, settings, this.context, isSerial);
      const schedule = new Schedule(base, this.globalConfig, mailboxes, watcher, listeners);
      // Without mailboxes a run cannot be told its kind, and skips nothing.
      await schedule.run(await firstJobs(tests, this.globalConfig, (test) => !mailboxes || isWitness(test)));
      process.stderr.write(describeSecondRuns(schedule.findings, showFrom(process.cwd())));
    });
  }

  private async emit(event: string, ...args: unknown[]): Promise<void> {
    await Promise.all((this.listeners.get(event) ?? []).map((listener) => listener(args)));
  }
}

/** Equips a project, unless that was done as its test files were found: see equip-found.ts. */
function equipNow(config: ProjectConfig): ProjectConfig {
  return config.barrelBoost ? config : rememberWritten(equip(restoreOptions(config), { choices: {} }), config);
}

/** Lends `work` a folder for its mailboxes. It is removed even where `--bail` ends the process. */
async function withMailboxes(
  config: ProjectConfig,
  globalConfig: GlobalConfig,
  work: (folder: string | undefined) => Promise<void>,
): Promise<void> {
  const folder = makeMailboxFolder(config);
  if (!folder) return work(undefined);
  const remove = (): void => removeQuietly(folder);
  process.once('exit', remove);
  if (hidesSettingsFromRuntime(globalConfig)) process.env[FOLDER_VARIABLE] = folder;
  try {
    await work(folder);
  } finally {
    delete process.env[FOLDER_VARIABLE];
    process.off('exit', remove);
    remove();
  }
}
