import { defaultCacheDirectory } from '../../cache/disk';
import { FactsStore } from '../../facts/store';
import { isCode, isInstalled } from '../../files/paths';
import { remember } from '../../files/remember';
import { Snapshot } from '../../files/snapshot';
import { moduleAt } from '../../graph/module';
import { debugImport } from '../../messages/debug';
import { noticeFault } from '../../messages/notice';
import type { Plan } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import type { Loading } from '../../plan/rules';
import { planTrim, type Demand, type Trim } from '../../plan/trim';
import { MetroResolver, type ResolveDependency } from '../../resolve/metro';
import { openStore, Workspace } from '../../session/workspace';
import type { Settings } from '../../settings/settings';
import { planFor, predictQueries, toAnswer } from './answers';
import type { Bundler, Marker, Modules, TransformOptions, TransformResult } from './metro-types';
import { OptionsKey } from './options-key';
import { keyOf, reportOf, withOrders, type Answers, type Report, type Setup } from './protocol';
import type { Release } from './release';
import type { Decided } from './summary';
import { watchFiles, type FileChanges } from './watch';

/** What one bundle is built for. */
export interface Target {
  /** Equal for bundles that resolve alike. */
  id: string;
  resolve: ResolveDependency;
  /** `inlineRequires` has a block list. */
  inlinesSomeFiles: boolean;
  /** It holds server components. */
  isServer: boolean;
  /** Set for a release build. */
  release?: Release;
}

/** One file in one kind of bundle. */
interface Job {
  file: string;
  options: TransformOptions;
  target: Target;
}

interface Served extends Job {
  report: Report;
  answers: string;
  plans: Plan[];
  isTrimmed: boolean;
}

/** Plans for one running Metro, in its main process, and keeps its dev server's modules up to date. */
export class Coordinator {
  private readonly cacheDirectory: string;
  private readonly store: FactsStore;
  private readonly workspaces = new Map<string, Workspace>();
  /** For each target, the setup of its first file. The others are expected to have the same. */
  private readonly usualSetups = new WeakMap<Target, Setup>();
  /** What each module that Metro holds was made with, by its kind of bundle and then by its path. */
  private readonly served = new Map<string, Map<string, Served>>();
  private readonly bundles = new WeakMap<Target, Map<string, Served>>();
  private readonly key: OptionsKey;

  constructor(
    private readonly bundler: Bundler,
    private readonly root: string,
    marker: Marker,
  ) {
    this.key = new OptionsKey(bundler, root, marker);
    this.cacheDirectory = defaultCacheDirectory(root);
    this.store = openStore({ root, cacheDirectory: this.cacheDirectory });
    this.store.forgetPackages();
    watchFiles(bundler.getWatcher(), (changes) => this.findOutdated(changes));
  }

  transform(file: string, options: TransformOptions, target: Target): Promise<TransformResult> {
    const { results, trims } = target.release ?? {};
    const trim = trims?.get(file);
    const anew = (): Promise<TransformResult> => this.transformAnew({ file, options, target }, trim);
    return results ? remember(results, JSON.stringify([file, trim]), anew) : anew();
  }

  planTrim(target: Target, file: string, demand: Demand): Trim | undefined {
    const served = this.bundles.get(target)?.get(file);
    if (!served) return undefined;
    const { setup } = served.report;
    const planner = this.plannerFor(target, setup);
    try {
      return planTrim(planner, moduleAt(planner.project, file), demand, loadingOf(served, setup).kind === 'in-order');
    } catch (error) {
      noticeFault('a barrel stays whole', error, this.cacheDirectory);
      return undefined;
    }
  }

  /** What was decided for each of a bundle's modules. */
  decisionsOf(target: Target, modules: Modules): Decided[] {
    return [...(this.bundles.get(target)?.values() ?? [])]
      .filter(({ file }) => modules.has(file))
      .map(({ file, report: { setup, queries }, plans, isTrimmed }) => ({
        importer: moduleAt(this.plannerFor(target, setup).project, file),
        queries,
        plans,
        isTrimmed,
      }));
  }

  /** Transforms with the answers that the file is expected to need, and again if it turns out to need others. */
  private async transformAnew(job: Job, trim: Trim | undefined): Promise<TransformResult> {
    const { file, options, target } = job;
    for (let given = this.guess(job); ;) {
      const key = this.key.value;
      const result = await this.bundler.transformFile(file, withOrders(options, { key, answers: given, trim }));
      const report = reportOf(result);
      if (!report) return result;
      if (report.setup.hasEntry) await this.key.addBabelOptions(file, options);
      if (key !== this.key.value) continue;
      if (!this.usualSetups.has(target)) this.usualSetups.set(target, report.setup);
      const { plans, answers: needed } = this.answer(job, report, true);
      const isSame = (key: string): boolean => JSON.stringify(given[key]) === JSON.stringify(needed[key]);
      if (report.queries.map(keyOf).every(isSame)) {
        this.noteServed({ ...job, report, plans, answers: JSON.stringify(needed), isTrimmed: !!trim });
        this.store.save(false);
        return result;
      }
      // Earlier answers are carried along, so that this ends even if a plugin makes the queries differ each time.
      given = Object.fromEntries(
        Object.entries({ ...given, ...needed }).filter(
          ([key]) => key in needed || !report.queries.some((query) => keyOf(query) === key),
        ),
      );
    }
  }

  private noteServed(served: Served): void {
    const { file, options, target } = served;
    const key = JSON.stringify([target.id, options]);
    remember(this.served, key, () => new Map()).set(file, served);
    remember(this.bundles, target, () => new Map()).set(file, served);
  }

  private guess(job: Job): Answers {
    const setup = this.usualSetups.get(job.target);
    // Few installed files import a barrel: a second transform for those costs less than parsing them all here.
    if (!setup || isInstalled(job.file)) return {};
    const module = moduleAt(this.plannerFor(job.target, setup).project, job.file);
    const report = { setup, queries: predictQueries(module, !!job.options.inlineRequires) };
    return this.answer(job, report, false).answers;
  }

  private answer(job: Job, { setup, queries }: Report, isLogged: boolean): { plans: Plan[]; answers: Answers } {
    const planner = this.plannerFor(job.target, setup);
    const answers: Answers = {};
    const plans = queries.map((query) => {
      const plan = planFor(planner, job.file, query, loadingOf(job, setup));
      if (isLogged) debugImport(planner, job.file, query, plan);
      if (plan.kind === 'direct') answers[keyOf(query)] = toAnswer(planner, plan);
      return plan;
    });
    return { plans, answers };
  }

  private plannerFor(target: Target, { choices, compilation }: Setup): Planner {
    const key = JSON.stringify([target.id, target.isServer, choices, compilation]);
    return remember(this.workspaces, key, () => {
      const { root, cacheDirectory } = this;
      const idleDirectives = target.isServer ? [] : ['use client'];
      const settings: Settings = {
        root,
        cacheDirectory,
        mocks: 'none',
        choices,
        compilation,
        idleDirectives,
        transforms: [['', true]],
      };
      return new Workspace(settings, (files) => new MetroResolver(files, target.resolve));
    }).planner;
  }

  /** The files whose rewrite is no longer the one that Metro holds. */
  private findOutdated({ edited, hasOthers }: FileChanges): string[] {
    const all = [...this.served.values()].flatMap((byFile) => [...byFile.values()]);
    // Any edit may add a reader, and a graph that is updated is not trimmed again.
    const trimmed = all.filter(({ isTrimmed }) => isTrimmed);
    for (const { target } of trimmed) target.release?.trims.clear();
    const outdated = new Set(trimmed.map(({ file }) => file));
    if (!hasOthers && edited.every((file) => this.hasSameFacts(file))) return [...outdated];
    this.workspaces.clear();
    this.store.forgetPackages();
    const files = new Snapshot();
    for (const served of all) {
      const { file, report, answers } = served;
      if (!files.isFile(file)) for (const byFile of this.served.values()) byFile.delete(file);
      else if (JSON.stringify(this.answer(served, report, false).answers) !== answers) outdated.add(file);
    }
    return [...outdated].filter((file) => files.isFile(file));
  }

  /** Most edits change no import, export or effect, and so no plan. */
  private hasSameFacts(file: string): boolean {
    if (isInstalled(file) || file.endsWith('.json')) return false;
    if (!isCode(file)) return true;
    const known = [...this.workspaces.values()].map(({ planner }) => moduleAt(planner.project, file).facts);
    const current = JSON.stringify(this.store.getChecked(file, new Snapshot()));
    return known.every((facts) => JSON.stringify(facts) === current);
  }
}

function loadingOf({ options, target }: Job, { compilation, reordersImports }: Setup): Loading {
  if (target.inlinesSomeFiles || reordersImports) return { kind: 'unknown' };
  if (!options.inlineRequires) return { kind: 'in-order' };
  const isUsualOutput = compilation.toCommonJs && !compilation.copiesReexports && !compilation.nodeInterop;
  return isUsualOutput ? { kind: 'inline', except: options.nonInlinedRequires ?? [] } : { kind: 'unknown' };
}
