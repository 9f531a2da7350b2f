// What the runs of test files leave in a folder, for the reporter and for `verify`. Paths are absolute.
import { listQuietly, writeQuietly } from '../../core/cache/disk';
import { fs, path, randomUUID } from '../../core/files/builtins';
import type { Reason } from '../../core/plan/plan';

/** One import: the importer, and the path as it asks for it. */
export type ImportSite = [file: string, source: string];

/** What one test file's imports did. */
export interface ImportsRecord {
  testPath: string;
  /** The project's root, from which globs in its options are read. */
  root: string;
  /** Every module could wait, not only those behind a barrel. */
  isEverything: boolean;
  /** The imports whose modules waited. */
  waited: ImportSite[];
  /** From each module that waited to the number of modules that never loaded. Each of those is counted once. */
  avoided: [file: string, modules: number][];
  /** Those of the avoided modules that have code of their own, each after what it imports. Only `verify` asks. */
  skipped?: string[];
  /** The imports that loaded on time, with the number of modules behind each. */
  onTime: { site: ImportSite; reason: Reason; modules: number }[];
  /** How long it took to count all this. */
  seconds: number;
}

/** How one test file's run went. */
interface RunRecord {
  testPath: string;
  /** A sentence for each module that threw when it was loaded lazily. */
  lateErrors: string[];
  /** How many modules ran, the seconds that compiling and running them took, and the seconds in our own code. */
  modules: number;
  loading: number;
  own: number;
}

/** A first run that did not count. */
interface DiscardRecord {
  testPath: string;
  seconds: number;
}

export interface ReporterRecords {
  imports: ImportsRecord[];
  runs: RunRecord[];
  discards: DiscardRecord[];
}

/** It never throws: watching a test must not fail it. */
export function writeRecord<K extends keyof ReporterRecords>(
  folder: string,
  kind: K,
  record: ReporterRecords[K][number],
): void {
  writeQuietly(path.join(folder, `${randomUUID()}.${kind}`), JSON.stringify(record));
}

export function readRecords(folder: string): ReporterRecords {
  const names = listQuietly(folder);
  const read = <K extends keyof ReporterRecords>(kind: K): ReporterRecords[K] =>
    names
      .filter((name) => name.endsWith(`.${kind}`))
      .map((name) => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8'))) as ReporterRecords[K];
  return { imports: read('imports'), runs: read('runs'), discards: read('discards') };
}

export function distinctSites(sites: ImportSite[]): ImportSite[] {
  return [...new Map(sites.map((site) => [site.join('\0'), site])).values()];
}
