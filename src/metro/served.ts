import type { Outcome } from './history';
import type { Modules, TransformResult } from './metro-types';
import type { Job } from './planners';
import type { Reply } from './protocol';

/**
 * How one module of Metro's graph was transformed: the job, the answers that its worker got, and the worker's reply.
 */
export interface Served extends Job, Outcome {
  reply: Reply;
  isTrimmed: boolean;
}

/** `served` is absent where Babel did not compile the file, as with JSON. */
export interface Transformed {
  result: TransformResult;
  served?: Served;
}

/** A release bundle whose barrels have settled. */
export interface Bundle {
  entries: string[];
  modules: Modules;
  /** Those of the modules that Babel compiled. */
  served: Served[];
}
