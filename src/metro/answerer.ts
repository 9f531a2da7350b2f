import { isInstalled } from '../core/files/paths';
import { remember } from '../core/files/remember';
import { moduleAt } from '../core/graph/module';
import { debugImport } from '../core/messages/debug';
import type { Plan, Query } from '../core/plan/plan';
import { planFor, toAnswer } from './answers';
import { loadingOf, resolverOf, type Job, type Planners } from './planners';
import { queryKey, type Answer, type Answers, type Reply } from './protocol';

interface Answered {
  plan: Plan;
  /** Absent where the import stays. */
  answer?: Answer;
  /** The path of the module that the import names. */
  imported: string;
}

/** Answers the queries of each file, and knows which answers outlast an edit. */
export class Answerer {
  /**
   * The answers for imports of installed packages, by kind of bundle and then by file and query. They are the costly
   * ones, and no edit of the project's own code changes them, so a dev server keeps them from one edit to the next.
   */
  private readonly forPackages = new Map<string, Map<string, Answered>>();

  constructor(private readonly planners: Planners) {}

  /**
   * Plans the queries of one file. `passed` has the paths of the barrels that the answers lead past. `isLogged` says
   * whether DEBUG should print the plans.
   */
  answer(job: Job, { setup, queries }: Reply, isLogged: boolean): { answers: Answers; passed: string[] } {
    const { file, options, target } = job;
    const planner = this.planners.plannerFor(target, setup);
    const loading = loadingOf(job, setup);
    // Taking the file's stamp makes it part of what a release build's plans are known to depend on.
    if (!options.dev) planner.project.files.entry(file);
    const planAnew = (query: Query): Answered => {
      const plan = planFor(planner, file, query, loading);
      const { path } = moduleAt(planner.project, file).edgeTo(query.source, query.form).target;
      return { plan, answer: plan.kind === 'direct' ? toAnswer(planner, plan) : undefined, imported: path };
    };
    // Only a dev build uses kept answers. A release build stores what its planner has read as premises, and the files
    // behind a kept answer would be missing from those.
    const kind = JSON.stringify([target.id, target.isServer, setup, loading]);
    const keptAnswers = options.dev ? remember(this.forPackages, kind, () => new Map<string, Answered>()) : undefined;

    const answers: Answers = {};
    const passed = new Set<string>();
    for (const query of queries) {
      const key = queryKey(query);
      const answered = keptAnswers?.get(`${file}\0${key}`) ?? planAnew(query);
      if (isInstalled(answered.imported)) keptAnswers?.set(`${file}\0${key}`, answered);
      if (isLogged) debugImport(planner, file, query, answered.plan);
      if (!answered.answer) continue;
      answers[key] = answered.answer;
      passed.add(answered.imported);
    }
    return { answers, passed: [...passed] };
  }

  /** Forgets what an edit of the project's own code may have changed. */
  forgetOwnCode(): void {
    // A package may import the project's own code, such as a linked workspace.
    if (this.planners.all.some((planner) => resolverOf(planner).hasLedOutOfPackages)) this.forPackages.clear();
    this.planners.clear();
  }

  forgetAll(): void {
    this.forPackages.clear();
    this.planners.clear();
    this.planners.store.forgetPackages();
  }
}
