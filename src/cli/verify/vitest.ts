import fs from 'node:fs';
import path from 'node:path';
import { askProgram } from '../../jest/config/ask-program';
import type { Overrides } from '../../jest/overrides';
import { distinctSites, type ImportSite } from '../../jest/reporter/records';
import { Snapshot } from '../../core/files/snapshot';
import { tryResolve } from '../../core/files/try-resolve';
import { Failure } from '../command';
import { importsInText } from '../project/imports-in-text';
import type { Host, Launch, Outputs, Suspects } from './host';
import type { VitestProjects } from './vitest-program';

const PROGRAM = path.join(__dirname, 'vitest-program.js');
/** Arguments that bear on what a test does. Each takes a value. */
const FOR_ONE_FILE = /^(-[crt]|--(config|root|project|mode|environment|pool|test-?name-?pattern|test-?timeout))(=|$)/i;

type Plugin = 'as-is' | 'with-plugin';

function findApi(folder: string): string {
  const api = tryResolve('vitest/node', folder);
  if (!api) throw new Failure(`cannot find Vitest from ${folder}. Install it: npm install --save-dev vitest`);
  return api;
}

/** Has Vitest read its configuration, and tells which of its projects have our plugin. */
export function readVitestProjects(
  { folder, args, env }: { folder: string; args: string[]; env?: Record<string, string> },
  plugin: Plugin = 'as-is',
): VitestProjects {
  const program = [PROGRAM, findApi(folder), 'projects', plugin, ...args];
  try {
    const options = { cwd: folder, env: { ...process.env, BARREL_BOOST: undefined, ...env }, timeout: 120_000 };
    return askProgram<VitestProjects>(program, options) ?? { projects: [], error: 'it ended the process' };
  } catch (error) {
    return { projects: [], error: (error as Error).message };
  }
}

export class VitestHost implements Host {
  readonly name = 'Vitest';
  private readonly api = findApi(process.cwd());
  private root = process.cwd();
  private plugin: Plugin = 'as-is';

  constructor(private readonly args: string[]) {}

  launch(args: string[], { results, coverage, skipped }: Outputs, { isOff }: Overrides): Launch {
    const ours = ['--reporter=default', '--reporter=json', `--outputFile.json=${results}`];
    const hasDirectory = args.some((argument) => argument.startsWith('--coverage.reportsDirectory'));
    const given = args.map((argument) => (argument === '--coverage' ? '--coverage.enabled' : argument));
    if (!hasDirectory) ours.push(`--coverage.reportsDirectory=${coverage}`);
    return {
      args: [PROGRAM, this.api, 'run', isOff ? 'as-is' : this.plugin, ...given, ...ours],
      // With CI set, Vitest writes no snapshot.
      env: { CI: 'true', BARREL_BOOST_SKIPPED: skipped },
    };
  }

  argumentsFor(file: string): string[] {
    const isValue = (previous = ''): boolean => FOR_ONE_FILE.test(previous) && !previous.includes('=');
    const others = this.args.filter((argument, i) => FOR_ONE_FILE.test(argument) || isValue(this.args[i - 1]));
    return [file, ...others, '--coverage.enabled=false'];
  }

  async prepare(): ReturnType<Host['prepare']> {
    const installed = this.projects('as-is').some(({ hasPlugin }) => hasPlugin);
    if (installed) return { installed, hasSecondRun: false };
    this.plugin = 'with-plugin';
    if (this.projects('with-plugin').some(({ hasPlugin }) => !hasPlugin)) {
      const remedy = "Add barrelBoost() to each project's plugins; npx barrel-boost init shows how.";
      throw new Failure(`verify cannot add the plugin to the projects that Vitest's configuration lists. ${remedy}`);
    }
    return { installed, hasSecondRun: false };
  }

  async suspects(_: string, { outputs }: { outputs: Outputs }): Promise<Suspects> {
    const lines = fs.existsSync(outputs.skipped) ? fs.readFileSync(outputs.skipped, 'utf8').trim().split('\n') : [];
    const passed = lines.map((line) => JSON.parse(line) as { importer: string; skipped: string[] });
    const importers = new Set(passed.map(({ importer }) => importer));
    // These are only candidates, each of which a run then tries. So a look at the text will do.
    const sitesOf = (importer: string): ImportSite[] =>
      importsInText(new Snapshot().textOrEmpty(importer)).map(({ source }) => [importer, source]);
    return {
      root: this.root,
      skipped: [...new Set(passed.flatMap(({ skipped }) => skipped))],
      imports: distinctSites([...importers].flatMap(sitesOf)),
    };
  }

  private projects(plugin: Plugin): VitestProjects['projects'] {
    const { root, projects, error } = readVitestProjects({ folder: process.cwd(), args: this.args }, plugin);
    if (!root) throw new Failure(`cannot read Vitest's configuration:\n${error}`);
    this.root = root;
    return projects;
  }
}
