interface Range {
  start: { line: number; column: number | null };
}

/** One file's coverage in Istanbul's format. `s`, `f` and `b` hold the hits of what the three maps locate. */
interface FileCoverage {
  statementMap: Record<string, Range>;
  fnMap: Record<string, { loc: Range }>;
  branchMap: Record<string, { loc: Range }>;
  s: Record<string, number>;
  f: Record<string, number>;
  b: Record<string, number[]>;
}

export type CoverageMap = Record<string, FileCoverage | { data: FileCoverage }>;

export interface CoverageDifference {
  file: string;
  /** The lines on which something is covered only without us, and only with us. */
  lost: number[];
  gained: number[];
}

/** From each statement, function and branch that ran to its line. How often it ran is left out, as that may be lower. */
function coveredIn(entry: CoverageMap[string] | undefined): Map<string, number> {
  const covered = new Map<string, number>();
  if (!entry) return covered;
  const { statementMap, fnMap, branchMap, s, f, b } = 'data' in entry ? entry.data : entry;
  const add = (kind: string, hits: number | undefined, { start }: Range): void => {
    if (hits) covered.set(`${kind} ${start.line}:${start.column}`, start.line);
  };
  for (const [id, range] of Object.entries(statementMap)) add('statement', s[id], range);
  for (const [id, { loc }] of Object.entries(fnMap)) add('function', f[id], loc);
  for (const [id, { loc }] of Object.entries(branchMap)) b[id]?.forEach((hits, arm) => add(`arm ${arm}`, hits, loc));
  return covered;
}

function linesOnlyIn(one: Map<string, number>, other: Map<string, number>): number[] {
  const lines = [...one].filter(([place]) => !other.has(place)).map(([, line]) => line);
  return [...new Set(lines)].sort((a, b) => a - b);
}

export function compareCoverage(plain: CoverageMap, boosted: CoverageMap): CoverageDifference[] {
  return [...new Set([...Object.keys(plain), ...Object.keys(boosted)])].sort().flatMap((file) => {
    const [before, after] = [coveredIn(plain[file]), coveredIn(boosted[file])];
    const [lost, gained] = [linesOnlyIn(before, after), linesOnlyIn(after, before)];
    return lost.length + gained.length > 0 ? { file, lost, gained } : [];
  });
}
