import type { Edge, Module } from '../../core/graph/module';
import type { Decision } from './decide';

/** How the reporter, `verify` and DEBUG take part in a test file's run. */
export interface Observer {
  /** `verify` makes chosen imports load on time, to find the one that changes a result. */
  mustLoadOnTime(edge: Edge): boolean;
  /** A `require` has returned. */
  onRequire(edge: Edge, decision: Decision): void;
  /** A module begins to run. */
  onLoad(module: Module): void;
  /** The test file's runtime is about to be torn down. */
  onEnd(): void;
}
