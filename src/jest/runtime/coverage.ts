// What coverage asks of a test file's run.
import { remember } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import { babelOptionsOf, transformEntryOf } from '../config/transformers';
import { registerForCoverage } from '../decided';
import { requireFromJest } from '../resolve/jest-packages';
import { CoverageFiller } from '../waiting/coverage';
import { assign } from '../waiting/objects';
import type { Sandbox } from '../waiting/sandbox';
import type { Internals } from './internals';

interface TransformPackage {
  shouldInstrument(file: string, options: object, config: object): boolean;
}

/** A console whose methods do nothing. Jest fails the run if anything is logged once the tests are done. */
const SILENT = new Proxy({}, { get: () => () => undefined });

/** Undefined in a run without coverage. */
export function createCoverageFiller(sandbox: Sandbox): CoverageFiller | undefined {
  const { coverageOptions, config, testPath } = sandbox.internals;
  if (!coverageOptions.collectCoverage) return undefined;
  const { counted, covered } = registerForCoverage(config, testPath);
  const ask = (file: string): boolean => {
    const { shouldInstrument } = requireFromJest('@jest/transform', config.rootDir) as TransformPackage;
    return shouldInstrument(file, coverageOptions, config);
  };
  return new CoverageFiller(sandbox, ({ path }: Module) => remember(counted, path, () => ask(path)), covered);
}

export function fillSilently(coverage: CoverageFiller, { environment }: Internals): void {
  const undo = assign([{ holder: environment.global, key: 'console', value: SILENT }]);
  try {
    coverage.fill();
  } finally {
    assign(undo);
  }
}

/**
 * Whether coverage counts the getters that a compiler writes for a module's exports, so that they must be called as they
 * would have been. V8 counts them, and so does Istanbul after any compiler but Babel, in which it sees the source:
 *
 * _export(exports, { get add() { return add; } });     // SWC maps this statement to the line that declares `add`
 */
export function countsGetters({ coverageOptions, config, testPath }: Internals): boolean {
  if (!coverageOptions.collectCoverage) return false;
  const isOtherCompiler = (ending: string): boolean => {
    const entry = transformEntryOf(config, testPath.replace(/\.\w+$/, ending));
    return !!entry && !babelOptionsOf(entry);
  };
  return coverageOptions.coverageProvider === 'v8' || ['.js', '.jsx', '.ts', '.tsx'].some(isOtherCompiler);
}

/** Coverage leaves a compiler's helpers out by the source map, and ts-jest writes none under `"sourceMap": false`. */
export function countsHelpers({ coverageOptions, compiledCode }: Internals, file: string): boolean {
  const code = compiledCode(file);
  if (!code || code.includes('sourceMappingURL=')) return false;
  return coverageOptions.coverageProvider === 'v8' || code.includes('__coverage__');
}
