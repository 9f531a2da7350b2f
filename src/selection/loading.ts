import { effectOf } from '../core/graph/effects';
import { load } from '../core/graph/loading/load';
import { moduleAt, type Module } from '../core/graph/module';
import { timingOf } from '../core/graph/timing';
import { verdictOf } from '../core/graph/verdict';
import type { Change } from './change';
import { mayHandOnFunction } from './compare-texts';
import { hasPureMark, whyNotPure } from './purity';
import { mayDepend, type ReasonToRun } from './reason';
import { hasMissingImport } from './unlisted';

/** What a change may do to the loading of modules, in the test files of one environment. */
export class LoadingChanges {
  /**
   * The modules that may now fail to load. Most cannot, but we do not see into every call:
   *
   *     export const sizes = mapValues(steps, scale);   // a suspect if `scale` leads to a changed file
   */
  readonly suspects: Module[];
  /** Those of them whose top level is seen to compute something else. */
  readonly recomputed: Module[];
  /** Those, and the ones with other imports or exports. They may load in one test file, and fail in another. */
  readonly altered: Module[];
  /** Those that are pure now, and may not have been. */
  readonly withLostEffects: Module[];
  /** From each module whose loading a test may notice without reading it to the end of a sentence about it. */
  private readonly noticeable = new Map<Module, string>();

  /** `runs` leads from each test file with a current record to what it ran. */
  constructor(
    private readonly change: Change,
    tests: Set<Module>,
    runs: Map<Module, Set<Module>>,
  ) {
    const { graph, changed, earlier, readers, order, mocks } = change;
    // A module that ran where no changed file did has loaded without one. But that proves nothing if the test mocked it.
    const proofs = [...runs].filter(
      ([test, ran]) => !changed.some((one) => ran.has(one)) && ![...mocks.of(test)].some((mock) => readers.has(mock)),
    );
    const isNoTest = (module: Module): boolean => !tests.has(module) || graph.linksTo(module).length > 0;
    const isInDoubt = (module: Module): boolean => isNoTest(module) && !proofs.some(([, ran]) => ran.has(module));
    const atLoad = [...readers.atLoad].filter(isInDoubt);

    this.recomputed = [...readers.atLoadAfter(atLoad.filter((module) => this.runsOtherCode(module)))].filter(isInDoubt);
    const relinked = [...order.rewired, ...order.newImports, ...change.withOtherExports, ...readers.redirected];
    this.altered = [...new Set([...this.recomputed, ...relinked.filter(isNoTest)])];
    // Git lists a renamed file as a new one, and its importers may still have the old name.
    const mayBeRenamed = earlier.added.size + earlier.unknown.size > 0;
    const broken = mayBeRenamed ? graph.usingAnyFile.filter(hasMissingImport).filter(isNoTest) : [];
    this.suspects = [...new Set([...this.altered, ...atLoad, ...broken])];

    for (const module of new Set([...changed.filter(isNoTest), ...this.recomputed])) {
      const cause = this.whyItIsNoticeable(module);
      if (cause) this.noticeable.set(module, cause);
    }
    const hadEffect = (module: Module): boolean =>
      !this.noticeable.has(module) && !!whyNotPure(earlier.versionOf(module));
    this.withLostEffects = this.recomputed.filter(hadEffect);
  }

  /** Why a test file may miss a side effect that it met before. */
  whyItMayMiss(test: Module, ran?: Set<Module>): ReasonToRun | undefined {
    const lost = this.withLostEffects.find((module) => this.change.mayLoad(ran ?? this.change.startsOf(test), module));
    return lost && mayDepend(lost.path, 'may have had a side effect before the change');
  }

  /**
   * Why a test file may meet other side effects than before. Any module that it loads may rest on those, read or not, so
   * no other test file can be its witness. `ran` is what it ran, if it has a current record.
   */
  whyItDiffersFor(test: Module, ran?: Set<Module>): ReasonToRun | undefined {
    const { change } = this;
    const starts = change.startsOf(test);
    const mayLoad = (module: Module): boolean => change.mayLoad(ran ?? starts, module);
    for (const [module, cause] of this.noticeable) {
      if (mayLoad(module)) return mayDepend(module.path, cause, change.readers.chainFrom(module));
    }
    const rewired = change.order.rewired.filter(mayLoad);
    if (!rewired[0] || !change.order.differsFor([...change.setups, test], change.mocks.of(test), rewired))
      return undefined;
    return mayDepend(rewired[0].path, 'has changed an import that may lead to a side effect or a cycle');
  }

  /** Whether a module's top level has changed, or calls a function of a changed file. */
  private runsOtherCode(module: Module): boolean {
    const { changed, earlier, graph } = this.change;
    const hasOtherCode = (one: Module): boolean => changed.includes(one) && earlier.extentOf(one) !== 're-exports';
    if (changed.includes(module) ? earlier.extentOf(module) === 'top level' : hasPureMark(module, module.path))
      return true;
    return (
      !!module.facts.runsCode && load(module).conduct.runs.some((file) => hasOtherCode(moduleAt(graph.project, file)))
    );
  }

  private whyItIsNoticeable(module: Module): string | undefined {
    const { earlier, graph } = this.change;
    if (earlier.hidesAnother(module)) return 'is new, and may hide another file';
    if (earlier.unknown.has(module) && module.isBarrel) return 'is a barrel that has changed';
    if (this.recomputed.includes(module)) return whyNotPure(module) ?? timingOf(module);
    // Under `"sideEffects": false` no run has met what `register(handler)` registers, so no record can tell of it.
    const isSkipped = verdictOf(module).kind === 'effect' && !effectOf(moduleAt(graph.given, module.path));
    const { path, project } = module;
    return isSkipped && mayHandOnFunction(project.files.textOrEmpty(path), path) ? whyNotPure(module) : undefined;
  }
}
