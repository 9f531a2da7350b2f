// A first run, as the process that runs the test file sees it. It may be discarded, so it must leave nothing behind.
import { Writable } from 'node:stream';
import { cached } from '../../core/cache/process';
import { consoleStreamOf, silenceConsole } from '../runtime/internals';
import { OpenResources, settle } from './open-resources';
import type { Mailbox } from './mailbox';

/** A test or a `describe` block of jest-circus. */
interface Block {
  errors?: unknown[];
  children?: Block[];
}

interface CircusState {
  rootDescribeBlock: Block;
  unhandledErrors: unknown[];
}

export interface Environment {
  global: typeof globalThis;
  setup(): Promise<void>;
  teardown(): Promise<void>;
  handleTestEvent?(event: { name: string }, state: CircusState): unknown;
}

/** jest-circus adds listeners for these events, and never removes them if a test file throws as it loads. */
const ERROR_EVENTS = ['uncaughtException', 'unhandledRejection', 'rejectionHandled'];
const processEvents: NodeJS.EventEmitter = process;
const ignore = (): void => undefined;

const hasErrors = ({ errors = [], children = [] }: Block): boolean => errors.length > 0 || children.some(hasErrors);

/** This process's latest trial, by its mailbox's file. It has one entry at most. */
export const latestTrial = (): Map<string, Trial> => cached('latest trial', '', () => new Map());

/**
 * Watches one first run through its test environment. It keeps the run from exiting and printing, and if the run will be
 * discarded, removes what it leaves. It keeps no strong reference to the sandbox, which `--detectLeaks` would report.
 */
export class Trial {
  /** How far the tests have come. It stays `running` if the file throws as it loads, and `unknown` without jest-circus. */
  private progress: 'unknown' | 'running' | 'passed' | 'failed' = 'unknown';
  /** The report has one of its `discardReasons`, or the run has been discarded already. */
  private mustBeDiscarded = false;
  private hasEnded = false;
  private output = '';
  /** `process.exitCode` before the tests first set it. It may be 1 already, if an earlier file logged after its end. */
  private exitCodeBefore?: { value: typeof process.exitCode };
  private readonly resources: OpenResources;
  private readonly console: WeakRef<Console>;
  private readonly directory = process.cwd();
  private readonly listeners = ERROR_EVENTS.map((event) => [event, processEvents.rawListeners(event)] as const);

  constructor(
    environment: Environment,
    private readonly mailbox: Mailbox,
  ) {
    this.resources = new OpenResources(environment.global);
    this.console = new WeakRef(environment.global.console);
    this.preventExit(environment.global);
    this.watchExitCode(environment.global);
    this.wrapEnvironment(environment);
  }

  markForDiscard(): void {
    this.mustBeDiscarded = true;
  }

  /**
   * Called as the next run in this process begins, for two cases that show only then. If the run never ended, a setup file
   * threw and Jest skipped `teardown`. If the same test file comes again, the runner discarded a run whose tests had passed.
   */
  cleanUpBefore(next: Mailbox | undefined): void {
    if (!this.hasEnded || next?.file === this.mailbox.file) this.discard();
  }

  private wrapEnvironment(environment: Environment): void {
    const { setup, teardown, handleTestEvent } = environment;
    const releaseOutput = this.holdOutput(environment.global.console);
    environment.setup = () => this.resources.keepWhatOpensIn(() => setup.call(environment));
    environment.handleTestEvent = (event, state) => {
      if (event.name === 'setup') {
        this.progress = 'running';
        // By now Jest has put its own `exit` around ours, which would print a trace.
        this.preventExit(environment.global);
      } else if (event.name === 'run_finish') {
        this.progress = state.unhandledErrors.length > 0 || hasErrors(state.rootDescribeBlock) ? 'failed' : 'passed';
      }
      return handleTestEvent?.call(environment, event, state);
    };
    environment.teardown = async () => {
      this.resources.stop();
      this.hasEnded = true;
      this.reportExitCode();
      const willBeDiscarded = this.mustBeDiscarded || this.progress === 'running' || this.progress === 'failed';
      if (willBeDiscarded) await this.discardAfter(() => teardown.call(environment));
      else await teardown.call(environment);
      releaseOutput();
      this.mailbox.add({ hasEnded: true, output: this.output });
    };
  }

  /** Makes `process.exit(1)` throw, so that a second run can follow. After the end of a run that counts, it really exits. */
  private preventExit({ process: sandboxProcess }: typeof globalThis): void {
    if (!sandboxProcess) return;
    sandboxProcess.exit = (code) => {
      const call = `process.exit(${code ?? ''})`;
      if (this.hasEnded && !this.mustBeDiscarded) return process.exit(code);
      if (!this.hasEnded) this.mailbox.add({ discardReasons: [`It called ${call}.`] });
      this.markForDiscard();
      throw new Error(`${call} was called`);
    };
  }

  /** A sandbox's `process` is a copy, but from Node 20 on its `exitCode` sets the real one. */
  private watchExitCode({ process: sandboxProcess }: typeof globalThis): void {
    const descriptor = sandboxProcess && Object.getOwnPropertyDescriptor(sandboxProcess, 'exitCode');
    if (!descriptor?.set || !descriptor.configurable) return;
    const set = (code: unknown): void => {
      this.exitCodeBefore ??= { value: process.exitCode };
      descriptor.set?.call(sandboxProcess, code);
    };
    Object.defineProperty(sandboxProcess, 'exitCode', { ...descriptor, set });
  }

  /** A test that leaves `process.exitCode = 1` would fail all of Jest's run, though every test passed. */
  private reportExitCode(): void {
    const { exitCode } = process;
    if (!this.exitCodeBefore || !exitCode || exitCode === this.exitCodeBefore.value) return;
    this.mailbox.add({ discardReasons: [`It left process.exitCode at ${exitCode}.`] });
    this.markForDiscard();
  }

  /** Collects in `output` what a `verbose` console would print. Returns the function that lets it print again. */
  private holdOutput(testConsole: Console): () => void {
    const [holder, key] = consoleStreamOf(testConsole);
    const stream = holder[key];
    if (stream !== process.stdout && stream !== process.stderr) return ignore;
    holder[key] = new Writable({
      decodeStrings: false,
      write: (chunk, _, done) => {
        this.output += String(chunk);
        done();
      },
    });
    return () => void Reflect.set(holder, key, stream);
  }

  /** What the run's last callbacks throw, or make Jest set as the exit code, is discarded with it. */
  private async discardAfter(teardown: () => Promise<void>): Promise<void> {
    const exitCode = this.exitCodeBefore ? this.exitCodeBefore.value : process.exitCode;
    this.markForDiscard();
    this.silence();
    for (const event of ERROR_EVENTS) processEvents.removeAllListeners(event).on(event, ignore);
    try {
      await teardown();
    } finally {
      this.resources.remove();
      await settle();
      this.discard();
      process.exitCode = exitCode;
    }
  }

  private discard(): void {
    this.silence();
    this.resources.remove();
    for (const [event, listeners] of this.listeners) {
      processEvents.removeAllListeners(event);
      for (const listener of listeners) processEvents.on(event, listener as () => void);
    }
    if (!isCurrentDirectory(this.directory)) process.chdir(this.directory);
  }

  /** Jest fails the whole run for a `console.log` that comes after its test file's end. */
  private silence(): void {
    const testConsole = this.console.deref();
    if (testConsole) silenceConsole(testConsole);
  }
}

function isCurrentDirectory(directory: string): boolean {
  try {
    return process.cwd() === directory;
  } catch {
    return false; // The test has removed the folder that it moved to.
  }
}
