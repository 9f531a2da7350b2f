import { count, printable } from '../core/messages/describe';
import { noticeFault } from '../core/messages/notice';
import type { Output } from './metro-types';
import type { Planners } from './planners';
import type { Release } from './release';
import type { Bundle } from './served';

/** Ends a release build: keeps its plans for the next one, writes the report, and returns the last line, if any. */
export function finishRelease(
  release: Release,
  bundle: Bundle,
  planners: Planners,
  output: Output,
): string | undefined {
  try {
    const leftOut = output.summary === false ? undefined : release.countLeftOut(bundle);
    release.save(leftOut);
    const hint =
      output.report === undefined
        ? ' Set the report option for details.'
        : writeAndPointToReport(output.report, bundle, planners);
    const bundled = bundle.modules.size.toLocaleString('en-US');
    return leftOut && `left out ${count(leftOut.count, 'module')}, and bundled ${bundled}.${hint}`;
  } catch (error) {
    noticeFault('the build has no summary or report', error, planners.cacheDirectory);
    return undefined;
  }
}

/** Writes the report, and returns the sentence that points to it, or none if it could not be written. */
function writeAndPointToReport(file: string, bundle: Bundle, planners: Planners): string {
  const { writeReport } = require('./report/write') as typeof import('./report/write');
  return writeReport(file, bundle, planners) ? printable(` See ${file}.`) : '';
}
