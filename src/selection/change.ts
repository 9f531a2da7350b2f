import { remember } from '../core/files/remember';
import { moduleAt, type Module } from '../core/graph/module';
import type { Earlier } from './earlier';
import type { ImportGraph } from './import-graph';
import { ImportOrder } from './import-order';
import { Mocks } from './mocks';
import { whyItIsAskedFor, whyNotPure } from './purity';
import { Readers } from './readers';
import { mayDepend, type Reading, type ReasonToRun } from './reason';

const REDIRECTED = 'imports names that may now lead elsewhere';
const USES_ANY_FILE = 'may use files that it does not import';

/** The changed modules of a graph, and whether they can reach a test file: from the source, or from its last run. */
export class Change {
  readonly readers: Readers;
  readonly mocks: Mocks;
  readonly order: ImportOrder;
  readonly withOtherExports: Set<Module>;
  /** The modules that may load a changed one, and the changed ones themselves. */
  private readonly loaders: Set<Module>;
  private readonly loadersByModule = new Map<Module, Set<Module>>();
  private knownUnreadDependents?: Map<Module, ReasonToRun>;

  constructor(
    readonly graph: ImportGraph,
    readonly changed: Module[],
    readonly setups: Module[],
    readonly earlier: Earlier,
  ) {
    this.loaders = graph.loadersOf(changed);
    this.withOtherExports = earlier.withOtherExports(changed);
    this.readers = new Readers(graph, changed, earlier, this.withOtherExports);
    this.mocks = new Mocks(graph, setups);
    this.order = new ImportOrder(graph, earlier, changed);
  }

  startsOf(test: Module): Module[] {
    return [test, ...this.setups];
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
  readingOf(test: Module): Reading {
    for (const start of this.startsOf(test)) {
      const chain = this.readers.chainFrom(start);
      const end = this.changed.find(({ path }) => path === chain.at(-1)?.file);
      if (end) return { chain, readsPart: chain.at(-2)?.name !== undefined && end.facts.locals.length > 1 };
    }
    return { chain: [] };
  }

  /** Why a test file without a current record must run. Undefined if the source shows that the change does not reach it. */
  judgeBySource(test: Module): ReasonToRun | undefined {
    const reading = this.readingOf(test);
    if (reading.chain.length > 0) return { kind: 'reads', ...reading };
    // Any chain that is left ends at a name that leads elsewhere, or at something like `require(name)`.
    for (const start of this.startsOf(test)) {
      const way = this.readers.chainFrom(start);
      const last = way.at(-1);
      if (!last) continue;
      const isRedirected = this.readers.redirected.has(moduleAt(this.graph.project, last.file));
      return mayDepend(last.file, isRedirected ? REDIRECTED : USES_ANY_FILE, way);
    }
    const reasons = this.startsOf(test).map((start) => this.unreadDependents.get(start));
    return reasons.find(Boolean) ?? this.findMockInUse(test, this.startsOf(test), this.atLoadThenAndNow());
  }

  /**
   * Why a test file with a current record must run. If all that it `ran` is unchanged, and meets the same values, it would
   * do the same again, unless one of the `suspects` that waited then would use one of the test's mocks.
   */
  judgeByRun(test: Module, ran: Set<Module>, suspects: Module[]): ReasonToRun | undefined {
    const { earlier, readers, graph } = this;
    // A barrel with another line is the same to whoever takes only the names that it had.
    const changed = this.changed.find((module) => ran.has(module) && earlier.extentOf(module) !== 're-exports');
    if (changed) return { kind: 'ran', file: changed.path, ...this.readingOf(test) };
    const redirected = [...readers.redirected].find((module) => ran.has(module));
    if (redirected) return mayDepend(redirected.path, REDIRECTED, readers.chainFrom(redirected));
    const unseen = graph.usingAnyFile.find((module) => ran.has(module));
    if (unseen && [...this.withOtherExports].some((module) => ran.has(module)))
      return mayDepend(unseen.path, USES_ANY_FILE);
    return this.findMockInUse(
      test,
      ran,
      suspects.filter((module) => module.isOwn && !ran.has(module)),
    );
  }

  private get unreadDependents(): Map<Module, ReasonToRun> {
    this.knownUnreadDependents ??= this.findUnreadDependents();
    return this.knownUnreadDependents;
  }

  /**
   * The modules that may depend on the change though they read none of its names, each with the reason. They are those that
   * load a reader which matters just by loading:
   *
   *     import { chart } from './chart';   // changed
   *     globalThis.draw = () => chart();   // any test that loads this file may call `draw`
   */
  private findUnreadDependents(): Map<Module, ReasonToRun> {
    const dependents = new Map<Module, ReasonToRun>();
    for (const reader of this.readers.all) {
      if (dependents.has(reader) || !reader.isOwn) continue;
      const cause = whyNotPure(reader) ?? whyItIsAskedFor(this.graph, reader);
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

  /** The modules that may run changed code as they load, each as it is and as it was before the change. */
  private atLoadThenAndNow(): Module[] {
    return [
      ...new Set(
        [...this.readers.atLoad]
          .filter(({ isOwn }) => isOwn)
          .flatMap((module) => [module, this.earlier.versionOf(module)]),
      ),
    ];
  }

  /** A reason to run `test`, if `starts` may load one of `versions` that uses a mock of the test's as it loads. */
  private findMockInUse(test: Module, starts: Iterable<Module>, versions: Module[]): ReasonToRun | undefined {
    for (const version of versions) {
      const module = moduleAt(this.graph.project, version.path);
      if (!this.mocks.areUsedBy(version, test) || !this.mayLoad(starts, module)) continue;
      return mayDepend(module.path, 'uses what this test may mock, as it loads', this.readers.chainFrom(module));
    }
    return undefined;
  }
}
