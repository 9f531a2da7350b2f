import { hash } from '../../cache/disk';
import { isCode, isInstalled } from '../../files/paths';
import { remember } from '../../files/remember';
import { Snapshot } from '../../files/snapshot';
import { moduleAt } from '../../graph/module';
import type { Query } from '../../plan/plan';
import type { Trim } from '../../plan/trim';
import { Answerer } from './answerer';
import { History, type Outcome } from './history';
import type { Bundler, Marker, TransformOptions, TransformResult } from './metro-types';
import { OptionsKey } from './options-key';
import { loadingOf, Planners, type Transform, type Target } from './planners';
import { predictQueries } from './predict-queries';
import { keyOf, reportOf, withOrders, type Answers, type Setup } from './protocol';
import { Release } from './release';
import type { Served, Transformed } from './served';
import { watchFiles, type FileChanges } from './watch';

/** Plans for one running Metro, in its main process, and keeps its dev server's modules up to date. */
export class Coordinator {
  readonly planners: Planners;
  /** For each target, the setup of its first file. The others are expected to have the same. */
  private readonly usualSetups = new WeakMap<Target, Setup>();
  /** What each module that Metro holds was made with, by its kind of bundle and then by its path. */
  private readonly served = new Map<string, Map<string, Served>>();
  /** The barrels that some graph holds with fewer re-exports. */
  private readonly trimmed = new Set<string>();
  private readonly answerer: Answerer;
  private readonly key: OptionsKey;

  constructor(
    private readonly bundler: Bundler,
    root: string,
    marker: Marker,
  ) {
    this.key = new OptionsKey(bundler, root, marker);
    this.planners = new Planners(root);
    this.answerer = new Answerer(this.planners);
    watchFiles(bundler.getWatcher(), (changes) => this.findOutdated(changes));
  }

  openRelease(entries: string[], options: TransformOptions, target: Target): Release {
    const bundle = JSON.stringify([this.planners.root, entries, options, target.id]);
    return new Release(this.planners, new History(this.planners, target, bundle, this.key.initial));
  }

  async transform(job: Transform, release: Release | undefined): Promise<TransformResult> {
    const anew = (trim?: Trim, history?: History): Promise<Transformed> => this.transformAnew(job, trim, history);
    return release ? release.transform(job.file, anew) : (await anew()).result;
  }

  /** Transforms with the answers that the file is expected to need, and again if it turns out to need others. */
  private async transformAnew(
    job: Transform,
    trim: Trim | undefined,
    history: History | undefined,
  ): Promise<Transformed> {
    const { file, options, target } = job;
    const last = history?.lastOutcome(file, trim);
    const isCurrent = !!history?.isCurrent(file);
    // An installed file seldom needs other answers than last time, and the worker's result for those is in the cache.
    let given = last && (isCurrent || isInstalled(file)) ? last.given : this.guess(job, trim);
    for (;;) {
      const key = this.key.value;
      const ordered = withOrders(options, { key, answers: given, trim });
      const result = await this.bundler.transformFile(file, ordered, undefined, ...job.rest);
      const report = reportOf(result);
      if (!report) return { result };
      if (report.setup.hasEntry) await this.key.addBabelOptions(file, options);
      if (key !== this.key.value) continue;
      if (!this.usualSetups.has(target)) this.usualSetups.set(target, report.setup);

      const questions = hash(JSON.stringify([report.setup, report.queries, loadingOf(job, report.setup)]));
      const finish = (outcome: Outcome): Transformed => {
        history?.noteOutcome(file, trim, report.setup, outcome);
        return { result, served: this.noteServed({ ...job, ...outcome, report, isTrimmed: !!trim }) };
      };
      if (isCurrent && last?.questions === questions && last.given === given) return finish(last);
      const { answers: needed, passed } = this.answerer.answer(job, report, true);
      if (areSameFor(report.queries, given, needed)) {
        this.planners.store.save(false);
        return finish({ given, questions, passed });
      }
      // Earlier answers are carried along, so that this ends even if a plugin makes the queries differ each time.
      const asked = new Set(report.queries.map(keyOf));
      given = { ...Object.fromEntries(Object.entries(given).filter(([query]) => !asked.has(query))), ...needed };
    }
  }

  private noteServed(served: Served): Served {
    const key = JSON.stringify([served.target.id, served.options]);
    remember(this.served, key, () => new Map()).set(served.file, served);
    if (served.isTrimmed) this.trimmed.add(served.file);
    return served;
  }

  private guess(job: Transform, trim: Trim | undefined): Answers {
    const setup = this.usualSetups.get(job.target);
    if (!setup) return {};
    try {
      const module = moduleAt(this.planners.plannerFor(job.target, setup).project, job.file);
      const queries = predictQueries(module, !!job.options.inlineRequires, trim);
      return this.answerer.answer(job, { setup, queries }, false).answers;
    } catch {
      // A guess only saves a transform. A fault that bears on a real query is reported when that is planned.
      return {};
    }
  }

  /** The files whose rewrite is no longer the one that Metro holds. */
  private findOutdated({ edited, hasOthers }: FileChanges): string[] {
    const all = [...this.served.values()].flatMap((byFile) => [...byFile.values()]);
    // Any edit may add a reader, and a graph that is updated is not trimmed again.
    const outdated = new Set(this.trimmed);
    this.trimmed.clear();
    const mayChangeAll = hasOthers || edited.some((file) => isInstalled(file) || file.endsWith('.json'));
    if (mayChangeAll) this.answerer.forgetAll();
    else if (edited.some(isCode)) this.answerer.forgetOwnCode();
    else return [...outdated];
    const files = new Snapshot();
    for (const served of all) {
      const { file, report, given } = served;
      if (hasOthers && !files.isFile(file)) for (const byFile of this.served.values()) byFile.delete(file);
      else if (!areSameFor(report.queries, given, this.answerer.answer(served, report, false).answers))
        outdated.add(file);
    }
    return [...outdated].filter((file) => files.isFile(file));
  }
}

function areSameFor(queries: Query[], first: Answers, second: Answers): boolean {
  return queries.map(keyOf).every((key) => JSON.stringify(first[key]) === JSON.stringify(second[key]));
}
