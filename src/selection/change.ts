import { remember } from '../files/remember';
import { changesOf, ownEffectOf } from '../graph/effects';
import { moduleAt, type Module } from '../graph/module';
import { Earlier } from './earlier';
import type { EarlierText } from './git';
import type { ImportGraph } from './import-graph';
import { Mocks } from './mocks';
import { whyItIsAskedFor, whyItRuns, whyNotPure } from './on-time';
import { Readers } from './readers';
import { mayDepend, type ChainStep, type Reason } from './reason';

/** The changed modules of a graph, and whether they can reach a test file: from the source, or from its last run. */
export class Change {
  readonly readers: Readers;
  readonly mocks: Mocks;
  private readonly changed: Set<Module>;
  /** The modules that may load a changed one, and the changed ones themselves. */
  private readonly loaders: Set<Module>;
  private readonly loadersByModule = new Map<Module, Set<Module>>();
  /** The answers of `whyItRuns`. */
  private readonly causes = new Map<Module, string | undefined>();
  private knownEarlier?: Earlier;
  private knownUnreadDependents?: Map<Module, Reason>;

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
   * The modules that may now load differently: the changed ones, and those that may run changed code as they load.
   *
   *     export const unit = scale(1);   // a suspect if `scale` leads to a changed file
   *
   * `runs` leads from each test file with a current record to what it ran, none of which has changed. A module among those
   * has loaded without running changed code, and is no suspect. But that proves nothing if the test mocked `scale`.
   */
  suspects(runs: Map<Module, Set<Module>>): Module[] {
    const mocksReader = (test: Module): boolean => [...this.mocks.of(test)].some((mock) => this.readers.has(mock));
    const unmockedRuns = [...runs].filter(([test]) => !mocksReader(test));
    return [...this.readers.atLoad].filter((module) => !unmockedRuns.some(([, ran]) => ran.has(module)));
  }

  /** What the changed modules load and did not before. */
  newImports(): Module[] {
    return [...this.changed].flatMap((module) => this.earlier.newImportsOf(module));
  }

  /** Whether a test file or a set-up file may load a changed module. */
  isLoadedBy(test: Module): boolean {
    return this.startsOf(test).some((start) => this.loaders.has(start));
  }

  /** Whether one of `starts` may load `module`, however indirectly. */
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

  /** Why a test file without a current record must run. Undefined if the source shows that the change does not reach it. */
  judgeBySource(test: Module): Reason | undefined {
    const chain = this.chainOf(test);
    if (chain.length > 0) return { kind: 'reads', chain };
    // Any chain that is left ends at a module with something like `require(name)`, which may load a changed file.
    for (const start of this.startsOf(test)) {
      const way = this.readers.chainFrom(start);
      const last = way.at(-1);
      if (last) return mayDepend(last.file, 'may load files that it does not name', way);
    }
    const reasons = this.startsOf(test).map((start) => this.unreadDependents.get(start));
    return reasons.find(Boolean) ?? this.findMockInUse(test, this.startsOf(test), this.atLoadThenAndNow());
  }

  /**
   * Why a test file with a current record must run. All that it `ran` is unchanged, so it would do the same again, unless a
   * suspect that waited then would now load, or would use one of the test's mocks. Undefined if none would.
   */
  judgeByRun(test: Module, ran: Set<Module>, suspects: Module[]): Reason | undefined {
    const waited = suspects.filter((module) => !ran.has(module));
    for (const module of waited) {
      const cause = remember(this.causes, module, () => whyItRuns(this.graph, module));
      if (!cause || this.changesOnlyWhatWaits(module, ran) || !this.mayLoad(ran, module)) continue;
      return mayDepend(module.path, cause, this.readers.chainFrom(module));
    }
    return this.findMockInUse(test, ran, waited);
  }

  private get unreadDependents(): Map<Module, Reason> {
    this.knownUnreadDependents ??= this.findUnreadDependents();
    return this.knownUnreadDependents;
  }

  private startsOf(test: Module): Module[] {
    return [test, ...this.setups];
  }

  private endsAtChange(chain: ChainStep[]): boolean {
    const last = chain.at(-1);
    return !!last && this.changed.has(moduleAt(this.graph.project, last.file));
  }

  /**
   * Whether a module's only effect is to change objects of modules that the test never ran, so that the test cannot see it.
   *
   *     import { Card } from './card';
   *     Card.Header = Header;   // seen only by a test that runs card.js
   */
  private changesOnlyWhatWaits(module: Module, ran: Set<Module>): boolean {
    const targets = Object.keys(changesOf(module)).map((file) => moduleAt(module.project, file));
    return targets.length > 0 && !ownEffectOf(module) && targets.every((target) => target.isOwn && !ran.has(target));
  }

  /**
   * The modules that may depend on the change though they read none of its names, each with the reason. They are those that
   * load a reader which matters just by loading:
   *
   *     import { chart } from './chart';   // changed
   *     globalThis.draw = () => chart();   // any test that loads this file may call `draw`
   */
  private findUnreadDependents(): Map<Module, Reason> {
    const dependents = new Map<Module, Reason>();
    for (const reader of this.readers.all) {
      if (dependents.has(reader)) continue;
      const cause = this.whyLoadingMatters(reader);
      if (!cause) continue;
      const reason = mayDepend(reader.path, cause, this.readers.chainFrom(reader));
      const loaders = new Set([reader]);
      for (const loader of loaders) {
        dependents.set(loader, reason);
        for (const { from } of this.graph.linksTo(loader)) if (!dependents.has(from)) loaders.add(from);
      }
    }
    return dependents;
  }

  /** Why a test that only loads a reader may notice the change, by what the reader does now or did before. */
  private whyLoadingMatters(reader: Module): string | undefined {
    const now = whyNotPure(reader) ?? whyItIsAskedFor(this.graph, reader);
    if (now || !this.readers.atLoad.has(reader)) return now;
    if (whyNotPure(this.earlier.versionOf(reader))) return 'may have had an effect before the change';
    return this.changed.has(reader) ? this.earlier.compare(reader) : undefined;
  }

  /** The modules that may run changed code as they load, each as it is and as it was before the change. */
  private atLoadThenAndNow(): Module[] {
    return [...new Set([...this.readers.atLoad].flatMap((module) => [module, this.earlier.versionOf(module)]))];
  }

  /** A reason to run `test`, if `starts` may load one of `versions` that uses a mock of the test's as it loads. */
  private findMockInUse(test: Module, starts: Iterable<Module>, versions: Module[]): Reason | undefined {
    for (const version of versions) {
      const module = moduleAt(this.graph.project, version.path);
      if (!this.mocks.areUsedBy(version, test) || !this.mayLoad(starts, module)) continue;
      return mayDepend(module.path, 'uses what this test may mock, as it loads', this.readers.chainFrom(module));
    }
    return undefined;
  }
}
