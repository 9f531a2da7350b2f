import { DiskCache } from '../core/cache/disk';
import { path } from '../core/files/builtins';
import { toSlashes } from '../core/files/paths';

/** A green run of one test file. Paths are relative to the project's root. */
export interface GreenRun {
  kind: 'green';
  /** The digest of the settings under which it ran. */
  settings: string;
  /** The project's files that ran. */
  ran: string[];
  /** One hash of the contents of those files. */
  contents: string;
  /** One hash of their structure, and that of all that they may load. See `Digests.structureOf`. */
  structure: string;
  /** The hashes of what it read without running it. See `Dependencies.read`. */
  read: Record<string, string>;
  /** The hashes of the changed files that no import showed, such as a lockfile, as they were in that run. */
  otherFiles: Record<string, string>;
  /** The host's token for the state of all files, which saves writing the same record again. */
  token?: string;
}

/**
 * - `unrecorded`: it passed, but what it ran is not known.
 * - `loads-everything`: it passes only with nothing skipped.
 * - `open`: it may depend on any file. See `Dependencies.isOpen`.
 */
type Mark = 'failed' | 'open' | 'loads-everything' | 'unrecorded';

type Stored = GreenRun | { kind: Mark };

interface RecordsPlace {
  cacheDirectory: string;
  /** Tells this project's records from those of others in the same cache. It has no absolute path in it. */
  project: string;
  /** A digest of the settings that bear on what a test runs. */
  settings: string;
}

/** The stored records, one for each test file, so that the caches of several shards can be put together. */
export class RecordStore {
  private readonly disk: DiskCache<Stored>;
  private hasDamage?: boolean;

  constructor(
    private readonly root: string,
    readonly place: RecordsPlace,
  ) {
    this.disk = new DiskCache(place.cacheDirectory, 'test-records');
  }

  /** A test file's record. A damaged one does not say whose it was, so once there is one, each missing record is `damaged`. */
  read(test: string): Stored | 'damaged' | undefined {
    const stored = this.disk.read(this.keyOf(test));
    if (stored) return stored;
    this.hasDamage ??= this.disk.readAll().includes(undefined);
    return this.hasDamage ? 'damaged' : undefined;
  }

  write(test: string, stored: Stored): void {
    this.disk.write(this.keyOf(test), stored);
  }

  /** What is stored as a record's kind, without looking for damage. */
  kindOf(test: string): Stored['kind'] | undefined {
    return this.disk.read(this.keyOf(test))?.kind;
  }

  /** Whether a test file has a green record that was written under this token and these settings. */
  isUpToDate(test: string, token: string): boolean {
    const stored = this.disk.read(this.keyOf(test));
    return stored?.kind === 'green' && stored.token === token && stored.settings === this.place.settings;
  }

  private keyOf(test: string): string {
    return `${this.place.project}\0${toSlashes(path.relative(this.root, test))}`;
  }
}
