import { remember } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import { requireFromJest } from '../resolve/jest-packages';
import { CoverageDemand } from '../waiting/coverage';
import type { Demand, Leftovers } from '../waiting/leftovers';
import { assign } from '../waiting/objects';
import type { Sandbox } from '../waiting/sandbox';
import { registerForCoverage } from '../decided';
import { intercept } from './intercept';
import type { Internals, JestRuntime } from './internals';

interface TransformPackage {
  shouldInstrument(file: string, options: object, config: object): boolean;
}

/** A console whose methods do nothing. Jest fails the run if anything is logged once the tests are done. */
const SILENT = new Proxy({}, { get: () => () => undefined });

/** Runs the modules that still wait when a file's tests are done, where coverage calls for that. */
export class AfterTests {
  readonly demands: Demand[] = [];
  private readonly coverage?: CoverageDemand;

  constructor(
    sandbox: Sandbox,
    private readonly internals: Internals,
  ) {
    const { coverageOptions, config, testPath } = internals;
    if (!coverageOptions.collectCoverage) return;
    const { counted, covered } = registerForCoverage(config, testPath);
    const ask = (file: string): boolean => {
      const { shouldInstrument } = requireFromJest('@jest/transform', config.rootDir) as TransformPackage;
      return shouldInstrument(file, coverageOptions, config);
    };
    const isCounted = ({ path }: Module): boolean => remember(counted, path, () => ask(path));
    this.coverage = new CoverageDemand(sandbox, isCounted, covered);
    this.demands.push(this.coverage);
  }

  /** Calls `onTestsDone` once, before Jest takes the coverage. Jest asks for that after every file, counting or not. */
  install(runtime: JestRuntime, onTestsDone: () => void): void {
    let isDone = false;
    const finish = (): void => {
      if (isDone) return;
      isDone = true;
      onTestsDone();
    };
    intercept(runtime, 'stopCollectingV8Coverage', (original) => {
      finish();
      return original();
    });
    intercept(runtime, 'getAllCoverageInfoCopy', (original) => {
      finish();
      // Jest does not come here for a file that fails to load, and reports none of its coverage.
      this.coverage?.commit();
      return original();
    });
  }

  /** Runs what the demands want, with the console silenced. The loader keeps any error, as for every late load. */
  load(leftovers: Leftovers): void {
    if (this.demands.length === 0) return;
    const undo = assign([{ holder: this.internals.environment.global, key: 'console', value: SILENT }]);
    try {
      for (const demand of this.demands) leftovers.load(demand);
    } finally {
      assign(undo);
    }
  }
}
