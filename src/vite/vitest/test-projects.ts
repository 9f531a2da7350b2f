import { BUILD_ID, defaultCacheDirectory } from '../../core/cache/disk';
import { cached } from '../../core/cache/process';
import { remember } from '../../core/files/remember';
import { debug } from '../../core/messages/debug';
import { noticeFault, noticeOnce } from '../../core/messages/notice';
import type { Choices } from '../../core/settings/settings';
import type {
  DevEnvironment,
  Environment,
  TestProject,
  TestSpecification,
  Vitest,
  VitestPluginContext,
} from '../vite-types';
import { decode, encode, type WorkerQuestion } from './protocol';
import type { TestEnvironment } from './test-environment';
import type { Watch } from './watch';
import { Witnesses } from './witnesses';

const POOLS = ['forks', 'threads', 'vmForks', 'vmThreads'];

const projectsWithPlugin = (): Set<TestProject> => cached('vitest projects', '', () => new Set<TestProject>());

/**
 * Tells the user if no project has called `add`. Vitest does not hand the root's plugins to each project, and before
 * 3.1 it does not tell a plugin of any project.
 */
export function noticeIfUnused(): void {
  if (projectsWithPlugin().size > 0) return;
  noticeOnce(
    'no test project had the plugin, so nothing was skipped. It needs Vitest 3.2 or later. With test.projects, add ' +
      "barrelBoost() to each project's plugins, or give the project `extends: true`.",
  );
}

/** One test project that has the plugin. */
interface ProjectState {
  vitest: Vitest;
  /** Each is opened when its first file is transformed. */
  environments: Map<Environment, TestEnvironment>;
  watches: Map<TestEnvironment, Watch>;
  witnesses: Witnesses;
}

/** The test projects that one instance of the plugin serves. */
export class TestProjects {
  private readonly states = new Map<TestProject, ProjectState>();

  constructor(
    private readonly choices: Choices,
    /** The option `select`. */
    private readonly narrows: boolean,
    private readonly hasSummary: boolean,
  ) {}

  add(context: VitestPluginContext): void {
    const { vitest, project } = context;
    // With `extends: true`, a project that lists the plugin has the root's too.
    if (projectsWithPlugin().has(project)) return;
    projectsWithPlugin().add(project);
    const obstacle = findObstacle(project);
    if (obstacle) {
      noticeOnce(`imports stay as written ${obstacle}.`);
      return;
    }
    const state: ProjectState = { vitest, environments: new Map(), watches: new Map(), witnesses: new Witnesses() };
    this.states.set(project, state);
    // A compiled file has the path of worker/barrel-passer.js in it, so a cached one is right only for this copy and
    // build.
    (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(() => BUILD_ID + __dirname);
    vitest.config.reporters.push({
      onTestRunStart(specifications: TestSpecification[]) {
        state.environments.forEach((environment) => environment.startRun());
        state.witnesses.onRunStart(specifications.filter((one) => one.project === project).map((one) => one.moduleId));
      },
      onTestModuleEnd: (test: { moduleId: string; ok(): boolean }) =>
        state.witnesses.onTestEnd(test.moduleId, test.ok()),
      onTestRunEnd: () => state.watches.forEach((watch) => watch.forgetWitnesses()),
    });
    if (this.narrows) this.narrowRelatedRuns(project, state);
  }

  /**
   * The plugin's work in one of Vite's environments. Undefined where no project with the plugin uses that environment.
   */
  in(environment: Environment, projectName?: string): TestEnvironment | undefined {
    return this.find(environment, projectName)?.testEnvironment;
  }

  /** Replies to a worker. With a fault of ours there is no reply, and the worker imports as written. */
  async reply(environment: Environment, id: string): Promise<string | undefined> {
    try {
      return encode(await this.answer(environment, decode(id) as WorkerQuestion));
    } catch (error) {
      debug(() => [`a test's imports could not be planned: ${(error as Error).stack}`]);
      noticeFault('an import stays as written', error, defaultCacheDirectory(environment.config.root));
      return undefined;
    }
  }

  /** Vitest chooses the related test files from the imports as they are written. This takes some out of that choice. */
  private narrowRelatedRuns(project: TestProject, { vitest, witnesses }: ProjectState): void {
    const chooser = vitest.specifications;
    const choose = chooser?.filterTestsBySource?.bind(chooser);
    if (!chooser || !choose) return;
    chooser.filterTestsBySource = async (all) => {
      const chosen = await choose(all);
      const specifications = chosen.filter((one) => one.project === project);
      const { ssr } = project.vite.environments;
      const testEnvironment = ssr && vitest.config.related && specifications.length > 0 && this.in(ssr, project.name);
      if (!testEnvironment) return chosen;
      const { narrowRelated } = require('./related') as typeof import('./related');
      const narrowed = await narrowRelated(vitest, testEnvironment, specifications).catch((error: unknown) =>
        noticeFault('all related test files run', error, testEnvironment.graphs.settings.cacheDirectory),
      );
      if (!narrowed) return chosen;
      for (const test of narrowed.witnesses) witnesses.due.add(test);
      if (narrowed.leftOut.length > 0) vitest.logger.error(`barrel-boost: ${narrowed.summary}`);
      return chosen.filter((one) => !narrowed.leftOut.includes(one));
    };
  }

  private async answer(environment: Environment, question: WorkerQuestion): Promise<unknown> {
    const found = this.find(environment, question.project);
    if (!found) return [];
    const { testEnvironment, state } = found;
    if (question.kind === 'mocks') return testEnvironment.findBarrelsReaching(question);
    const graph = testEnvironment.graphs.current;
    const planned = await testEnvironment.planImports(question);
    const isWitness = state.witnesses.isRunning(question.test);
    const given = isWitness ? planned.map(() => null) : await testEnvironment.fitToRun(question, planned);
    if (this.hasSummary) await testEnvironment.addToSummary(question, given);
    if (state.vitest.config.watch) await this.watchOf(state, testEnvironment).record(question, planned, given, graph);
    return given;
  }

  private find(
    environment: Environment,
    projectName?: string,
  ): { testEnvironment: TestEnvironment; state: ProjectState } | undefined {
    // Several projects may share one Vite server.
    const sharing = [...this.states].filter(([{ vite }]) => vite.environments[environment.name] === environment);
    const found = sharing.find(([{ name }]) => name === projectName) ?? sharing[0];
    if (!found) return undefined;
    const [project, state] = found;
    const testEnvironment = remember(state.environments, environment, () => {
      const { TestEnvironment } = require('./test-environment') as typeof import('./test-environment');
      return new TestEnvironment(state.vitest, project, environment as DevEnvironment, this.choices);
    });
    return { testEnvironment, state };
  }

  private watchOf({ vitest, watches, witnesses }: ProjectState, testEnvironment: TestEnvironment): Watch {
    const { Watch } = require('./watch') as typeof import('./watch');
    return remember(
      watches,
      testEnvironment,
      () => new Watch(testEnvironment, vitest.vite.watcher, witnesses, this.narrows),
    );
  }
}

/** Where a project's tests run in a way that gives us no say, as the end of a sentence. */
function findObstacle({ config, _resolver, vitenode }: TestProject): string | undefined {
  if (config.browser?.enabled) return "in Vitest's browser mode, where a test's mocks cannot be seen as it runs";
  if (config.experimental?.viteModuleRunner === false) return 'with viteModuleRunner: false, where no plugin runs';
  if (!POOLS.includes(config.pool))
    return `in the pool ${JSON.stringify(config.pool)}, which is not one of Vitest's own`;
  if (!(_resolver ?? vitenode)?.shouldExternalize) return 'in this version of Vitest. Versions 3.2 to 5 are supported';
  return undefined;
}
