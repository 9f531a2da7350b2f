import { hash } from '../core/cache/disk';
import { isCode, isInstalled } from '../core/files/paths';
import { remember } from '../core/files/remember';
import { Snapshot } from '../core/files/snapshot';
import { moduleAt } from '../core/graph/module';
import type { Query } from '../core/plan/plan';
import type { Trim } from './trim';
import { Answerer } from './answerer';
import { History, type Outcome } from './history';
import type { Bundler, Marker, TransformOptions, TransformResult } from './metro-types';
import { OptionsKey } from './options-key';
import { loadingOf, Planners, type Job, type Target } from './planners';
import { predictQueries } from './predict-queries';
import { queryKey, replyOf, withOrders, type Answers, type Setup } from './protocol';
import { Release } from './release';
import type { Served, Transformed } from './served';
import { watchFiles, type FileChanges } from './watch';

/** Plans for one running Metro, in its main process, and keeps its dev server's modules up to date. */
export class Coordinator {
  readonly planners: Planners;
  /** For each target, the setup of its first file. The others are expected to have the same. */
  private readonly usualSetups = new WeakMap<Target, Setup>();
  /** How each module in Metro's graphs was transformed, by its kind of bundle and then by its path. */
  private readonly served = new Map<string, Map<string, Served>>();
  /** The paths of the barrels that are trimmed in some graph. */
  private readonly trimmed = new Set<string>();
  private readonly answerer: Answerer;
  private readonly optionsKey: OptionsKey;

  constructor(
    private readonly bundler: Bundler,
    root: string,
    marker: Marker,
  ) {
    this.optionsKey = new OptionsKey(bundler, root, marker);
    this.planners = new Planners(root);
    this.answerer = new Answerer(this.planners);
    watchFiles(bundler.getWatcher(), (changes) => this.applyChanges(changes));
  }

  openRelease(entries: string[], options: TransformOptions, target: Target): Release {
    const bundle = JSON.stringify([this.planners.root, entries, options, target.id]);
    return new Release(this.planners, new History(this.planners, target, bundle, this.optionsKey.initial));
  }

  async transform(job: Job, release: Release | undefined): Promise<TransformResult> {
    const anew = (trim?: Trim, history?: History): Promise<Transformed> => this.transformAnew(job, trim, history);
    return release ? release.transform(job.file, anew) : (await anew()).result;
  }

  /**
   * A worker needs a file's answers before it compiles the file, but only compiling shows what the file asks. So this
   * transforms with the answers that the file is expected to need, and again if it turns out to need others.
   */
  private async transformAnew(job: Job, trim: Trim | undefined, history: History | undefined): Promise<Transformed> {
    const { file, options, target } = job;
    const last = history?.lastOutcome(file, trim);
    const isCurrent = !!history?.isCurrent(file);
    // Even after a change, an installed file seldom needs other answers than last time, and Metro has cached the result
    // for those.
    let given = last && (isCurrent || isInstalled(file)) ? last.given : this.guessAnswers(job, trim);
    for (;;) {
      const key = this.optionsKey.value;
      const ordered = withOrders(options, { key, answers: given, trim });
      const result = await this.bundler.transformFile(file, ordered, undefined, ...job.rest);
      const reply = replyOf(result);
      // Babel did not compile the file, as with JSON.
      if (!reply) return { result };
      if (reply.setup.hasBabelEntry) await this.optionsKey.addBabelOptions(file, options);
      // The key has gained the options of the Babel configuration, so this result may be a cached one for other
      // options.
      if (key !== this.optionsKey.value) continue;
      if (!this.usualSetups.has(target)) this.usualSetups.set(target, reply.setup);

      const queriesDigest = hash(JSON.stringify([reply.setup, reply.queries, loadingOf(job, reply.setup)]));
      const finish = (outcome: Outcome): Transformed => {
        history?.noteOutcome(file, trim, reply.setup, outcome);
        return { result, served: this.noteServed({ ...job, ...outcome, reply, isTrimmed: !!trim }) };
      };
      if (isCurrent && last?.queriesDigest === queriesDigest && last.given === given) return finish(last);
      const { answers: needed, passed } = this.answerer.answer(job, reply, true);
      if (areSameFor(reply.queries, given, needed)) {
        this.planners.store.save(false);
        return finish({ given, queriesDigest, passed });
      }
      // Answers to queries that were not asked this time are kept, so that the loop ends even if another plugin makes a
      // file's queries differ from one transform to the next.
      const asked = new Set(reply.queries.map(queryKey));
      given = { ...Object.fromEntries(Object.entries(given).filter(([query]) => !asked.has(query))), ...needed };
    }
  }

  private noteServed(served: Served): Served {
    const key = JSON.stringify([served.target.id, served.options]);
    remember(this.served, key, () => new Map()).set(served.file, served);
    if (served.isTrimmed) this.trimmed.add(served.file);
    return served;
  }

  /** The answers that a file will probably need, by its source on disk. The first file of a target gets none. */
  private guessAnswers(job: Job, trim: Trim | undefined): Answers {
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

  /**
   * Forgets the plans that a watcher's event may have changed, and returns the files that Metro must transform again.
   */
  private applyChanges({ edited, mayResolveDifferently }: FileChanges): string[] {
    const all = [...this.served.values()].flatMap((byFile) => [...byFile.values()]);
    // An edit may add a reader of a name that a barrel has lost, so each trimmed barrel is transformed again, whole.
    const outdated = new Set(this.trimmed);
    this.trimmed.clear();
    const mayChangeAll = mayResolveDifferently || edited.some((file) => isInstalled(file) || file.endsWith('.json'));
    if (mayChangeAll) this.answerer.forgetAll();
    else if (edited.some(isCode)) this.answerer.forgetOwnCode();
    else return [...outdated];
    const files = new Snapshot();
    for (const served of all) {
      const { file, reply, given } = served;
      const wasRemoved = mayResolveDifferently && !files.isFile(file);
      if (wasRemoved) {
        for (const byFile of this.served.values()) byFile.delete(file);
        continue;
      }
      const needed = this.answerer.answer(served, reply, false).answers;
      if (!areSameFor(reply.queries, given, needed)) outdated.add(file);
    }
    return [...outdated].filter((file) => files.isFile(file));
  }
}

function areSameFor(queries: Query[], first: Answers, second: Answers): boolean {
  return queries.map(queryKey).every((key) => JSON.stringify(first[key]) === JSON.stringify(second[key]));
}
