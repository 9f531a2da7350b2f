import { defaultCacheDirectory } from '../../cache/disk';
import { FactsStore } from '../../facts/store';
import { isCode, isInstalled } from '../../files/paths';
import { Snapshot } from '../../files/snapshot';
import type { Planner } from '../../plan/planner';
import { MetroResolver } from '../../resolve/metro';
import type { Settings } from '../../settings/settings';
import { debugImport } from '../debug';
import { openStore } from '../process-cache';
import { Workspace } from '../workspace';
import { decide, type Loading } from './decide';
import type { Bundler, ResolveDependency, TransformOptions, TransformResult } from './metro-types';
import { predictQueries } from './predict';
import { keyOf, reportOf, withAnswers, type Answers, type Report, type Setup } from './protocol';
import { watchFiles, type FileChanges } from './watch';

/** What one bundle is built for. */
export interface Target {
  /** Equal for bundles that resolve alike. */
  id: string;
  resolve: ResolveDependency;
  /** `inlineRequires` has a block list. */
  inlinesSomeFiles: boolean;
}

/** One file in one kind of bundle. */
interface Job {
  file: string;
  options: TransformOptions;
  target: Target;
}

/** A `resolveRequest` can change in ways that no key shows, so what Metro resolved is never stored. */
class StoreWithoutLinks extends FactsStore {
  override link(...[, , , resolve]: Parameters<FactsStore['link']>): string | undefined {
    return resolve();
  }
}

/** Plans for one running Metro, in its main process, and keeps its dev server's modules up to date. */
export class Coordinator {
  private readonly cacheDirectory: string;
  private readonly store: FactsStore;
  private readonly workspaces = new Map<string, Workspace>();
  /** For each target, the setup of its first file. The others are expected to have the same. */
  private readonly usualSetups = new WeakMap<Target, Setup>();
  /** What each module that Metro holds was made with. */
  private readonly served = new Map<string, Job & { report: Report; answers: string }>();

  constructor(
    private readonly bundler: Bundler,
    private readonly root: string,
  ) {
    this.cacheDirectory = defaultCacheDirectory(root);
    this.store = openStore({ root, cacheDirectory: this.cacheDirectory }, StoreWithoutLinks);
    this.store.forgetPackages();
    watchFiles(bundler.getWatcher(), (changes) => this.findOutdated(changes));
  }

  /** Transforms with the answers that the file is expected to need, and again if it turns out to need others. */
  async transform(file: string, options: TransformOptions, target: Target): Promise<TransformResult> {
    const job = { file, options, target };
    for (let given = this.guess(job); ;) {
      const result = await this.bundler.transformFile(file, withAnswers(options, given));
      const report = reportOf(result);
      if (!report) return result;
      if (!this.usualSetups.has(target)) this.usualSetups.set(target, report.setup);
      const needed = this.answer(job, report, true);
      const isSame = (key: string): boolean => JSON.stringify(given[key]) === JSON.stringify(needed[key]);
      if (report.queries.map(keyOf).every(isSame)) {
        this.served.set(JSON.stringify([file, options, target]), { ...job, report, answers: JSON.stringify(needed) });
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

  private guess(job: Job): Answers {
    const setup = this.usualSetups.get(job.target);
    // Few installed files import a barrel: a second transform for those costs less than parsing them all here.
    if (!setup || isInstalled(job.file)) return {};
    const module = this.plannerFor(job.target, setup).project.module(job.file);
    return this.answer(job, { setup, queries: predictQueries(module, !!job.options.inlineRequires) }, false);
  }

  private answer(job: Job, { setup, queries }: Report, isLogged: boolean): Answers {
    const planner = this.plannerFor(job.target, setup);
    const loading = loadingOf(job, setup);
    const answers: Answers = {};
    for (const query of queries) {
      const { plan, answer } = decide(planner, job.file, query, loading);
      if (isLogged) debugImport(planner, job.file, query, plan);
      if (answer) answers[keyOf(query)] = answer;
    }
    return answers;
  }

  private plannerFor(target: Target, { choices, compilation }: Setup): Planner {
    const key = JSON.stringify([target.id, choices, compilation]);
    let workspace = this.workspaces.get(key);
    if (!workspace) {
      const { root, cacheDirectory } = this;
      const transforms: Settings['transforms'] = [['', true]];
      const settings: Settings = { root, cacheDirectory, mocks: 'none', choices, compilation, transforms };
      workspace = new Workspace(settings, (files) => new MetroResolver(files, target.resolve), this.store);
      this.workspaces.set(key, workspace);
    }
    return workspace.planner;
  }

  /** The files whose rewrite is no longer the one that Metro holds. */
  private findOutdated({ edited, hasOthers }: FileChanges): string[] {
    if (!hasOthers && edited.every((file) => this.hasSameFacts(file))) return [];
    this.workspaces.clear();
    this.store.forgetPackages();
    const files = new Snapshot();
    const outdated = new Set<string>();
    for (const [key, served] of this.served) {
      if (!files.isFile(served.file)) this.served.delete(key);
      else if (JSON.stringify(this.answer(served, served.report, false)) !== served.answers) {
        outdated.add(served.file);
      }
    }
    return [...outdated];
  }

  /** Most edits change no import, export or effect, and so no plan. */
  private hasSameFacts(file: string): boolean {
    if (isInstalled(file) || file.endsWith('.json')) return false;
    if (!isCode(file)) return true;
    const known = [...this.workspaces.values()].map(({ planner }) => planner.project.module(file).facts);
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
