import type { Module } from '../graph/module';
import { isObject, type Exports } from './objects';
import type { Registry } from './registry';
import type { Moment, World } from './world';

export type Reader = () => unknown;

/** What code that only copies a value gets in its place. It is replaced before any other code can see it. */
export class Placeholder {
  /** `isWatched`: the value is taken as soon as it is there, before a test can change it. */
  constructor(
    readonly read: Reader,
    readonly isWatched: boolean,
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

/** One test file's copies of values whose modules still wait: `exports.a = lib.a`, or `{ ...lib }`. */
export class Copies {
  /** The exports that test code assigns to, or names to a function: `add` in `sinon.stub(lib, 'add')`. */
  readonly stubbedNames = new Set<string>();
  /** Set while a value is read only if that loads nothing. */
  private isPeeking = false;
  private readonly getters = new WeakSet<object>();

  constructor(private readonly world: World) {}

  /** Call it before loading a module for a read. */
  refuseIfPeeking(module: Module, registry: Registry): void {
    if (this.isPeeking) throw new NotLoaded(module, registry);
  }

  /** Returns what was set before. */
  setPeeking(isPeeking: boolean): boolean {
    const before = this.isPeeking;
    this.isPeeking = isPeeking;
    return before;
  }

  /** Runs code that must be free to load, as a getter's own `require` must. */
  withoutPeeking<T>(run: () => T): T {
    return this.isPeeking ? this.peeking(false, run) : run();
  }

  /** Hands over a value as soon as reading it loads nothing. */
  whenReady(read: Reader, take: (value: unknown) => void): void {
    let value: unknown;
    try {
      value = this.peeking(true, read);
    } catch (error) {
      if (error instanceof NotLoaded) error.registry.onceLoaded(error.module, () => this.whenReady(read, take));
      return;
    }
    take(value);
  }

  /** Turns an object's placeholders into properties that load when they are read. Tells whether any still waits. */
  replacePlaceholders(holder: unknown): boolean {
    if (!isObject(holder)) return false;
    const moment = this.world.now();
    let waits = false;
    for (const key of Object.keys(holder)) {
      const { value } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
      if (value instanceof Placeholder) this.define(holder, key, value, moment);
      waits ||= this.isWaiting(holder, key);
    }
    return waits;
  }

  define(holder: Exports, key: string, { read, isWatched }: Placeholder, moment: Moment): void {
    let copy: { value: unknown } | undefined;
    const take = (value: unknown): unknown => {
      copy ??= { value };
      if (Object.getOwnPropertyDescriptor(holder, key)?.get === get) store(holder, key, copy.value);
      return copy.value;
    };
    const get = (): unknown => (copy ? copy.value : take(this.world.at(moment, read)));
    // Babel's `import * as` copies accessors to another object, so `this` need not be the holder.
    const set = function (this: object, value: unknown): void {
      store(this, key, value);
    };
    this.getters.add(get);
    Object.defineProperty(holder, key, { get, set, enumerable: true, configurable: true });
    if (isWatched) this.whenReady(read, take);
  }

  /** Makes a property an ordinary one, as `spyOn` and `defineProperty` expect. */
  settle(holder: unknown, key: PropertyKey): void {
    if (isObject(holder) && this.isWaiting(holder, key)) store(holder, key, Reflect.get(holder, key));
  }

  /** Loads the names that a test file is seen to stub. Babel's `import * as` may copy a mock, and with it its getters. */
  settleStubbed(mock: unknown): void {
    for (const name of this.stubbedNames) this.settle(mock, name);
  }

  /** `Object.defineProperty(lib, 'a', { value })` would leave an accessor read-only, where the real property is not. */
  guard(holder: Exports): Exports {
    return new Proxy(holder, { defineProperty: (target, key, descriptor) => this.redefine(target, key, descriptor) });
  }

  /**
   * As `guard`, for a mock. A library that stubs a function first asks for its descriptor, and takes a getter for a
   * property that is no function. So a name loads when its descriptor is asked for, unless that is part of listing all
   * names, or `isLoading` says that the asker may be a compiler's helper that copies them.
   */
  guardMock(mock: Exports, isLoading: () => boolean): Exports {
    // `Object.keys` takes the keys, and then the descriptor of each in turn. The next one is last here.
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
        else if (!isLoading()) this.settle(target, key);
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
    });
  }

  private redefine(holder: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (!('writable' in descriptor && 'value' in descriptor)) this.settle(holder, key);
    return Reflect.defineProperty(holder, key, descriptor);
  }

  private isWaiting(holder: object, key: PropertyKey): boolean {
    const getter = Object.getOwnPropertyDescriptor(holder, key)?.get;
    return !!getter && this.getters.has(getter);
  }

  private peeking<T>(isPeeking: boolean, run: () => T): T {
    const outer = this.setPeeking(isPeeking);
    try {
      return run();
    } finally {
      this.isPeeking = outer;
    }
  }
}

function store(holder: object, key: PropertyKey, value: unknown): void {
  Reflect.defineProperty(holder, key, { value, ...ORDINARY });
}
