import { closureOf } from '../../graph/closure';
import { moduleAt } from '../../graph/module';
import { patternFor, type Overrides } from '../../hosts/jest/overrides';
import { distinctSites, type ImportSite, type TestRecord } from '../../hosts/jest/reporter/records';
import { hasOwnCode } from '../../hosts/jest/reporter/tally';
import { showFrom, type ShowPath } from '../../messages/describe';
import type { Configuration } from '../project/configuration';
import { openHostPlanner } from '../project/host-planner';
import { readImports } from '../project/source-imports';
import { bisect } from './bisect';
import { compare } from './compare';
import type { JestRunner } from './jest-runner';

export type Cause =
  | { kind: 'modules'; modules: string[]; options: { sideEffects: string[] } }
  | {
      kind: 'imports';
      imports: { file: string; line?: number; source: string }[];
      options: { importIgnorePatterns: string[] };
    }
  /** Run alone, the file gives the same results both ways. */
  | { kind: 'unstable' }
  | { kind: 'unknown' };

/** What the rewrite may have changed for one test file. */
interface Suspects {
  root: string;
  skipped: string[];
  rewritten: ImportSite[];
}

/** Finds why a test file differs, by running it alone with parts of the rewrite undone. */
export class Diagnosis {
  /** The cures so far. One cause often breaks many files. */
  private readonly known: { overrides: Overrides; cause: Cause }[] = [];

  constructor(
    private readonly runner: JestRunner,
    private readonly configuration: Configuration,
    private readonly show: ShowPath,
  ) {}

  async of(file: string): Promise<Cause> {
    let runs = 0;
    const run = (overrides: Overrides): ReturnType<JestRunner['runFile']> =>
      this.runner.runFile(file, overrides, `Tracing ${this.show(file)}, run ${++runs}`);
    const plain = (await run({ isOff: true })).files.get(file);
    const cures = async (overrides: Overrides): Promise<boolean> =>
      compare(plain, (await run(overrides)).files.get(file)).length === 0;
    const boosted = await run({});
    if (compare(plain, boosted.files.get(file)).length === 0) return { kind: 'unstable' };
    for (const { overrides, cause } of this.known) if (await cures(overrides)) return cause;

    const found = await this.search(file, boosted.records, cures);
    if (!found) return { kind: 'unknown' };
    // Halving finds a culprit for a flaky test too, but then the answers do not repeat.
    if (!(await cures(found.overrides)) || (await cures({}))) return { kind: 'unstable' };
    this.known.push(found);
    return found.cause;
  }

  private async search(
    file: string,
    records: TestRecord[],
    cures: (overrides: Overrides) => Promise<boolean>,
  ): Promise<{ overrides: Overrides; cause: Cause } | undefined> {
    const isRecorded = records.some(({ rewritten }) => rewritten.length > 0);
    const { root, skipped, rewritten } = isRecorded ? recordedSuspects(records) : await this.staticSuspects(file);
    const globsOf = (files: string[]): string[] => files.map((skippedFile) => globFor(root, skippedFile));
    const modules = await bisect(skipped, (some) => cures({ sideEffects: globsOf(some) }));
    if (modules) {
      const options = { sideEffects: globsOf(modules) };
      return { overrides: options, cause: { kind: 'modules', modules: modules.map(this.show), options } };
    }
    const kept = await bisect(rewritten, (some) => cures({ kept: some, isCold: !isRecorded }));
    if (!kept) return undefined;
    // Fixed output keeps an import by its path, so each import of that path is as likely.
    const sites = isRecorded ? kept : rewritten.filter(([, source]) => kept.some(([, other]) => other === source));
    const imports = [];
    for (const [importer, source] of sites) {
      imports.push({ file: this.show(importer), line: await this.lineOf(importer, source), source });
    }
    const importIgnorePatterns = [...new Set(kept.map(([, source]) => patternFor(source)))];
    return {
      overrides: { kept, isCold: !isRecorded },
      cause: { kind: 'imports', imports, options: { importIgnorePatterns } },
    };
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
      rewritten: edges.map(({ from, request }) => [from.path, request.source]),
    };
  }

  private async lineOf(file: string, source: string): Promise<number | undefined> {
    const { project } = openHostPlanner(await this.configuration.setupFor(file), file);
    const module = moduleAt(project, file);
    if (module.facts.format === 'broken' || module.facts.format === 'opaque') return undefined;
    return readImports(module, project.files.text(file)).imports.find(({ query }) => query.source === source)?.line;
  }
}

function recordedSuspects(records: TestRecord[]): Suspects {
  return {
    root: records[0]?.root ?? '',
    skipped: [...new Set(records.flatMap(({ skipped = [] }) => skipped))],
    rewritten: distinctSites(records.flatMap(({ rewritten }) => rewritten)),
  };
}

/** A glob that matches one file. Without a slash it would match at any depth. */
function globFor(root: string, file: string): string {
  const glob = showFrom(root)(file).replace(/[\\*?[\]{}()!+@|"^$]/g, '\\$&');
  return glob.includes('/') ? glob : `./${glob}`;
}
