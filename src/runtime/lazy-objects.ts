import type { Module } from '../graph/module';
import { isObject, type Exports } from './jest-types';
import type { Registry } from './registry';
import type { Reader } from './view';

/** Where a lazy property gets its value. */
export interface Source {
  /** Loads what it takes. A copy is read once, and anything else on each use. */
  open(): { read: Reader; isCopy: boolean };
  /** The module of the project's own that declares the value, if that is known. */
  origin?: Module;
  /** The real property is a getter that cannot be set or redefined. */
  isFixed?: boolean;
}

interface Property extends Pick<Source, 'origin'> {
  get: Reader;
  /** Makes it an ordinary property, if the real one is. */
  settle(): void;
}

/** One test file's stand-ins for barrels, which load an export when it is first read. */
export class LazyObjects {
  private readonly properties = new WeakMap<object, Map<string, Property>>();

  constructor(private readonly registry: () => Registry) {}

  /** `current` is the registry in use. Finding it costs a `require`, so the caller does that once for all names. */
  define(object: Exports, name: string, { open, origin, isFixed }: Source, current: Registry): void {
    const properties = this.properties.get(object) ?? new Map<string, Property>();
    this.properties.set(object, properties);
    // Babel's `import * as` copies accessors to another object, so the holder need not be `object`.
    const store = (holder: object, value: unknown): void => {
      const isStored = Reflect.defineProperty(holder, name, { value, ...ORDINARY });
      if (isStored && holder === object) properties.delete(name);
    };
    const isInPlace = (): boolean => Object.getOwnPropertyDescriptor(object, name)?.get === get;
    let read: Reader | undefined;
    const get = (): unknown => {
      if (read) return read();
      const opened = open();
      const value = opened.read();
      read = opened.isCopy ? () => value : opened.read;
      if (opened.isCopy && isInPlace()) store(object, value);
      this.registry().runDue();
      return value;
    };
    const set = function (this: object, value: unknown): void {
      store(this, value);
    };
    properties.set(name, { get, origin, settle: () => isInPlace() && store(object, get()) });
    Object.defineProperty(object, name, {
      get,
      set: isFixed ? undefined : set,
      enumerable: true,
      configurable: !isFixed,
    });
    // Once the origin has loaded, a test can change it, or leave its registry behind.
    if (origin) current.onceLoaded(origin, get);
  }

  /** Loads these names of an object, or all of them, if it is lazy. */
  load(object: unknown, names?: string[]): void {
    const properties = isObject(object) ? this.properties.get(object) : undefined;
    for (const name of properties ? (names ?? [...properties.keys()]) : []) properties?.get(name)?.get();
  }

  /** `jest.spyOn` and `jest.replaceProperty` expect an ordinary property. */
  settle(object: unknown, name: unknown): void {
    if (isObject(object))
      this.properties
        .get(object)
        ?.get(name as string)
        ?.settle();
  }

  /** `Object.assign`, except that what has not been loaded yet stays unloaded. */
  spread(target: Exports, sources: unknown[]): Exports {
    const registry = this.registry();
    for (const source of sources) {
      const properties = isObject(source) ? this.properties.get(source) : undefined;
      if (!properties) Object.assign(target, source);
      for (const name of properties ? Object.keys(source as Exports) : []) {
        const lazy = properties?.get(name);
        if (lazy)
          this.define(target, name, { origin: lazy.origin, open: () => ({ read: lazy.get, isCopy: true }) }, registry);
        else target[name] = (source as Exports)[name];
      }
    }
    registry.runDue();
    return target;
  }
}

const ORDINARY = { enumerable: true, configurable: true, writable: true };
