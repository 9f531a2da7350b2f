import type { Module } from '../../core/graph/module';
import type { Instance } from './registry';

/** Code that is running: a module's top level, or a mock's factory, which has no `module` or `instance`. */
export interface RunningCode {
  module?: Module;
  instance?: Instance;
  /** The least `Turn.finish` of this frame and those around it. Infinity unless one of them is a late load. */
  earliestFinish: number;
  /** From each path to how many times this code has required it. */
  requireCounts?: Map<string, number>;
  /** This code may have been handed a PendingCopy, which must be replaced before other code sees its exports. */
  hasPendingCopies?: boolean;
  /** Another module of a cycle has got these exports while this one was running. */
  isShared?: boolean;
}

/** The first turn at which plain Jest would have finished one of the modules that are running. */
export const earliestFinishOf = (stack: readonly RunningCode[]): number => stack.at(-1)?.earliestFinish ?? Infinity;
