import type { Module } from '../graph/module';
import type { Instance } from './host';

/** Code that is running and may be handed placeholders: a module, or a mock's factory. */
export interface Frame {
  module?: Module;
  instance?: Instance;
  /** Of this module and those that it is loading inside, the first turn at which one would have finished. */
  limit: number;
  /** How many times it has required each path. */
  counts?: Map<string, number>;
  hasPlaceholders?: boolean;
  /** Another module has got its exports while it was running. */
  isShared?: boolean;
}

/** The first turn at which one of the running modules would have finished. */
export const limitOf = (stack: readonly Frame[]): number => stack.at(-1)?.limit ?? Infinity;
