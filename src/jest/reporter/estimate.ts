import type { ReporterRecords } from './records';

/** Seconds, summed over all test files, and so over all workers. */
interface Estimate {
  saved: number;
  /** In our own code, which includes the reporter's counting. */
  own: number;
  /** In first runs that did not count. */
  discarded: number;
}

/** The records of the runs that counted. A discarded run has avoided nothing, as its file then ran plain. */
export function counted({ imports, runs, discards }: ReporterRecords): ReporterRecords {
  const discarded = new Set(discards.map(({ testPath }) => testPath));
  const counts = ({ testPath }: { testPath: string }): boolean => !discarded.has(testPath);
  return { imports: imports.filter(counts), runs: runs.filter(counts), discards };
}

const sum = (numbers: number[]): number => numbers.reduce((total, n) => total + n, 0);

export const loadsAvoidedIn = ({ imports }: ReporterRecords): number =>
  sum(imports.flatMap(({ avoided }) => avoided.map(([, modules]) => modules)));

/**
 * A load that was avoided is taken to cost what a load cost in the cheapest test file. The others have also paid to
 * compile modules, which a process does once for each, however many test files load it.
 */
export function estimate(records: ReporterRecords): Estimate {
  const { imports, runs, discards } = records;
  const costs = runs.filter(({ modules }) => modules > 0).map(({ loading, modules }) => loading / modules);
  const costOfLoad = costs.length > 0 ? costs.reduce((least, cost) => Math.min(least, cost)) : 0;
  return {
    saved: loadsAvoidedIn(records) * costOfLoad,
    own: sum(runs.map(({ own }) => own)) + sum(imports.map(({ seconds }) => seconds)),
    discarded: sum(discards.map(({ seconds }) => seconds)),
  };
}
