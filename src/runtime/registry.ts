import type { Edge, Module } from '../graph/module';
import type { Exports, Instance } from './jest-types';
import { LoadOrder, type LoadContext } from './load-order';
import type { Mocked } from './mocked';
import type { Reader } from './view';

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
  /** From a module that has not loaded yet to the lazy properties that come from it, and those whose turn has come. */
  private readonly waiting = new Map<Module, Reader[]>();
  private readonly due: Reader[] = [];

  /** `lookUp` asks Jest for a module that code which we do not transform may have loaded. */
  constructor(
    context: Omit<LoadContext, 'onLoad'>,
    private readonly lookUp: (file: string) => Instance | undefined,
  ) {
    this.order = new LoadOrder({ ...context, onLoad: (module) => this.release(module) });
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

  /** Has a lazy property read by the first `runDue` after its origin has loaded. */
  onceLoaded(origin: Module, read: Reader): void {
    const readers = this.waiting.get(origin);
    if (readers) readers.push(read);
    else this.waiting.set(origin, [read]);
    if (this.order.hasEntered(origin)) this.release(origin);
  }

  runDue(): void {
    if (this.due.length === 0 || this.order.isWalking || this.order.isInsideBarrel) return;
    for (const read of this.due.splice(0)) read();
  }

  /** Before a module's mock changes: reads the lazy properties that may come from it, or through it. */
  readWaitingFor(changed: Module): void {
    if (this.waiting.size === 0) return;
    const isPassed = changed.isBarrel && this.order.wouldHaveLoaded(changed);
    for (const origin of isPassed ? [...this.waiting.keys()] : [changed]) this.makeDue(origin);
    this.runDue();
  }

  /** A barrel that is mocked, or has really loaded, is not passed. */
  mustAsk(barrel: Module): boolean {
    return this.mocked.has(barrel) || this.order.hasEntered(barrel) || !!this.follow(barrel)();
  }

  private release(origin: Module): void {
    if (this.waiting.has(origin) && this.order.slotOf(origin).instance?.loaded) this.makeDue(origin);
  }

  private makeDue(origin: Module): void {
    for (const read of this.waiting.get(origin) ?? []) this.due.push(read);
    this.waiting.delete(origin);
  }
}
