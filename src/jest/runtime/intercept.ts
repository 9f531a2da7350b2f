import type { Exports, Method } from './internals';

/** Puts a method of our own on one object, in front of the one that it has. */
export function intercept<A extends unknown[]>(
  holder: object,
  name: string,
  around: (original: Method, ...args: A) => unknown,
): void {
  const original = (holder as Record<string, Method | undefined>)[name]?.bind(holder);
  if (original) (holder as Exports)[name] = (...args: A) => around(original, ...args);
}
