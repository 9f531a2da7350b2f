import type { Outcome } from './history';
import type { Modules, TransformResult } from './metro-types';
import type { Transform } from './planners';
import type { Report } from './protocol';

/** What a module that Metro holds was made with. */
export interface Served extends Transform, Outcome {
  report: Report;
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
