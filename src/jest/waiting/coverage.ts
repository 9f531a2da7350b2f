import { hash } from '../../core/cache/disk';
import { remember } from '../../core/files/remember';
import { globalsOf } from '../../core/graph/components';
import { conductOf } from '../../core/graph/conduct';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { readsOf } from '../../core/graph/reads';
import type { LoadContext } from './context';
import { usesMock } from './load-order';
import { isRequested } from '../../core/graph/kept-imports';
import type { Sandbox } from './sandbox';
import type { WorldState } from './world';

/**
 * Runs the counted modules that still wait when a file's tests are done, and that plain Jest would have loaded. Coverage
 * is a union over test files, so each need run only once in the whole run, unless its top level could take another branch:
 *
 * export const limit = process.env.FAST ? 10 : 1000;
 *
 * A module is therefore run once for each `process.env` and each set of globals that it meets. A run in which it used a
 * mock stands for no other.
 */
export class CoverageFiller {
  /** Each request that waited, in order. */
  private readonly waiting: { edge: Edge; context: LoadContext }[] = [];
  /** What this test file has covered. It counts for others only once its result is sure to be reported. */
  private readonly fresh = new Set<string>();
  /** The hash of `process.env` in each state of the world. */
  private readonly environments = new WeakMap<WorldState, string>();

  /** `covered` has the results of `keyOf`, and is shared by the test files of one run. */
  constructor(
    private readonly sandbox: Sandbox,
    private readonly isCounted: (module: Module) => boolean,
    private readonly covered: Set<string>,
  ) {}

  noteWaiting(edge: Edge, context: LoadContext): void {
    // `() => require('./lib').add` comes here at each call, and is listed once.
    if (!context.registry.inlineViews.has(edge)) this.waiting.push({ edge, context });
  }

  /** `worldState` is that of the module's turn, if it has passed. */
  noteRun(module: Module, worldState: WorldState | undefined): void {
    const key = module.isOwn ? this.sandbox.world.at(worldState, () => this.keyOf(module)) : undefined;
    if (key !== undefined) this.fresh.add(key);
  }

  /** Call it when Jest takes this test file's coverage. */
  commit(): void {
    for (const key of this.fresh) this.covered.add(key);
  }

  /** A module that throws does not stop the others: the loader keeps its error. */
  fill(): void {
    const seenIn = new Map<LoadContext, Set<Module>>();
    // A module that runs here adds its own requests to the list.
    for (const { edge, context } of this.waiting) {
      const seen = remember(seenIn, context, () => new Set<Module>());
      if (context.registry.get(edge.target) || seen.has(edge.target)) continue;
      this.sandbox.world.at(context.order.turns.of(edge.target)?.worldState, () => this.fillFrom(edge, context, seen));
    }
  }

  /** Goes through all that `start` would have loaded, in order, and runs what is not covered yet. */
  private fillFrom(start: Edge, context: LoadContext, seen: Set<Module>): void {
    const { sandbox } = this;
    const isFollowed = (edge: Edge): boolean => edge.target.isOwn && !edge.request.isConditional && isRequested(edge);
    const edges = [start];
    for (let edge = edges.pop(); edge; edge = edges.pop()) {
      const module = edge.target;
      // `start` waited, so it was not mocked when it was required.
      const mock = edge === start ? undefined : sandbox.mocks.of(module);
      if (!module.isOwn || (!mock && (seen.has(module) || context.registry.get(module)))) continue;
      try {
        if (mock) {
          // Making an automock runs the real module.
          if (!context.registry.hasMock(mock.id)) context.loadMock(edge);
          continue;
        }
        seen.add(module);
        if (this.mustRun(module)) context.load(edge);
        else edges.push(...module.edges.filter(isFollowed).reverse());
      } catch (error) {
        if (!sandbox.projectErrors.has(error)) throw error;
      }
    }
  }

  private mustRun(module: Module): boolean {
    if (!this.mayCover(module)) return false;
    const key = this.keyOf(module);
    return key === undefined || !(this.covered.has(key) || this.fresh.has(key));
  }

  /** Whether running a module may count for anything. */
  private mayCover(module: Module): boolean {
    if (this.isCounted(module)) return true;
    // Only running `if (isNew) require('./new')` tells whether a counted module loads.
    if (module.edges.some(({ request, target }) => request.isConditional && target.isOwn)) return true;
    // A fixture that is left out of the report may call a function that is in it: `export const ann = createUser()`.
    const called = conductOf(module).runs.map((file) => moduleAt(module.project, file));
    const read = module.facts.runsCode ? readsOf(module).map(({ origin }) => origin) : [];
    return [...called, ...read].some((other) => other.isOwn && this.isCounted(other));
  }

  /** Names a module together with all that may steer its top level, or gives undefined where a mock may. */
  private keyOf(module: Module): string | undefined {
    const { world, global, mocks, globals } = this.sandbox;
    if (usesMock(module, mocks)) return undefined;
    const environment = remember(this.environments, world.now(), () => hash(JSON.stringify(global.process?.env ?? {})));
    return [module.path, environment, ...globalsOf(module).map((path) => globals.describe(path))].join('\0');
  }
}
