import { componentOf } from '../../../graph/components';
import { isDeclaredPure } from '../../../graph/effects';
import type { Module } from '../../../graph/module';
import { Placeholder, type Copies } from './copies';
import { intercept, isObject, type Exports, type ModuleMocker } from './internals';
import type { World } from './world';

/** What a mock's factory gets for an object that it only spreads, but for `names`. */
export function forSpreading(source: unknown, names: string[], isWatched: boolean): unknown {
  if (!isObject(source) || typeof source === 'function') return source;
  const standIn = Object.create(Object.getPrototypeOf(source) as object) as Exports;
  for (const key of Reflect.ownKeys(source) as string[]) {
    const descriptor = Object.getOwnPropertyDescriptor(source, key) as PropertyDescriptor;
    const read = (): unknown => source[key];
    const waits = !!descriptor.get && typeof key === 'string' && key !== '__esModule' && !names.includes(key);
    const { enumerable } = descriptor;
    const fields = waits ? { value: new Placeholder(read, isWatched), writable: true } : { get: read };
    Object.defineProperty(standIn, key, { ...fields, enumerable, configurable: true });
  }
  for (const name of names)
    if (!Object.hasOwn(standIn, name)) Object.defineProperty(standIn, name, { get: () => source[name] });
  return standIn;
}

/**
 * Jest makes an automock from a description of every export, which would load every module behind a barrel. Here each
 * export is described and mocked when it is first read, by Jest's own code, and with one table of what has been seen:
 * so an object that two exports share has one mock.
 */
export class LazyAutomocks {
  /** From the exports of each barrel that has run to that barrel. */
  private readonly barrels = new WeakMap<object, Module>();
  private readonly described = new WeakMap<object, Exports>();

  constructor(
    private readonly mocker: ModuleMocker,
    private readonly copies: Copies,
    private readonly world: World,
  ) {
    if (!mocker._generateMock) return;
    intercept(mocker, 'getMetadata', (original, value: unknown, refs?: unknown) => {
      if (refs || !isObject(value) || !this.canWait(value)) return original(value, refs);
      const description = { type: 'object' };
      this.described.set(description, value);
      return description;
    });
    intercept(mocker, 'generateFromMetadata', (original, description: object) => {
      const exports = this.described.get(description);
      return exports ? this.fill(original(description) as Exports, exports) : original(description);
    });
  }

  noteBarrel(exports: unknown, barrel: Module): void {
    if (isObject(exports) && typeof exports !== 'function') this.barrels.set(exports, barrel);
  }

  /** In a cycle, the members ask for the mock while it is being made, and get an empty one. */
  private canWait(exports: object): boolean {
    const barrel = this.barrels.get(exports);
    return !!barrel && (isDeclaredPure(barrel) || !componentOf(barrel).isCycle);
  }

  private fill(mock: Exports, exports: Exports): Exports {
    const guarded = this.copies.guard(mock);
    const [seen, made] = [new Map<unknown, number>([[exports, 0]]), { 0: guarded } as Record<number, unknown>];
    const mockOf = (value: unknown): unknown => {
      const description = this.mocker.getMetadata(value, seen) as { ref?: number } | null;
      if (!description || description.ref !== undefined) return description ? made[description.ref ?? 0] : undefined;
      const links: (() => void)[] = [];
      const result = this.mocker._generateMock?.(description, links, made);
      for (const link of links) link();
      return result;
    };
    const moment = this.world.now();
    for (const key of Object.getOwnPropertyNames(exports)) {
      if (key === '__esModule') mock[key] = exports[key];
      else this.copies.define(mock, key, new Placeholder(() => mockOf(exports[key]), false), moment);
    }
    return guarded;
  }
}
