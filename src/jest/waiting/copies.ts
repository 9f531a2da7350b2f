// Some code takes a value from a module only to put it on another object:
//
//   exports.add = math.add;                                        // a barrel, compiled in loose mode
//   jest.mock('./lib', () => ({ ...jest.requireActual('./lib') }));
//
// To load the module for that would load all behind the barrel. So such code is handed a PendingCopy, and when it has
// finished, each property that has one becomes a getter. The getter's first call makes it an ordinary property again.
import type { Module } from '../../core/graph/module';
import { isObject, type Exports } from './objects';
import type { Registry } from './registry';
import type { World, WorldState } from './world';

export type Reader = () => unknown;

/** Stands for a value that is being copied, and whose module may still wait. Only the code that copies it ever sees it. */
export class PendingCopy {
  constructor(
    /** Gives the real value, and loads its module if need be. */
    readonly read: Reader,
    /**
     * When the real value is taken. 'when loaded' is as soon as its module has run, for whatever reason, so that a later
     * `jest.spyOn(math, 'add')` or `count++` does not reach the copy. 'when read' is at the first read of the copy.
     */
    readonly isTaken: 'when loaded' | 'when read',
  ) {}
}

/** Ends a read that would have to load a module. It is no Error, as a stack trace would cost more than the read. */
class NotLoaded {
  constructor(
    readonly module: Module,
    readonly registry: Registry,
  ) {}
}

const ORDINARY = { enumerable: true, configurable: true, writable: true };

/** One test file's copies of values whose modules still wait. */
export class Copies {
  /** The exports that test code assigns to, or names to a function: `add` in `sinon.stub(lib, 'add')`. */
  readonly stubbedNames = new Set<string>();
  /**
   * False only inside `whenLoaded`. It cannot be an argument: a read reaches our getters through the project's own,
   * such as a barrel's `get: () => _math.add`. The loader sets it while a module's top level runs.
   */
  readsMayLoad = true;
  /** The getters that `defineGetter` has made. */
  private readonly getters = new WeakSet<object>();

  constructor(private readonly world: World) {}

  /** Calls `take` with what `read` gives: now if that loads no module, and else once those modules have loaded. */
  whenLoaded(read: Reader, take: (value: unknown) => void): void {
    let value: unknown;
    try {
      value = this.withLoads(false, read);
    } catch (error) {
      // Any other error is left for a real read to meet.
      if (error instanceof NotLoaded) error.registry.onceLoaded(error.module, () => this.whenLoaded(read, take));
      return;
    }
    take(value);
  }

  /** Call it before a read loads a module. Inside `whenLoaded` it throws, which ends that read. */
  assertMayLoad(module: Module, registry: Registry): void {
    if (!this.readsMayLoad) throw new NotLoaded(module, registry);
  }

  /** Runs code whose reads may load modules, or may not. A getter that is called inside `whenLoaded` may start either kind. */
  withLoads<T>(readsMayLoad: boolean, run: () => T): T {
    const before = this.readsMayLoad;
    this.readsMayLoad = readsMayLoad;
    try {
      return run();
    } finally {
      this.readsMayLoad = before;
    }
  }

  /** Turns each PendingCopy on an object into a getter. Returns whether any of its properties is still such a getter. */
  replacePendingCopies(holder: unknown): boolean {
    if (!isObject(holder)) return false;
    const worldState = this.world.now();
    let waits = false;
    for (const key of Object.keys(holder)) {
      const { value } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
      if (value instanceof PendingCopy) this.defineGetter(holder, key, value, worldState);
      waits ||= this.isWaiting(holder, key);
    }
    return waits;
  }

  /** Defines a property that takes its value in the world in which it was copied. */
  defineGetter(holder: Exports, key: string, { read, isTaken }: PendingCopy, worldState: WorldState): void {
    let copy: { value: unknown } | undefined;
    const take = (value: unknown): unknown => {
      copy ??= { value };
      // A test may have assigned to the property since, and that stays.
      if (Object.getOwnPropertyDescriptor(holder, key)?.get === get) store(holder, key, copy.value);
      return copy.value;
    };
    const get = (): unknown => (copy ? copy.value : take(this.world.at(worldState, read)));
    // Babel's `import * as` copies accessors to another object, so `this` need not be the holder.
    const set = function (this: object, value: unknown): void {
      store(this, key, value);
    };
    this.getters.add(get);
    Object.defineProperty(holder, key, { get, set, enumerable: true, configurable: true });
    if (isTaken === 'when loaded') this.whenLoaded(read, take);
  }

  /** If a property is one of our getters, loads its value and makes it ordinary, as `spyOn` and `defineProperty` expect. */
  makeOrdinary(holder: unknown, key: PropertyKey): void {
    if (isObject(holder) && this.isWaiting(holder, key)) store(holder, key, Reflect.get(holder, key));
  }

  /** Does so for the names that a test file is seen to stub. `guardMock` misses them where `import * as` copies the mock. */
  makeStubbedOrdinary(mock: unknown): void {
    for (const name of this.stubbedNames) this.makeOrdinary(mock, name);
  }

  /**
   * Wraps exports that have our getters, so that they can be redefined as ordinary properties can:
   *
   * Object.defineProperty(lib, 'LIMIT', { value: 1 });     // leaves a data property writable, but a getter read-only
   * lib.LIMIT = 5;
   */
  guard(holder: Exports): Exports {
    return new Proxy(holder, { defineProperty: (target, key, descriptor) => this.redefine(target, key, descriptor) });
  }

  /**
   * As `guard`, for a mock. A library that stubs a function first asks for its descriptor, and takes a getter for a
   * property that is no function. So a name loads when its descriptor is asked for, unless that is part of listing all
   * names, or `isLoading` says that the asker may be a compiler's helper that copies them.
   */
  guardMock(mock: Exports, isLoading: () => boolean): Exports {
    // `Object.keys` takes the keys, and then the descriptor of each in turn. These are the keys still to come, last first.
    let listed: (string | symbol)[] = [];
    return new Proxy(mock, {
      defineProperty: (target, key, descriptor) => this.redefine(target, key, descriptor),
      ownKeys(target) {
        const keys = Reflect.ownKeys(target);
        listed = keys.toReversed();
        return keys;
      },
      getOwnPropertyDescriptor: (target, key) => {
        if (listed.at(-1) === key) listed.pop();
        else if (!isLoading()) this.makeOrdinary(target, key);
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
    });
  }

  private redefine(holder: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (!('writable' in descriptor && 'value' in descriptor)) this.makeOrdinary(holder, key);
    return Reflect.defineProperty(holder, key, descriptor);
  }

  private isWaiting(holder: object, key: PropertyKey): boolean {
    const getter = Object.getOwnPropertyDescriptor(holder, key)?.get;
    return !!getter && this.getters.has(getter);
  }
}

/** When a copy from a module is taken. A package's are taken when read: it may have thousands, and tests seldom change them. */
export const whenToTakeFrom = (module: Module): PendingCopy['isTaken'] =>
  module.isInstalled ? 'when read' : 'when loaded';

function store(holder: object, key: PropertyKey, value: unknown): void {
  Reflect.defineProperty(holder, key, { value, ...ORDINARY });
}
