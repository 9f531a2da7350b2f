import { path } from '../files/builtins';
import { loadPicomatch } from '../files/packages';
import { isInside, toSlashes } from '../files/paths';
import type { Settings } from '../settings/settings';

/** Which files count towards a coverage threshold. One that does not run is not covered, which could fail a green run. */
export function matchThresholds(coverage: Settings['coverage'], projectRoot: string): (file: string) => boolean {
  if (!coverage) return () => false;
  const { root, from, thresholds } = coverage;
  const matcher = (globs: string[]): ((file: string) => boolean) =>
    loadPicomatch()(
      globs.map((glob) => toSlashes(glob)),
      { dot: true },
    );
  // A glob that starts with `!` may be lifted by a later one, so those are left out, which errs towards loading.
  const lastWanted = from.findLastIndex((glob) => !glob.startsWith('!'));
  const isWanted = lastWanted < 0 ? () => true : matcher(from.filter((glob) => !glob.startsWith('!')));
  const isLeftOut = matcher(from.slice(lastWanted + 1).map((glob) => glob.slice(1)));
  const hasThreshold = matcher(thresholds);
  return (file) =>
    [root, projectRoot]
      .map((base) => toSlashes(path.relative(base, file)))
      .some((name) => isWanted(name) && !isLeftOut(name)) &&
    (thresholds.some((key) => key === 'global' || key === file || isInside(key, file)) ||
      hasThreshold(toSlashes(file)));
}
