import type { Overrides } from '../../jest/overrides';
import type { ImportSite, ReporterRecords } from '../../jest/reporter/records';

/** What may have made one test file differ. */
export interface Suspects {
  /** The folder from which globs in the options are read. */
  root: string;
  skipped: string[];
  imports: ImportSite[];
  /** The output is fixed at compile time, so that an import can be kept only by its path, and with caches of its own. */
  isFixed?: boolean;
}

/** The files that one run is to write. */
export interface Outputs {
  results: string;
  coverage: string;
  /** Where the plugin for Vitest lists what it skipped. */
  skipped: string;
}

export interface Launch {
  /** Node's arguments. */
  args: string[];
  env?: Record<string, string>;
}

/** How `verify` drives Jest or Vitest. */
export interface Host {
  name: 'Jest' | 'Vitest';
  /** `args` are the user's, or those for one file. */
  launch(args: string[], outputs: Outputs, overrides: Overrides): Launch;
  /** The arguments that run one test file as the user's would. */
  argumentsFor(file: string): string[];
  /** Finds how the project is set up. If it does not use us, later runs bring us in. */
  prepare(testFiles: string[]): Promise<{ installed: boolean; hasSecondRun: boolean }>;
  suspects(file: string, run: { records: ReporterRecords; outputs: Outputs }): Promise<Suspects>;
}
