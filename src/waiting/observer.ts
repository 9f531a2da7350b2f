import type { Edge, Module } from '../graph/module';
import type { Decision } from './decide';

/** How the reporter, `verify` and DEBUG take part in a test file's run. */
export interface Observer {
  /** Whether an import must load on time. */
  holds(edge: Edge): boolean;
  /** `names` are the exports that the importer reads, or undefined where it uses the module as a whole. */
  onRequire(edge: Edge, names: string[] | undefined, waits: boolean, decision: Decision): void;
  onLoad(module: Module): void;
  onEnd(): void;
}
