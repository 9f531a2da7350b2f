import type { Edge, Module } from '../../core/graph/module';
import type { Context } from './context';
import type { Sandbox } from './sandbox';
import type { WorldState } from './world';

/** Says which of the modules that are still waiting after a file's tests must run all the same. */
export interface Demand {
  /** Whether a module must run. It is asked in the world of the module's turn. */
  wants(module: Module): boolean;
  /** Whether to look behind an import of a module that is not wanted, for others that are. */
  follows(edge: Edge): boolean;
  /** Is told of each module that runs in a registry, with the world of its turn if that has passed. */
  onRun?(module: Module, worldState: WorldState | undefined): void;
}

/** The modules that plain Jest would have loaded for a test file, and that nothing has read. */
export class Leftovers {
  /** Every request that waited. */
  readonly edges = new Set<Edge>();
  /** The same, in order and for each registry. This keeps the registries alive, so it is filled only if there is a demand. */
  private readonly waiting: { edge: Edge; context: Context }[] = [];

  constructor(
    private readonly sandbox: Sandbox,
    private readonly demands: Demand[],
  ) {}

  noteWaiting(edge: Edge, context: Context): void {
    // `() => require('./lib').add` comes here at each call, and is listed once.
    const isRepeat = this.edges.has(edge) && context.registry.inlineViews.has(edge);
    if (this.demands.length > 0 && !isRepeat) this.waiting.push({ edge, context });
    this.edges.add(edge);
  }

  noteRun(module: Module, worldState: WorldState | undefined): void {
    for (const demand of this.demands) demand.onRun?.(module, worldState);
  }

  /** Runs those that are wanted. One that throws does not stop the others: the loader keeps its error. */
  load(demand: Demand): void {
    const { world } = this.sandbox;
    const seenIn = new Map<Context, Set<Module>>();
    // A module that runs here adds its own requests to the list.
    for (const { edge, context } of this.waiting) {
      if (context.registry.get(edge.target)) continue;
      const seen = seenIn.get(context) ?? new Set();
      seenIn.set(context, seen);
      if (seen.has(edge.target)) continue;
      context.order.catchUpFor(edge.target);
      world.at(context.order.turnOf(edge.target)?.worldState, () => this.loadFrom(edge, context, demand, seen));
    }
  }

  /** Goes through all that `start` would have loaded, in order, and runs what is wanted. */
  private loadFrom(start: Edge, context: Context, demand: Demand, seen: Set<Module>): void {
    const { sandbox } = this;
    const edges = [start];
    while (edges.length > 0) {
      const edge = edges.pop() as Edge;
      const module = edge.target;
      // `start` waited, so it was not mocked when it was required.
      const mock = edge === start ? undefined : sandbox.mocks.of(module);
      if (module.kind !== 'file' || (!mock && (seen.has(module) || context.registry.get(module)))) continue;
      try {
        if (mock) {
          // Making an automock runs the real module.
          if (module.isOwn && !context.registry.hasMock(mock.id)) sandbox.loadMock(edge, context);
          continue;
        }
        seen.add(module);
        if (demand.wants(module)) sandbox.load(edge, context);
        else if (module.isOwn) edges.push(...module.edges.filter((next) => demand.follows(next)).reverse());
      } catch (error) {
        if (!sandbox.isProjectError(error)) throw error;
      }
    }
  }
}
