import { patternFor, type Overrides } from '../../jest/overrides';
import { showFrom, type ShowPath } from '../../core/messages/describe';
import { Snapshot } from '../../core/files/snapshot';
import { importsInText } from '../project/imports-in-text';
import { bisect } from './bisect';
import { compare } from './compare';
import type { Suspects } from './host';
import type { TimedRun, TestRunner } from './test-runner';

export type FailureCause =
  /** Loading these skipped modules cures it. */
  | { kind: 'modules'; modules: string[]; options: { sideEffects: string[] } }
  /** Loading these imports as written cures it. */
  | {
      kind: 'imports';
      imports: { file: string; line?: number; source: string }[];
      options: { importIgnorePatterns: string[] };
    }
  /** The file does not differ each time: run alone it gives the same results both ways, or its plain runs differ. */
  | { kind: 'unstable' }
  /** Nothing that was tried cures it. */
  | { kind: 'unknown' };

/** A sentence for each module that threw when it was loaded lazily, in one test file. */
export function lateErrorsOf(file: string, { records }: TimedRun): string[] {
  return records.runs.filter(({ testPath }) => testPath === file).flatMap((run) => run.lateErrors);
}

/** Why the wrapper would discard a file's first run even if its tests pass. */
export function reasonsToDiscard(file: string, plain: TimedRun, boosted: TimedRun): string[] {
  const unchecked = ({ uncheckedSnapshots }: TimedRun): number => uncheckedSnapshots.get(file) ?? 0;
  const vanished =
    unchecked(boosted) > unchecked(plain) ? ['No test checked a snapshot that a run without barrel-boost checks.'] : [];
  return [...new Set([...lateErrorsOf(file, boosted), ...vanished])];
}

/** Finds why a test file differs or would be run again, by running it alone with some of what waited loaded on time. */
export class Diagnosis {
  /** The cures so far. One cause often breaks many files. */
  private readonly known: { overrides: Overrides; cause: FailureCause }[] = [];

  constructor(
    private readonly runner: TestRunner,
    private readonly show: ShowPath,
  ) {}

  async of(file: string): Promise<FailureCause> {
    const { host } = this.runner;
    let runs = 0;
    const run = (overrides: Overrides): Promise<TimedRun> => {
      runs++;
      return this.runner.watch(host.argumentsFor(file), overrides, `Tracing ${this.show(file)}, run ${runs}`);
    };
    const plain = await run({ isOff: true });
    const isSame = (other: TimedRun): boolean =>
      compare(plain.files.get(file), other.files.get(file)).length === 0 &&
      reasonsToDiscard(file, plain, other).length === 0;
    const cures = async (overrides: Overrides): Promise<boolean> => isSame(await run(overrides));
    const boosted = await run({});
    if (isSame(boosted)) return { kind: 'unstable' };
    for (const { overrides, cause } of this.known) if (await cures(overrides)) return cause;

    const found = await this.search(await host.suspects(file, boosted), cures);
    if (!found) return { kind: 'unknown' };
    // Halving finds a culprit for a flaky test too, but then the answers do not repeat.
    if (!(await cures(found.overrides)) || (await cures({}))) return { kind: 'unstable' };
    this.known.push(found);
    return found.cause;
  }

  /** Looks among the skipped modules, and then among the imports. Undefined where loading all of either is no cure. */
  private async search(
    { root, skipped, imports: suspects, isFixed }: Suspects,
    cures: (overrides: Overrides) => Promise<boolean>,
  ): Promise<{ overrides: Overrides; cause: FailureCause } | undefined> {
    const globsOf = (files: string[]): string[] => files.map((skippedFile) => globFor(root, skippedFile));
    const modules = await bisect(skipped, (some) => cures({ sideEffects: globsOf(some) }));
    if (modules) {
      const options = { sideEffects: globsOf(modules) };
      return { overrides: options, cause: { kind: 'modules', modules: modules.map(this.show), options } };
    }
    const kept = await bisect(suspects, (some) => cures({ kept: some, isCold: isFixed }));
    if (!kept) return undefined;
    // Fixed output keeps an import by its path, so each import of that path is as likely.
    const sites = isFixed ? suspects.filter(([, source]) => kept.some(([, other]) => other === source)) : kept;
    const imports = sites.map(([file, source]) => ({ file: this.show(file), line: lineOf(file, source), source }));
    const importIgnorePatterns = [...new Set(kept.map(([, source]) => patternFor(source)))];
    return {
      overrides: { kept, isCold: isFixed },
      cause: { kind: 'imports', imports, options: { importIgnorePatterns } },
    };
  }
}

function lineOf(file: string, source: string): number | undefined {
  const text = new Snapshot().textOrEmpty(file);
  const found = importsInText(text).find((one) => one.source === source);
  return found && text.slice(0, found.start).split('\n').length;
}

/** A glob that matches one file. Without a slash it would match at any depth. */
function globFor(root: string, file: string): string {
  const glob = showFrom(root)(file).replace(/[\\*?[\]{}()!+@|"^$]/g, '\\$&');
  return glob.includes('/') ? glob : `./${glob}`;
}
