import { remember } from '../files/remember';
import { changesOf, ownEffectOf } from '../graph/effects';
import { moduleAt, type Module } from '../graph/module';
import { Earlier } from './earlier';
import type { EarlierText } from './git';
import type { ImportGraph } from './import-graph';
import { Mocks } from './mocks';
import { whyItIsAskedFor, whyItRuns, whyNotPure } from './on-time';
import { Readers } from './readers';
import { doubt, type ChainStep, type Reason } from './reason';

/** The changed modules of a graph, and whether they can reach a test file: from the source, or from its last run. */
export class Change {
  readonly readers: Readers;
  readonly mocks: Mocks;
  private readonly changed: Set<Module>;
  private readonly loaders: Set<Module>;
  private readonly loadersByModule = new Map<Module, Set<Module>>();
  private readonly causes = new Map<Module, string | undefined>();
  private knownEarlier?: Earlier;
  private knownDoubts?: Map<Module, Reason>;

  constructor(
    readonly graph: ImportGraph,
    changed: Module[],
    readonly setups: Module[],
    private readonly earlierText: EarlierText,
  ) {
    this.changed = new Set(changed);
    this.loaders = graph.loadersOf(changed);
    this.readers = new Readers(graph, changed);
    this.mocks = new Mocks(graph, setups);
  }

  /** Git is asked only when this is first needed, which it is not where all records are current. */
  get earlier(): Earlier {
    this.knownEarlier ??= new Earlier(this.graph, [...this.changed], this.earlierText);
    return this.knownEarlier;
  }

  /**
   * The changed modules, and those that may run changed code as they load. `runs` has what some test files ran without
   * running a changed file. That clears each module there, unless a mock may have stood between it and the change.
   */
  suspects(runs: Map<Module, Set<Module>>): Module[] {
    const telling = [...runs].filter(([test]) => ![...this.mocks.of(test)].some((mock) => this.readers.has(mock)));
    return [...this.readers.atLoad].filter((module) => !telling.some(([, ran]) => ran.has(module)));
  }

  /** What the changed modules load and did not before. */
  newImports(): Module[] {
    return [...this.changed].flatMap((module) => this.earlier.newImportsOf(module));
  }

  isLoadedBy(test: Module): boolean {
    return this.startsOf(test).some((start) => this.loaders.has(start));
  }

  mayLoad(starts: Iterable<Module>, module: Module): boolean {
    const loaders = remember(this.loadersByModule, module, () => this.graph.loadersOf([module]));
    for (const start of starts) if (loaders.has(start)) return true;
    return false;
  }

  /** The names that lead from a test file, or from a set-up file, to a changed module. Empty where none do. */
  chainOf(test: Module): ChainStep[] {
    const chains = this.startsOf(test).map((start) => this.readers.chainFrom(start));
    return chains.find((chain) => this.endsAtChange(chain)) ?? [];
  }

  /** For a test file without a current record. */
  judgeBySource(test: Module): Reason | undefined {
    const chain = this.chainOf(test);
    if (chain.length > 0) return { kind: 'reads', chain };
    for (const start of this.startsOf(test)) {
      const way = this.readers.chainFrom(start);
      const open = way.at(-1);
      if (open) return doubt(open.file, 'may load files that it does not name', way);
    }
    this.knownDoubts ??= this.findDoubts();
    const known = this.startsOf(test).map((start) => this.knownDoubts?.get(start));
    return known.find(Boolean) ?? this.findMockInUse(test, this.startsOf(test), this.atLoadThenAndNow());
  }

  /** For a test file that ran `ran`, all unchanged. It runs the same again, unless a module that waited now cannot. */
  judgeByRun(test: Module, ran: Set<Module>, suspects: Module[]): Reason | undefined {
    const waited = suspects.filter((module) => !ran.has(module));
    for (const module of waited) {
      const cause = remember(this.causes, module, () => whyItRuns(this.graph, module));
      if (!cause || this.changesOnlyWhatWaits(module, ran) || !this.mayLoad(ran, module)) continue;
      return doubt(module.path, cause, this.readers.chainFrom(module));
    }
    return this.findMockInUse(test, ran, waited);
  }

  private startsOf(test: Module): Module[] {
    return [test, ...this.setups];
  }

  private endsAtChange(chain: ChainStep[]): boolean {
    const last = chain.at(-1);
    return !!last && this.changed.has(moduleAt(this.graph.project, last.file));
  }

  /** `Card.Header = Header` is seen only by a test that runs Card's module. */
  private changesOnlyWhatWaits(module: Module, ran: Set<Module>): boolean {
    const targets = Object.keys(changesOf(module)).map((file) => moduleAt(module.project, file));
    return targets.length > 0 && !ownEffectOf(module) && targets.every((target) => target.isOwn && !ran.has(target));
  }

  /** From each module to a doubt about a reader that it loads: one that may run, or have run, though nothing reads it. */
  private findDoubts(): Map<Module, Reason> {
    const doubts = new Map<Module, Reason>();
    for (const reader of this.readers.all) {
      const cause = doubts.has(reader) ? undefined : this.whyInDoubt(reader);
      if (!cause) continue;
      const reason = doubt(reader.path, cause, this.readers.chainFrom(reader));
      const loaders = new Set([reader]);
      for (const loader of loaders) {
        doubts.set(loader, reason);
        for (const { from } of this.graph.linksTo(loader)) if (!doubts.has(from)) loaders.add(from);
      }
    }
    return doubts;
  }

  private whyInDoubt(reader: Module): string | undefined {
    const now = whyNotPure(reader) ?? whyItIsAskedFor(this.graph, reader);
    if (now || !this.readers.atLoad.has(reader)) return now;
    if (whyNotPure(this.earlier.versionOf(reader))) return 'may have had an effect before the change';
    return this.changed.has(reader) ? this.earlier.compare(reader) : undefined;
  }

  private atLoadThenAndNow(): Module[] {
    return [...new Set([...this.readers.atLoad].flatMap((module) => [module, this.earlier.versionOf(module)]))];
  }

  private findMockInUse(test: Module, starts: Iterable<Module>, versions: Module[]): Reason | undefined {
    for (const version of versions) {
      const module = moduleAt(this.graph.project, version.path);
      if (!this.mocks.areUsedBy(version, test) || !this.mayLoad(starts, module)) continue;
      return doubt(module.path, 'uses what this test may mock, as it loads', this.readers.chainFrom(module));
    }
    return undefined;
  }
}
