// Runs test files with the project's own runner, or else with Jest's, whichever of the two interfaces it has.
import type { Equipment, GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { requireFromJest, resolveFromJest } from '../../../resolve/jest-packages';

export interface Test {
  path: string;
  context: { config: ProjectConfig };
}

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
  console?: unknown[];
  snapshot?: { added: number };
}

/** A file either has a result, or could not be run to its end. */
export type Outcome = { result: FileResult } | { error: { message?: string } | undefined };

export type CaseEvent = 'test-case-start' | 'test-case-result';

export interface Listeners {
  onStart(test: Test): Promise<void>;
  onCase(event: CaseEvent, file: string, details: CaseResult): void;
  onOutcome(test: Test, outcome: Outcome): Promise<void>;
}

interface Instance {
  isSerial?: boolean;
  on?(event: string, listener: (args: never) => unknown): unknown;
  supportsEventEmitters?: boolean;
  /** Its name in Jest 27. */
  __PRIVATE_UNSTABLE_API_supportsEventEmitters__?: boolean;
  runTests(tests: Test[], watcher: Watcher, ...rest: unknown[]): Promise<void>;
}

type RunnerClass = new (globalConfig: GlobalConfig, context: object, options: unknown) => Instance;

export class BaseRunner {
  readonly isSerial: boolean;

  private constructor(
    private readonly create: (globalConfig: GlobalConfig) => Instance,
    globalConfig: GlobalConfig,
    isSerial: boolean,
  ) {
    this.isSerial = isSerial || !!create(globalConfig).isSerial;
  }

  static async load(
    config: ProjectConfig,
    globalConfig: GlobalConfig,
    context: object,
    isSerial: boolean,
  ): Promise<BaseRunner> {
    const Class = await loadClass(config);
    return new BaseRunner((settings) => new Class(settings, context, config.runnerOptions), globalConfig, isSerial);
  }

  run(
    tests: Test[],
    globalConfig: GlobalConfig,
    watcher: Watcher,
    { onStart, onCase, onOutcome }: Listeners,
  ): Promise<void> {
    const runner = this.create(globalConfig);
    const options = { serial: this.isSerial };
    const onResult = (test: Test, result: FileResult): Promise<void> => onOutcome(test, { result });
    const onFailure = (test: Test, error: Error): Promise<void> => onOutcome(test, { error });
    if (!runner.supportsEventEmitters && !runner.__PRIVATE_UNSTABLE_API_supportsEventEmitters__) {
      return runner.runTests(tests, watcher, onStart, onResult, onFailure, options);
    }
    runner.on?.('test-file-start', ([test]: [Test]) => onStart(test));
    runner.on?.('test-file-success', (args: [Test, FileResult]) => onResult(...args));
    runner.on?.('test-file-failure', (args: [Test, Error]) => onFailure(...args));
    for (const event of ['test-case-start', 'test-case-result'] as const) {
      runner.on?.(event, (args: [string, CaseResult]) => onCase(event, ...args));
    }
    // Jest 27 takes the options last.
    return runner.runTests(tests, watcher, options, undefined, undefined, options);
  }
}

async function loadClass(config: ProjectConfig): Promise<RunnerClass> {
  const { runner } = config.barrelBoost as Equipment;
  if (runner === resolveFromJest('jest-runner', config.rootDir)) {
    const loaded = require(runner) as RunnerClass & { default?: RunnerClass };
    return loaded.default ?? loaded;
  }
  const { createScriptTransformer } = requireFromJest('@jest/transform', config.rootDir) as {
    createScriptTransformer(
      config: ProjectConfig,
    ): Promise<{ requireAndTranspileModule(file: string): Promise<RunnerClass> }>;
  };
  return (await createScriptTransformer(config)).requireAndTranspileModule(runner);
}
