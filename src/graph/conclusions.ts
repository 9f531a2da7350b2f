import { DiskCache } from '../cache/disk';
import type { Fingerprint, Snapshot } from '../files/snapshot';
import type { Resolution } from '../resolve/resolver';
import type { CompiledFacts } from './compiled';

interface Stored {
  fingerprint: Fingerprint;
  /** The barrels with no effect and no cycle in or below them. */
  inert: string[];
  /** From a barrel and a name to the request that each star on the way to its declarer makes, by index. */
  starPaths: [key: string, indexes: number[]][];
  /** From a folder and a bare request to where it leads. */
  resolutions: [key: string, found: Resolution][];
  /** From an installed package's entry to why it loads on time, or false. */
  entries: [file: string, effect: string | false][];
  /** From each file whose compiled code had a say to a digest of what that said. */
  compiled: [file: string, digest: string][];
}

/**
 * The answers that are costly to work out: those that take every module behind a barrel, the text of a library, or
 * enhanced-resolve. They are kept on disk with a fingerprint of all that was consulted, so an unchanged project needs
 * one `stat` for each file, and no graph beyond the names that it uses.
 */
export class Conclusions {
  private readonly disk: DiskCache<Stored>;
  private readonly inert: Set<string>;
  private readonly starPaths: Map<string, number[]>;
  private readonly resolutions: Map<string, Resolution>;
  private readonly entries: Map<string, string | false>;
  private hasNews = false;

  constructor(
    private readonly files: Snapshot,
    cacheDirectory: string,
    private readonly key: string,
    private readonly compiled: CompiledFacts,
  ) {
    this.disk = new DiskCache(cacheDirectory, 'conclusions');
    const stored = this.disk.read(key);
    const isValid = !!stored && files.adopt(stored.fingerprint) && compiled.adopt(stored.compiled);
    this.inert = new Set(isValid ? stored.inert : []);
    this.starPaths = new Map(isValid ? stored.starPaths : []);
    this.resolutions = new Map(isValid ? stored.resolutions : []);
    this.entries = new Map(isValid ? stored.entries : []);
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

  resolution(key: string, resolve: () => Resolution): Resolution {
    return this.remember(this.resolutions, key, resolve);
  }

  entryEffect(file: string, judge: () => string | false): string | false {
    return this.remember(this.entries, file, judge);
  }

  private remember<T>(known: Map<string, T>, key: string, find: () => T): T {
    let found = known.get(key);
    if (found === undefined) {
      known.set(key, (found = find()));
      this.hasNews = true;
    }
    return found;
  }

  save(): void {
    const fingerprint = this.hasNews ? this.files.fingerprint() : undefined;
    this.hasNews = false;
    if (!fingerprint) return;
    const { inert, starPaths, resolutions, entries } = this;
    this.disk.write(this.key, {
      fingerprint,
      inert: [...inert],
      starPaths: [...starPaths],
      resolutions: [...resolutions],
      entries: [...entries],
      compiled: [...this.compiled.consulted],
    });
  }
}
