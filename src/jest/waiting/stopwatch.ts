import { milliseconds } from '../../core/files/builtins';
import { isObject } from './objects';

/** Shorter timers order work. Longer ones are limits on it: a test's timeout, or `waitFor`'s. */
const SHORTEST_LIMIT = 100;

type SetTimeout = (callback: unknown, delay?: number, ...args: unknown[]) => unknown;

/**
 * Keeps the time that late loads take from counting against a sandbox's timeouts. In plain Jest that time would have
 * passed before the test began. So a long timer that fires is set again, for as long as loads have taken since it was set:
 *
 * test('draws', async () => await draw(), 400);     // passes though the first read of `draw` loads for 700 ms
 */
export class Stopwatch {
  /** The milliseconds that the loads which we started have taken so far. */
  private spent = 0;
  /** How many loads are under way, one inside the other, and when the outermost began. */
  private depth = 0;
  private began = 0;
  /** From the handle that a caller has to that of the timer which now stands for it. */
  private readonly extended = new Map<unknown, unknown>();

  /** It extends a test's own timeout only if the test framework takes its reference to `setTimeout` after this. */
  extendTimeouts(global: typeof globalThis): void {
    const { setTimeout, clearTimeout } = global;
    if (typeof setTimeout !== 'function' || typeof clearTimeout !== 'function') return;
    global.setTimeout = new Proxy(setTimeout, {
      apply: (target, self, args: Parameters<SetTimeout>) => {
        const [callback, delay = 0, ...rest] = args;
        if (typeof callback !== 'function' || !(delay >= SHORTEST_LIMIT)) return Reflect.apply(target, self, args);
        const set: SetTimeout = (...all) => Reflect.apply(target, self, all);
        return this.setExtendedTimeout(set, callback as () => void, delay, rest);
      },
    });
    global.clearTimeout = new Proxy(clearTimeout, {
      apply: (target, self, [handle]: unknown[]) => {
        if (this.extended.has(handle)) Reflect.apply(target, self, [this.extended.get(handle)]);
        this.extended.delete(handle);
        return Reflect.apply(target, self, [handle]);
      },
    });
  }

  beginLoad(): void {
    if (this.depth === 0) this.began = milliseconds();
    this.depth++;
  }

  endLoad(): void {
    this.depth--;
    if (this.depth === 0) this.spent += milliseconds() - this.began;
  }

  private setExtendedTimeout(setTimeout: SetTimeout, callback: () => void, delay: number, args: unknown[]): unknown {
    const spentNow = (): number => this.spent;
    let spentWhenSet = this.spent;
    const { extended } = this;
    const handle = setTimeout(function fire(this: unknown) {
      const owed = spentNow() - spentWhenSet;
      spentWhenSet = spentNow();
      extended.delete(handle);
      if (owed < 1) return Reflect.apply(callback, this, args);
      const next = setTimeout(fire, owed) as Partial<NodeJS.Timeout>;
      // A timer that does not keep the process alive must not do so once it is extended.
      if (isObject(handle) && (handle as Partial<NodeJS.Timeout>).hasRef?.() === false) next.unref?.();
      return void extended.set(handle, next);
    }, delay);
    return handle;
  }
}
