import { equip } from '../../../config/jest/equip';
import type { GlobalConfig } from '../../../config/jest/jest-api';
import { addTo } from '../../../files/remember';
import { showFrom } from '../../../messages/describe';
import { BaseRunner, type Listeners, type Test, type Watcher } from './base-runner';
import { describeSecondRuns } from './describe';
import { Schedule } from './schedule';

type Listener = (args: unknown[]) => unknown;

/** Jest's `runner`. It puts our runtime in each project's configuration, and has the project's own runner run the files. */
export class Runner {
  readonly supportsEventEmitters = true;
  /** Its name in Jest 27. */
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
    const { serial } = rest.findLast(Boolean) as { serial: boolean };
    const byRunner = new Map<string | undefined, Test[]>();
    for (const test of tests) {
      const runner = (test.context.config = equip(test.context.config, { choices: {} })).barrelBoost?.runner;
      addTo(byRunner, runner, test);
    }
    const listeners: Listeners = {
      onStart: (test) => this.emit('test-file-start', test),
      onCase: (event, file, details) => void this.emit(event, file, details),
      onOutcome: (test, outcome) =>
        'result' in outcome
          ? this.emit('test-file-success', test, outcome.result)
          : this.emit('test-file-failure', test, outcome.error),
    };
    for (const group of byRunner.values()) {
      const base = await BaseRunner.load((group[0] as Test).context.config, this.globalConfig, this.context, serial);
      const schedule = new Schedule(base, this.globalConfig, watcher, listeners);
      await schedule.run(group);
      process.stderr.write(describeSecondRuns(schedule, showFrom(process.cwd())));
    }
  }

  private async emit(event: string, ...args: unknown[]): Promise<void> {
    await Promise.all((this.listeners.get(event) ?? []).map((listener) => listener(args)));
  }
}
