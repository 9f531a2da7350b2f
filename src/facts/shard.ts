import { DiskCache } from '../cache/disk';
import { path } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';
import type { Facts } from './facts';

/** Of an installed package with more known files than this, only the barrels are checked for edits. */
const MAX_CHECKED_FILES = 100;
/** New facts are written once there are this many, so that other workers need not wait for this one to exit. */
const WRITE_BATCH = 50;

/** The facts of the project's own files, or of one installed package. */
interface ShardData {
  /** For a package, it changes with each install and each patch. */
  stamp: string;
  /** From a path, less the shard's root, to its stamp, a bar, and its facts as JSON. Most are never parsed. */
  files: Record<string, string>;
  /** For a package: from a resolver's id, an importer and a relative request, to the file that it leads to. */
  links: Record<string, string>;
}

interface Known {
  stamp: string;
  facts: Facts;
}

export class Shard {
  readonly data: ShardData;
  readonly isTrusted: boolean;
  private readonly parsed = new Map<string, Known>();
  private unsaved = 0;
  private saved: number;

  constructor(
    readonly root: string,
    private readonly disk: DiskCache<ShardData>,
    stamp: string,
    isPackage: boolean,
  ) {
    const stored = disk.read(root);
    this.data = stamp && stored?.stamp === stamp ? stored : { stamp, files: {}, links: {} };
    this.saved = Object.keys(this.data.files).length;
    this.isTrusted = isPackage && this.saved > MAX_CHECKED_FILES;
  }

  /** A path's key, which starts with a separator and so is never the name of a member of Object. */
  keyOf(file: string): string {
    return file.startsWith(this.root + path.sep) ? file.slice(this.root.length) : `${path.sep}\0${file}`;
  }

  get(file: string): Known | undefined {
    let known = this.parsed.get(file);
    const text = known ? undefined : this.data.files[this.keyOf(file)];
    if (text) {
      const bar = text.indexOf('|');
      this.parsed.set(file, (known = { stamp: text.slice(0, bar), facts: JSON.parse(text.slice(bar + 1)) as Facts }));
    }
    return known;
  }

  set(file: string, known: Known): void {
    this.parsed.set(file, known);
    this.data.files[this.keyOf(file)] = `${known.stamp}|${JSON.stringify(known.facts)}`;
    this.noteChange();
  }

  noteChange(): void {
    this.unsaved++;
  }

  save(isFinal: boolean): void {
    if (this.unsaved < (isFinal ? 1 : Math.max(WRITE_BATCH, this.saved / 2))) return;
    const { stamp, files, links } = this.data;
    const theirs = this.disk.read(this.root);
    const isCompatible = theirs?.stamp === stamp;
    const merged = isCompatible
      ? { stamp, files: { ...theirs.files, ...files }, links: { ...theirs.links, ...links } }
      : this.data;
    this.disk.write(this.root, merged);
    this.saved += this.unsaved;
    this.unsaved = 0;
  }
}

export function openProject(root: string, cacheDirectory: string): Shard {
  return new Shard(root, new DiskCache(cacheDirectory, 'facts'), 'project', false);
}

/** A package's facts are kept with the install, so that they are paid for once and go when it goes. */
export function openPackage(root: string, files: Snapshot): Shard {
  const installer = root.slice(0, root.indexOf(`${path.sep}node_modules${path.sep}`)) || path.sep;
  const patches = path.join(installer, 'patches');
  const signs = [path.join(root, 'package.json'), ...files.list(patches).map(({ name }) => path.join(patches, name))];
  const stamps = signs.map((file) => files.entry(file).stamp);
  const disk = new DiskCache<ShardData>(path.join(installer, 'node_modules', '.cache', 'barrel-boost'), 'facts');
  return new Shard(root, disk, stamps.includes('') ? '' : stamps.join(), true);
}
