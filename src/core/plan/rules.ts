import type { Hop } from '../graph/export-map';
import type { Edge } from '../graph/module';
import type { Reason } from './plan';
import type { Step } from './steps';

/** When the modules of fixed output load. */
export type Loading =
  | { kind: 'in-order' }
  /** Babel's CommonJS with inline requires, but for the requests in `except`. */
  | { kind: 'inline'; except: readonly string[] }
  | { kind: 'unknown' };

/** What a host asks of a plan. One that asks nothing gets imports that load at once and in order. */
export interface Rules {
  loading?: Loading;
  /** The plan is for people to read, so it has even the steps that the policy would leave out as needless. */
  listsEveryStep?: boolean;
  /** The paths that the importer has imported by now. Without them its file tells, and its later imports count too. */
  earlier?: string[];
  /** The order in which the host would have the paths, where nobody can notice it. */
  compare?(a: string, b: string): number;
  /** The host's objection, if it has one, to a rewrite that is safe in itself. `start` is the import of the barrel. */
  object?(start: Edge, hops: Map<string, Hop[]>, steps: Step[]): Reason | undefined;
}
