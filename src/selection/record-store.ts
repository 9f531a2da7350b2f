// Each run of a test file leaves a record on disk. A later run of related tests reads it to tell whether the file can be left out:
//
//     cart.test.js   { kind: 'green', ran: ['cart.test.js', 'src/cart.js'], … }   left out while those two are unchanged
//     cli.test.js    { kind: 'open' }                                             it started a process, so it always runs
//
// This file only stores records. records.ts makes them, and compares them with the project's files.
import { DiskCache } from '../core/cache/disk';
import { path } from '../core/files/builtins';
import { toSlashes } from '../core/files/paths';

/** How the last run of one test file ended. Only a green record can get the file left out. */
export type TestRecord =
  | GreenRecord
  | { kind: 'failed' }
  /** It passed, but may depend on any file: it started a process or a worker, or read a whole tree. */
  | { kind: 'open' }
  /** It passed, but only in a retry without the plugin. */
  | { kind: 'loads-everything' }
  /** It passed, but what it ran is not known: nothing was skipped, or a file was edited during the run. */
  | { kind: 'unrecorded' };

/** The test file passed, and this is all that it depended on. Paths are relative to the project's root. */
export interface GreenRecord {
  kind: 'green';
  /** `RecordScope.settings` at the time. */
  settings: string;
  /** The project's files whose code ran. */
  ran: string[];
  /** One hash of the texts of those files. */
  contents: string;
  /** One hash of the imports and exports of those files, and of all that they may load. See `Digests.structureOf`. */
  structure: string;
  /** From each path that it read without running it, as with `readFileSync('data.csv')`, to a hash of what was there. */
  read: Record<string, string>;
  /** From each changed file that nothing imports, such as an uncommitted `.env`, to a hash of the text that it passed with. */
  otherFiles: Record<string, string>;
  /** The host's checksum of all files in the project. While that stays, a run would write this same record, and need not. */
  checksum?: string;
}

/** Whose records a store holds. No absolute path goes into `project` or `settings`, so a cache can move to another machine. */
interface RecordScope {
  cacheDirectory: string;
  /** Tells this project from others that share the cache. */
  project: string;
  /** A hash of the settings that bear on what a test runs. A record that was made under others is outdated. */
  settings: string;
}

/** One project's records. Each is a file of its own, so that the caches of several shards can be copied together. */
export class RecordStore {
  private readonly disk: DiskCache<TestRecord>;
  private knownDamage?: boolean;

  constructor(
    private readonly root: string,
    readonly scope: RecordScope,
  ) {
    this.disk = new DiskCache(scope.cacheDirectory, 'test-records');
  }

  /** Undefined where the test file has no record, or a damaged one. */
  read(test: string): TestRecord | undefined {
    return this.disk.read(this.keyOf(test));
  }

  write(test: string, record: TestRecord): void {
    this.disk.write(this.keyOf(test), record);
  }

  /** Whether any record is damaged. Such a one does not say whose it was, so it may be that of any file without a record. */
  get hasDamage(): boolean {
    this.knownDamage ??= this.disk.readAll().includes(undefined);
    return this.knownDamage;
  }

  private keyOf(test: string): string {
    return `${this.scope.project}\0${toSlashes(path.relative(this.root, test))}`;
  }
}
