import type { Module } from '../../../graph/module';
import { isObject, type Exports } from './internals';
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
  /** Set while a value is read only if that loads nothing. */
  private isPeeking = false;
  private readonly getters = new WeakSet<object>();

  constructor(private readonly world: World) {}

  /** Call it before loading a module for a read. */
  refuseIfPeeking(module: Module, registry: Registry): void {
    if (this.isPeeking) throw new NotLoaded(module, registry);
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

  /** `Object.defineProperty(lib, 'a', { value })` would leave an accessor read-only, where the real property is not. */
  guard(holder: Exports): Exports {
    return new Proxy(holder, {
      defineProperty: (target, key, descriptor) => {
        if (!('writable' in descriptor && 'value' in descriptor)) this.settle(target, key);
        return Reflect.defineProperty(target, key, descriptor);
      },
    });
  }

  private isWaiting(holder: object, key: PropertyKey): boolean {
    const getter = Object.getOwnPropertyDescriptor(holder, key)?.get;
    return !!getter && this.getters.has(getter);
  }

  private peeking<T>(isPeeking: boolean, run: () => T): T {
    const outer = this.isPeeking;
    this.isPeeking = isPeeking;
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
