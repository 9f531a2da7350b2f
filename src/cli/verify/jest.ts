import { configArguments } from '../../jest/config/arguments';
import { OUR_RUNNER } from '../../jest/config/equip';
import { Snapshot } from '../../core/files/snapshot';
import { closureOf } from '../../core/graph/closure';
import { moduleAt } from '../../core/graph/module';
import type { Overrides } from '../../jest/overrides';
import { distinctSites, type ReporterRecords } from '../../jest/reporter/records';
import { hasOwnCode } from '../../jest/reporter/tally';
import { tryResolve } from '../../core/files/try-resolve';
import { Failure } from '../command';
import { Configuration } from '../project/configuration';
import { openHostPlanner } from '../project/host-planner';
import type { Host, Launch, Outputs, Suspects } from './host';

/** Arguments that choose test files, or that would write to the project again. */
const NOT_FOR_ONE_FILE =
  /^--(shard|test-?path-?patterns?|changed-?since|coverage|collect-?coverage|max-?workers|filter)(=|$)/i;
/** Arguments that bear on what a test does, and whose value follows them. */
const TAKES_VALUE = /^(-t|--test-?name-?pattern|--test-?timeout|--seed|--test-?runner)$/i;

export class JestHost implements Host {
  readonly name = 'Jest';
  private readonly program: string;
  private readonly configuration: Configuration;
  /** The arguments that bring us in, for a project that does not use us yet. */
  private install: string[] = [];

  constructor(private readonly args: string[]) {
    const program = [process.cwd(), __dirname]
      .flatMap((folder) => ['jest', 'jest-cli'].map((name) => tryResolve(`${name}/bin/jest`, folder)))
      .find(Boolean);
    if (!program) throw new Failure(`cannot find Jest from ${process.cwd()}. Install it: npm install --save-dev jest`);
    this.program = program;
    this.configuration = new Configuration(new Snapshot(), configArguments(args));
  }

  launch(args: string[], { results, coverage }: Outputs, { isOff, isCold }: Overrides): Launch {
    const has = (flag: RegExp): boolean => args.some((argument) => flag.test(argument));
    const ours = [
      // With --ci, a new snapshot is not written by one run for the next to pass against.
      ...(has(/^--ci$/) ? [] : ['--ci']),
      ...(has(/^--coverage-?directory/i) ? [] : [`--coverageDirectory=${coverage}`]),
      ...(isCold ? ['--no-cache'] : []),
      ...(isOff ? [] : this.install),
    ];
    return { args: [this.program, ...args, ...ours, '--json', `--outputFile=${results}`, '--reporters=default'] };
  }

  argumentsFor(file: string): string[] {
    // Of `--flag value` there is no telling whether `value` is a test path, so only known flags and `--flag=value` stay.
    const others = this.args.filter(
      (argument, i) =>
        TAKES_VALUE.test(argument) ||
        TAKES_VALUE.test(this.args[i - 1] ?? '') ||
        (/^-[^=]+=/.test(argument) && !NOT_FOR_ONE_FILE.test(argument) && configArguments([argument]).length === 0),
    );
    return [file, '--runTestsByPath', '--coverage=false', ...others, ...configArguments(this.args)];
  }

  async prepare(testFiles: string[]): ReturnType<Host['prepare']> {
    const setups = [...(await this.configuration.group(testFiles)).keys()];
    if (setups.some(({ choices }) => choices)) {
      const hasSecondRun = setups.some(({ jest }) => jest.some(({ barrelBoost }) => barrelBoost?.fallback));
      return { installed: true, hasSecondRun };
    }
    if (this.args.some((argument) => /^--runner(=|$)/.test(argument)))
      throw new Failure("verify needs --runner to bring barrel-boost in. Name your runner in Jest's configuration.");
    this.install = [`--runner=${OUR_RUNNER}`];
    return { installed: false, hasSecondRun: true };
  }

  async suspects(file: string, { records: { imports } }: { records: ReporterRecords }): Promise<Suspects> {
    const waited = distinctSites(imports.flatMap((record) => record.waited));
    if (waited.length === 0) return this.staticSuspects(file);
    const skipped = [...new Set(imports.flatMap((record) => record.skipped ?? []))];
    return { root: imports[0]?.root ?? '', skipped, imports: waited };
  }

  /** Output that is fixed at compile time leaves no record, so all that the file imports is suspect. */
  private async staticSuspects(file: string): Promise<Suspects> {
    const { project } = openHostPlanner(await this.configuration.setupFor(file), file);
    const starts = [...(project.settings.setupFiles ?? []), file].map((start) => moduleAt(project, start));
    const own = [...new Set(starts.flatMap((start) => closureOf(start)))].filter(({ isInstalled }) => !isInstalled);
    const edges = own
      .flatMap((module) => module.edges)
      .filter(({ target, request }) => target.isBarrel && request.names);
    const behind = new Set(edges.flatMap(({ target }) => closureOf(target)));
    return {
      root: project.settings.root,
      skipped: [...behind].filter(hasOwnCode).map(({ path }) => path),
      imports: edges.map(({ from, request }) => [from.path, request.source]),
      isFixed: true,
    };
  }
}
