import { componentOf } from '../../core/graph/components';
import { isDeclaredPure } from '../../core/graph/declared';
import { moduleAt, type Module } from '../../core/graph/module';
import { PendingCopy, whenToTakeFrom } from '../waiting/copies';
import type { Loader } from '../waiting/loader';
import { isObject, type Exports } from '../waiting/objects';
import { testCodeOf } from '../../core/graph/running-code';
import type { Sandbox } from '../waiting/sandbox';
import { earliestFinishOf, type RunningCode } from '../waiting/stack';
import { countsGetters } from './coverage';
import { intercept } from './intercept';

/**
 * Mocks of barrels whose names are fetched one by one. Made whole, they would load every module behind the barrel.
 *
 * jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), add }));     // see `spreadable` and `runFactory`
 * jest.mock('./lib');                                                      // see `fill`
 *
 * Jest makes an automock in two calls: `getMetadata` describes the real exports, and `generateFromMetadata` builds the
 * mock from that. For a barrel the first gets an empty description, and the second's result is filled with getters.
 */
export class LazyMocks {
  /** Whether any mock has names that are fetched late. */
  hasMadeAny = false;
  /** For each automock that is being made, how many modules were running when Jest began on it. */
  private readonly automockDepths: number[] = [];
  /** From the empty description that Jest is given for a barrel to the barrel's exports. */
  private readonly exportsByDescription = new WeakMap<object, Exports>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly loader: Loader,
  ) {}

  install(): void {
    const { runtime, internals, mocks } = this.sandbox;
    const { moduleMocker } = internals.environment;
    intercept(runtime, 'setMock', (original, from: string, request: string, factory: unknown, options?: unknown) => {
      if (typeof factory !== 'function') return original(from, request, factory, options);
      const wrapped = (): unknown => this.runFactory(factory as () => unknown);
      mocks.originals.set(wrapped, factory);
      return original(from, request, wrapped, options);
    });
    intercept(...internals.generateMock, (original, from: string, request: string) => {
      this.automockDepths.push(this.sandbox.stack.length);
      let mock: unknown;
      try {
        mock = original(from, request);
      } finally {
        this.automockDepths.pop();
      }
      // Jest also comes here for a plain `require`, whose result is not spread.
      const { target } = moduleAt(this.sandbox.project, from).edgeTo(request, 'require');
      return mocks.of(target)?.isWritten ? this.spreadable(from, request, mock, 'automock') : mock;
    });
    intercept(moduleMocker, 'getMetadata', (original, value: unknown, refs?: unknown) => {
      // Jest passes `refs` when it calls itself for a member.
      if (refs || !isObject(value) || !this.canWait(value)) return original(value, refs);
      const description = { type: 'object' };
      this.exportsByDescription.set(description, value);
      return description;
    });
    intercept(moduleMocker, 'generateFromMetadata', (original, description: object) => {
      const exports = this.exportsByDescription.get(description);
      return exports ? this.fill(original(description) as Exports, exports) : original(description);
    });
  }

  /** Whether Jest itself is the one that requires a module now, to describe all of it. */
  isMakingAutomock(): boolean {
    return this.automockDepths.at(-1) === this.sandbox.stack.length;
  }

  /** What a mock's code gets in place of a module that it only spreads: `{ ...jest.requireActual('./lib'), a }`. */
  spreadable(from: string, request: string, exports: unknown, kind: 'actual' | 'automock'): unknown {
    const { sandbox } = this;
    const importer = moduleAt(sandbox.project, from);
    const frame = sandbox.stack.at(-1);
    const isManualMock = frame?.module === importer && /[\\/]__mocks__[\\/]/.test(from);
    const isFactory = !!frame && !frame.module;
    if (!frame || !(isFactory || isManualMock) || this.loader.hasFailed) return exports;
    const spread = testCodeOf(importer)?.spreads.find(({ source }) => source === request);
    const { target } = importer.edgeTo(request, 'require');
    if (!spread || !target.isBarrel || this.loader.currentContext().registry.get(target)?.loaded === false)
      return exports;
    if (kind === 'actual' && this.isReadForCoverage(target)) return exports;
    frame.hasPendingCopies = true;
    return withPendingCopies(exports, spread.names, kind === 'actual' ? whenToTakeFrom(target) : 'when read');
  }

  /** Runs a mock's factory in a frame of its own, and turns each PendingCopy in its result into a getter. */
  private runFactory(factory: () => unknown): unknown {
    const { stack, copies } = this.sandbox;
    const frame: RunningCode = { earliestFinish: earliestFinishOf(stack) };
    stack.push(frame);
    this.sandbox.world.noteCode(false);
    try {
      const mock = factory();
      if (!frame.hasPendingCopies || !copies.replacePendingCopies(mock)) return mock;
      copies.makeStubbedOrdinary(mock);
      return this.guard(mock as Exports);
    } finally {
      stack.pop();
    }
  }

  private guard(mock: Exports): Exports {
    const { stack, copies } = this.sandbox;
    this.hasMadeAny = true;
    return copies.guardMock(mock, () => stack.length > 0);
  }

  /**
   * Whether these are the exports of a barrel whose automock can be made name by name. Not in a cycle: in plain Jest its
   * members ask for the mock while it is being made, and get an empty one.
   */
  private canWait(exports: object): boolean {
    const barrel = typeof exports === 'function' ? undefined : this.sandbox.barrels.get(exports);
    return !!barrel && !this.isReadForCoverage(barrel) && (isDeclaredPure(barrel) || !componentOf(barrel).isCycle);
  }

  /** Plain Jest reads every name of a barrel to make its mock, even one that the mock replaces. Coverage may show that. */
  private isReadForCoverage(barrel: Module): boolean {
    return barrel.isOwn && countsGetters(this.sandbox.internals);
  }

  /**
   * Each export is described and mocked when it is first read, by Jest's own code, and with one table of what has been
   * seen: so an object that two exports share has one mock.
   */
  private fill(mock: Exports, exports: Exports): Exports {
    const { copies, world } = this.sandbox;
    const { environment, mockFromDescription } = this.sandbox.internals;
    const guarded = this.guard(mock);
    const idsByValue = new Map<unknown, number>([[exports, 0]]);
    const mocksById: Record<number, unknown> = { 0: guarded };
    const mockOf = (value: unknown): unknown => {
      const description = environment.moduleMocker.getMetadata(value, idsByValue) as { ref?: number } | null;
      if (!description) return undefined;
      if (description.ref !== undefined) return mocksById[description.ref];
      const links: (() => void)[] = [];
      const result = mockFromDescription(description, links, mocksById);
      for (const link of links) link();
      return result;
    };
    const worldState = world.now();
    for (const key of Object.getOwnPropertyNames(exports)) {
      if (key === '__esModule') mock[key] = exports[key];
      else copies.defineGetter(mock, key, new PendingCopy(() => mockOf(exports[key]), 'when read'), worldState);
    }
    copies.makeStubbedOrdinary(mock);
    return guarded;
  }
}

/** A copy of an object with a PendingCopy for each getter, but for `names`, which the mock's code reads. */
function withPendingCopies(source: unknown, names: string[], isTaken: PendingCopy['isTaken']): unknown {
  if (!isObject(source) || typeof source === 'function') return source;
  const standIn = Object.create(Object.getPrototypeOf(source) as object) as Exports;
  for (const key of Reflect.ownKeys(source) as string[]) {
    const descriptor = Object.getOwnPropertyDescriptor(source, key) as PropertyDescriptor;
    const read = (): unknown => source[key];
    const waits = !!descriptor.get && typeof key === 'string' && key !== '__esModule' && !names.includes(key);
    const { enumerable } = descriptor;
    const fields = waits ? { value: new PendingCopy(read, isTaken), writable: true } : { get: read };
    Object.defineProperty(standIn, key, { ...fields, enumerable, configurable: true });
  }
  for (const name of names)
    if (!Object.hasOwn(standIn, name)) Object.defineProperty(standIn, name, { get: () => source[name] });
  return standIn;
}
