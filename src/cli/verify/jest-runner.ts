import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { configArguments } from '../../config/jest/arguments';
import { remember } from '../../files/remember';
import { OVERRIDES_VARIABLE, RECORD_VARIABLE, type Overrides } from '../../hosts/jest/overrides';
import { readRecords, type TestRecord } from '../../hosts/jest/reporter/records';
import { tryResolve } from '../../resolve/jest-packages';
import { Failure } from '../command';
import type { Progress } from '../terminal';

interface TestResult {
  status: string;
  message?: string;
}

/** From a test's full name to its result. The name '' stands for the file as a whole. */
export type FileResults = Map<string, TestResult>;

export interface Run {
  files: Map<string, FileResults>;
  seconds: number;
  records: TestRecord[];
}

interface JestJson {
  testResults: {
    name: string;
    status: string;
    message: string;
    assertionResults: { fullName: string; status: string; failureMessages: string[] | null }[];
  }[];
}

/** Arguments that choose test files, or that would write to the project again. */
const NOT_FOR_ONE_FILE =
  /^--(shard|test-?path-?patterns?|changed-?since|coverage|collect-?coverage|max-?workers|filter)(=|$)/i;
/** Arguments that bear on what a test does, and whose value follows them. */
const TAKES_VALUE = /^(-t|--test-?name-?pattern|--test-?timeout|--seed|--globals|--test-?runner)$/i;
const KEPT_OUTPUT = 4000;

/** Runs the project's Jest, each time with other overrides. */
export class JestRunner {
  /** The arguments that bring in our transformer, for a project that does not use it yet. */
  install: string[] = [];
  private readonly scratch: string;
  private readonly program: string;
  private runs = 0;

  constructor(
    private readonly args: string[],
    private readonly progress: Progress,
  ) {
    const program = [process.cwd(), __dirname]
      .flatMap((folder) => ['jest', 'jest-cli'].map((name) => tryResolve(`${name}/bin/jest`, folder)))
      .find(Boolean);
    if (!program) throw new Failure(`cannot find Jest from ${process.cwd()}. Install it: npm install --save-dev jest`);
    this.program = program;
    this.scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-verify-'));
  }

  runSuite(overrides: Overrides, label: string): Promise<Run> {
    return this.run(this.args, overrides, label);
  }

  runFile(file: string, overrides: Overrides, label: string): Promise<Run> {
    const others = this.args.filter(
      (argument, i) =>
        TAKES_VALUE.test(argument) ||
        TAKES_VALUE.test(this.args[i - 1] ?? '') ||
        (/^-[^=]+=/.test(argument) && !NOT_FOR_ONE_FILE.test(argument) && configArguments([argument]).length === 0),
    );
    const args = [file, '--runTestsByPath', '--coverage=false', ...others, ...configArguments(this.args)];
    return this.run(args, overrides, label);
  }

  close(): void {
    fs.rmSync(this.scratch, { recursive: true, force: true });
  }

  private async run(args: string[], overrides: Overrides, label: string): Promise<Run> {
    const folder = path.join(this.scratch, String(this.runs++));
    const [records, overridesFile, results] = ['records', 'overrides.json', 'results.json'].map((name) =>
      path.join(folder, name),
    ) as [string, string, string];
    fs.mkdirSync(records, { recursive: true });
    fs.writeFileSync(overridesFile, JSON.stringify(overrides));
    // With --ci, a new snapshot is not written by one run for the next to pass against.
    const ours = [
      ...(args.includes('--ci') ? [] : ['--ci']),
      '--json',
      `--outputFile=${results}`,
      '--reporters=default',
    ];
    const env: NodeJS.ProcessEnv = { ...process.env, [OVERRIDES_VARIABLE]: overridesFile, [RECORD_VARIABLE]: records };
    if (overrides.isCold) {
      ours.push('--no-cache');
      env.BARREL_BOOST_CACHE = path.join(folder, 'facts');
    }

    const start = performance.now();
    const output = await this.spawn([...args, ...(overrides.isOff ? [] : this.install), ...ours], env, label);
    const seconds = (performance.now() - start) / 1000;
    if (!fs.existsSync(results)) throw new Failure(`Jest ended without results (${label}). It said:\n${output.trim()}`);
    return { files: readResults(results), seconds, records: readRecords(records) };
  }

  /** Resolves to the end of what Jest printed. */
  private spawn(args: string[], env: NodeJS.ProcessEnv, label: string): Promise<string> {
    const child = spawn(process.execPath, [...process.execArgv, this.program, ...args], {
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
      finished += chunk.toString().match(/^\S* ?(PASS|FAIL) /gm)?.length ?? 0;
      if (finished > 1) this.progress.tick(`${label}: ${finished} test files done`);
    };
    child.stdout.on('data', note);
    child.stderr.on('data', note);
    return new Promise<string>((resolve, reject) => {
      child.on('error', reject).on('close', () => resolve(output));
    }).finally(() => process.off('SIGINT', stop).off('SIGTERM', stop));
  }
}

function readResults(file: string): Map<string, FileResults> {
  const files = new Map<string, FileResults>();
  for (const { name, status, message, assertionResults } of (JSON.parse(fs.readFileSync(file, 'utf8')) as JestJson)
    .testResults) {
    // Several projects may run one file, and several tests may have one name.
    const results = remember(files, name, () => new Map<string, TestResult>());
    const add = (title: string, result: TestResult): void => {
      let key = title;
      for (let n = 2; results.has(key); n++) key = `${title} (${n})`;
      results.set(key, result);
    };
    const failsAsWhole = status === 'failed' && assertionResults.every((test) => test.status !== 'failed');
    if (failsAsWhole) results.set('', { status, message });
    for (const test of assertionResults)
      add(test.fullName || '(no name)', { status: test.status, message: test.failureMessages?.[0] });
  }
  return files;
}
