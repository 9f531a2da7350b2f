import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { removeQuietly } from '../../core/cache/disk';
import { OVERRIDES_VARIABLE, RECORD_VARIABLE, type Overrides } from '../../jest/overrides';
import { readRecords, type ReporterRecords } from '../../jest/reporter/records';
import { Failure } from '../command';
import type { Progress } from '../terminal';
import type { Host, Outputs } from './host';
import { readResults, type Results } from './results';

export interface TimedRun extends Results {
  seconds: number;
  records: ReporterRecords;
  outputs: Outputs;
}

/** How many characters from the end of a run's output are kept, to show if it ends without results. */
const KEPT_OUTPUT = 4000;
/** What `noticeFault` prints. */
const FAULT = /barrel-boost: (.*after an internal error: .*?)\. Please report it/g;

/** Runs the project's tests, each time with other overrides. */
export class TestRunner {
  /** The errors of our own that any run has reported. */
  readonly faults = new Set<string>();
  private readonly scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-verify-'));

  constructor(
    readonly host: Host,
    private readonly progress: Progress,
  ) {}

  /** A run that leaves records, and has no second run to hide a difference. */
  watch(args: string[], overrides: Overrides, label: string): Promise<TimedRun> {
    const folder = fs.mkdtempSync(this.scratch + path.sep);
    const overridesFile = path.join(folder, 'overrides.json');
    fs.writeFileSync(overridesFile, JSON.stringify(overrides));
    const env = {
      [OVERRIDES_VARIABLE]: overridesFile,
      [RECORD_VARIABLE]: folder,
      ...(overrides.isCold && { BARREL_BOOST_CACHE: path.join(folder, 'facts') }),
    };
    return this.run(args, overrides, folder, env, label);
  }

  /** A run as the user would make it, for its time. */
  time(args: string[], { isOff }: Overrides, label: string): Promise<TimedRun> {
    const env = { BARREL_BOOST: isOff ? 'off' : undefined, BARREL_BOOST_SKIPPED: undefined };
    return this.run(args, { isOff }, fs.mkdtempSync(this.scratch + path.sep), env, label);
  }

  close(): void {
    this.progress.clear();
    removeQuietly(this.scratch);
  }

  private async run(
    args: string[],
    overrides: Overrides,
    folder: string,
    env: NodeJS.ProcessEnv,
    label: string,
  ): Promise<TimedRun> {
    const outputs: Outputs = {
      results: path.join(folder, 'results.json'),
      coverage: path.join(folder, 'coverage'),
      skipped: path.join(folder, 'skipped.jsonl'),
    };
    const launch = this.host.launch(args, outputs, overrides);
    const start = performance.now();
    const output = await this.spawn(
      launch.args,
      { ...process.env, BARREL_BOOST: undefined, ...launch.env, ...env },
      label,
    );
    const seconds = (performance.now() - start) / 1000;
    if (!fs.existsSync(outputs.results))
      throw new Failure(`${this.host.name} ended without results (${label}). It said:\n${output.trim()}`);
    return { ...readResults(outputs.results), seconds, records: readRecords(folder), outputs };
  }

  /** Resolves to the end of what the run printed. */
  private spawn(args: string[], env: NodeJS.ProcessEnv, label: string): Promise<string> {
    const child = spawn(process.execPath, [...process.execArgv, ...args], {
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const stop = (signal: NodeJS.Signals): void => {
      child.kill(signal);
      this.close();
      process.kill(process.pid, signal);
    };
    process.once('SIGINT', stop).once('SIGTERM', stop);
    let output = '';
    let finished = 0;
    this.progress.show(label);
    const note = (chunk: Buffer): void => {
      output = (output + chunk.toString()).slice(-KEPT_OUTPUT);
      for (const [, fault = ''] of chunk.toString().matchAll(FAULT)) this.faults.add(fault);
      finished += chunk.toString().match(/^\S* ?(PASS|FAIL|✓|❯) /gm)?.length ?? 0;
      if (finished > 1) this.progress.tick(`${label}: ${finished} test files done`);
    };
    child.stdout.on('data', note);
    child.stderr.on('data', note);
    return new Promise<string>((resolve, reject) => {
      child.on('error', reject).on('close', () => resolve(output));
    }).finally(() => process.off('SIGINT', stop).off('SIGTERM', stop));
  }
}
