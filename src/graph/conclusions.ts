import { DiskCache } from '../cache/disk';
import type { Fingerprint, Snapshot } from '../files/snapshot';

interface Stored {
  fingerprint: Fingerprint;
  /** The barrels with no effect and no cycle in or below them. */
  inert: string[];
  /** From a barrel and a name to the request that each star on the way to its declarer makes, by index. */
  starPaths: [key: string, indexes: number[]][];
}

/** With fewer paths than this, building the graph again is as quick as checking a record of it. */
const WORTHWHILE_SIZE = 500;

/**
 * The two answers that take every module behind a barrel to work out. They are kept on disk with a fingerprint of all
 * that was consulted, so an unchanged project needs one `stat` for each file, and no graph beyond the names it uses.
 */
export class Conclusions {
  private readonly disk: DiskCache<Stored>;
  private readonly inert: Set<string>;
  private readonly starPaths: Map<string, number[]>;
  private hasNews = false;

  constructor(
    private readonly files: Snapshot,
    cacheDirectory: string,
    private readonly key: string,
  ) {
    this.disk = new DiskCache(cacheDirectory, 'conclusions');
    const stored = this.disk.read(key);
    const isValid = !!stored && files.adopt(stored.fingerprint);
    this.inert = new Set(isValid ? stored.inert : []);
    this.starPaths = new Map(isValid ? stored.starPaths : []);
  }

  isInert(barrel: string): boolean {
    return this.inert.has(barrel);
  }

  noteInert(barrel: string): void {
    this.inert.add(barrel);
    this.hasNews = true;
  }

  starPath(barrel: string, name: string): number[] | undefined {
    return this.starPaths.get(`${barrel}\0${name}`);
  }

  noteStarPath(barrel: string, name: string, indexes: number[]): void {
    this.starPaths.set(`${barrel}\0${name}`, indexes);
    this.hasNews = true;
  }

  save(): void {
    const fingerprint = this.hasNews && this.files.size >= WORTHWHILE_SIZE ? this.files.fingerprint() : undefined;
    if (fingerprint) this.disk.write(this.key, { fingerprint, inert: [...this.inert], starPaths: [...this.starPaths] });
    this.hasNews = false;
  }
}
