/**
 * A few of `candidates` that are enough for `cures`, or undefined where all of them are not.
 *
 * Say that of [a, b, c, d, e] it takes b and d. Halving finds the shortest start of the list that cures, [a, b, c, d],
 * so d is needed. As d alone is not enough, [a, b, c] is halved again with d added to each try, which finds b.
 */
export async function bisect<T>(candidates: T[], cures: (some: T[]) => Promise<boolean>): Promise<T[] | undefined> {
  if (candidates.length === 0 || !(await cures(candidates))) return undefined;
  const found: T[] = [];
  for (let enough = candidates.length; ; enough--) {
    for (let tooFew = 0; enough - tooFew > 1;) {
      const middle = (tooFew + enough) >> 1;
      if (await cures([...candidates.slice(0, middle), ...found])) enough = middle;
      else tooFew = middle;
    }
    found.unshift(candidates[enough - 1] as T);
    if (enough === 1 || (await cures(found))) return found;
  }
}
