import type { Edge, Module } from '../graph/module';
import type { Sandbox } from './sandbox';
import type { Context } from './views';
import type { Moment } from './world';

/** Says which of the modules that are still waiting after a file's tests must run all the same. */
export interface Demand {
  /** It is asked in the world of the module's turn. */
  wants(module: Module): boolean;
  /** Whether a module that does not run would have made this request. */
  follows(edge: Edge): boolean;
  /** Whether the automocks that nobody has asked for are made, which runs the real modules. */
  makesMocks: boolean;
  /** Is told of each module that runs in a registry, with the moment of its turn if that has passed. */
  onRun?(module: Module, moment: Moment | undefined): void;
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
    if (this.demands.length > 0 && !(this.edges.has(edge) && context.registry.views.has(edge)))
      this.waiting.push({ edge, context });
    this.edges.add(edge);
  }

  noteRun(module: Module, moment: Moment | undefined): void {
    for (const demand of this.demands) demand.onRun?.(module, moment);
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
      world.at(context.order.turnOf(edge.target)?.moment, () => this.loadFrom(edge, context, demand, seen));
    }
  }

  private loadFrom(start: Edge, context: Context, demand: Demand, seen: Set<Module>): void {
    const { sandbox } = this;
    const edges = [start];
    for (let edge = edges.pop(); edge; edge = edges.pop()) {
      const module = edge.target;
      const mock = edge === start ? undefined : sandbox.mocks.of(module);
      if (module.kind !== 'file' || (!mock && (seen.has(module) || context.registry.get(module)))) continue;
      try {
        if (mock) {
          const isDue = demand.makesMocks && module.isOwn && !context.registry.hasMock(mock.id);
          if (isDue) sandbox.loadMock(edge, context);
          continue;
        }
        seen.add(module);
        if (demand.wants(module)) sandbox.load(edge, context);
        else if (module.isOwn) edges.push(...module.edges.filter((next) => demand.follows(next)).reverse());
      } catch (error) {
        if (error !== sandbox.theirError) throw error;
      }
    }
  }
}
