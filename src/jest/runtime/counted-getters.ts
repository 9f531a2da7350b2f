import { babelOptionsOf, transformEntryOf } from '../config/transformers';
import type { Internals } from './internals';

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
