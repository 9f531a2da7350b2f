// Runs test files with the project's own runner, or else with Jest's, which may report through callbacks or events.
import type { Equipment, GlobalConfig, ProjectConfig } from '../config/jest-api';
import { requireFromJest, resolveFromJest } from '../resolve/jest-packages';
import { hidesSettingsFromRuntime } from '../project';
import type { Test } from '../selection/jest-run';
import type { Kind } from './mailbox';

export interface Watcher {
  isInterrupted(): boolean;
}

export interface CaseResult {
  fullName: string;
  status?: string;
  failureMessages?: string[];
}

interface FileResult {
  numFailingTests: number;
  testResults: CaseResult[];
  testExecError?: { message?: string };
  leaks?: boolean;
  failureMessage?: string | null;
  snapshot?: { unchecked: number };
}

/** A file either has a result, or could not be run to its end. */
export type Outcome = { result: FileResult } | { error: { message?: string } | undefined };

export type CaseEvent = 'test-case-start' | 'test-case-result';

export interface Listeners {
  onStart(test: Test): Promise<void>;
  onCase(event: CaseEvent, file: string, details: CaseResult): void;
  onOutcome(test: Test, outcome: Outcome): Promise<void>;
}

interface RunnerInstance {
  isSerial?: boolean;
  on?(event: string, listener: (args: never) => unknown): unknown;
  supportsEventEmitters?: boolean;
  /** The name of `supportsEventEmitters` in Jest 27. */
  __PRIVATE_UNSTABLE_API_supportsEventEmitters__?: boolean;
  runTests(tests: Test[], watcher: Watcher, ...rest: unknown[]): Promise<void>;
}

type RunnerClass = new (globalConfig: GlobalConfig, context: object, options: unknown) => RunnerInstance;

/** What stops a runner from beginning more files: the user, through Jest's watcher, or a second run that is due. */
interface Interruptions {
  watcher: Watcher;
  isPaused(): boolean;
}

/** The runner that the project would have without us. */
export class BaseRunner {
  /** Whether to stop and begin again costs nothing: Jest's own runner in band has no workers and sets nothing up. */
  readonly restartsForFree: boolean;
  private readonly options: { serial: boolean };
  private readonly updateSnapshot: GlobalConfig['updateSnapshot'];

  private constructor(
    private readonly runner: RunnerInstance,
    /** The runner's own copy of the global configuration. */
    private readonly settings: GlobalConfig,
    { isSerial, isJests }: { isSerial: boolean; isJests: boolean },
  ) {
    this.options = { serial: isSerial || !!runner.isSerial };
    this.restartsForFree = isSerial && isJests;
    this.updateSnapshot = settings.updateSnapshot;
  }

  static async load(
    config: ProjectConfig,
    globalConfig: GlobalConfig,
    context: object,
    isSerial: boolean,
  ): Promise<BaseRunner> {
    const { runner, runnerOptions = config.runnerOptions } = config.barrelBoost as Equipment;
    const isJests = runner === resolveFromJest('jest-runner', config.rootDir);
    const Class = isJests ? requireClass(runner) : await compileClass(runner, config);
    const settings = { ...globalConfig };
    return new BaseRunner(new Class(settings, context, runnerOptions), settings, { isSerial, isJests });
  }

  /**
   * The jobs at the front of a queue that can share one call of the runner. Before Jest 29.2 those are the jobs of one
   * kind, since `updateSnapshot` can then be set only for a whole call.
   */
  nextBatch<J extends { kind: Kind }>(queue: J[]): J[] {
    if (!hidesSettingsFromRuntime(this.settings)) return queue;
    const end = queue.findIndex(({ kind }) => kind !== queue[0]?.kind);
    return end < 0 ? queue : queue.slice(0, end);
  }

  async run(batch: { test: Test; kind: Kind }[], interruptions: Interruptions, listeners: Listeners): Promise<void> {
    // A first run may not write snapshots. From Jest 29.2 on, runtime-entry.ts sees to that for each file.
    const forbidsWriting = hidesSettingsFromRuntime(this.settings) && batch[0]?.kind === 'first';
    Reflect.set(this.settings, 'updateSnapshot', forbidsWriting ? 'none' : this.updateSnapshot);
    const tests = batch.map(({ test }) => test);
    try {
      await this.call(tests, pausable(interruptions), listeners);
    } catch (error) {
      // A pause looks like an interruption to the runner, and Jest too ignores what an interrupted runner throws.
      if (!interruptions.isPaused()) throw error;
    }
  }

  private async call(tests: Test[], watcher: Watcher, { onStart, onCase, onOutcome }: Listeners): Promise<void> {
    const { runner, options } = this;
    const onResult = (test: Test, result: FileResult): Promise<void> => onOutcome(test, { result });
    const onFailure = (test: Test, error: Error): Promise<void> => onOutcome(test, { error });
    const isOfJest27 = runner.__PRIVATE_UNSTABLE_API_supportsEventEmitters__;
    if (!runner.supportsEventEmitters && !isOfJest27) {
      return runner.runTests(tests, watcher, onStart, onResult, onFailure, options);
    }
    // A runner's `on` need not return a way to unsubscribe, so the listeners of a call that is over do nothing.
    let isOver = false;
    const on = <Args>(event: string, listener: (args: Args) => unknown): unknown =>
      runner.on?.(event, (args: Args) => (isOver ? undefined : listener(args)));
    const subscriptions = [
      on('test-file-start', ([test]: [Test]) => onStart(test)),
      on('test-file-success', (args: [Test, FileResult]) => onResult(...args)),
      on('test-file-failure', (args: [Test, Error]) => onFailure(...args)),
      on('test-case-start', (args: [string, CaseResult]) => onCase('test-case-start', ...args)),
      on('test-case-result', (args: [string, CaseResult]) => onCase('test-case-result', ...args)),
    ];
    try {
      await runner.runTests(tests, watcher, ...(isOfJest27 ? [undefined, undefined, undefined, options] : [options]));
    } finally {
      isOver = true;
      for (const unsubscribe of subscriptions) if (typeof unsubscribe === 'function') unsubscribe();
    }
  }
}

/** Jest's watcher, which also says that it is interrupted during a pause. The files that are running then finish. */
function pausable({ watcher, isPaused }: Interruptions): Watcher {
  return new Proxy(watcher, {
    get(target, key) {
      if (key === 'isInterrupted') return () => isPaused() || target.isInterrupted();
      const value: unknown = Reflect.get(target, key);
      return typeof value === 'function' && key !== 'constructor' ? value.bind(target) : value;
    },
  });
}

function requireClass(file: string): RunnerClass {
  const loaded = require(file) as RunnerClass & { default?: RunnerClass };
  return loaded.default ?? loaded;
}

/** Jest loads a runner through the project's transformer, so it may be TypeScript or an ES module. */
async function compileClass(runner: string, config: ProjectConfig): Promise<RunnerClass> {
  const { createScriptTransformer } = requireFromJest('@jest/transform', config.rootDir) as {
    createScriptTransformer(
      config: ProjectConfig,
    ): Promise<{ requireAndTranspileModule(file: string): Promise<RunnerClass> }>;
  };
  return (await createScriptTransformer(config)).requireAndTranspileModule(runner);
}
