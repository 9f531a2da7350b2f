import type { Edge, Module } from '../graph/module';
import type { Exports, Instance } from './jest-types';
import { LoadOrder, type LoadContext } from './load-order';
import type { Mocked } from './mocked';

/** What we know of one of Jest's module registries. */
export class Registry {
  readonly order: LoadOrder;
  /** For each barrel that copies its re-exports, the copies that it would hold. */
  readonly copies = new Map<Module, Map<string, unknown>>();
  /** From an object and a key that a test has spied on, to the value before, and the barrels bypassed by then. */
  readonly spied = new WeakMap<object, Map<unknown, { value: unknown; barrels: Set<Module> }>>();
  /** The barrels that imports have named, and gone past. */
  readonly bypassed = new Set<Module>();
  /** The mocked modules whose real code has run as well. */
  readonly actuals = new Set<Module>();
  /** What `jest.requireActual` gave for each barrel that it did not load. */
  readonly lazyActuals = new Map<Module, Exports>();
  readonly mocked: Mocked;

  /** `lookUp` asks Jest for a module that code which we do not transform may have loaded. */
  constructor(
    context: LoadContext,
    private readonly lookUp: (file: string) => Instance | undefined,
  ) {
    this.order = new LoadOrder(context);
    this.mocked = context.mocked;
  }

  /** Follows what `require` gives for a module now, even if it has yet to load, and whatever is mocked later. */
  follow(module: Module): () => Instance | undefined {
    const slot = this.order.slotOf(module);
    return () => slot.instance ?? (slot.isRetired || this.mocked.has(module) ? undefined : this.lookUp(module.path));
  }

  /** Loads a module that nothing else is going to. During a walk, one whose turn has not come stays unloaded. */
  demand(edge: Edge): void {
    if (!this.order.isWalking && !this.order.hasEntered(edge.target)) this.order.load(edge);
  }

  /** A barrel that is mocked, or has really loaded, is not passed. */
  mustAsk(barrel: Module): boolean {
    return this.mocked.has(barrel) || this.order.hasEntered(barrel) || !!this.follow(barrel)();
  }
}
