import { DiskCache } from '../cache/disk';
import { path } from '../files/builtins';
import type { Snapshot } from '../files/snapshot';

/** Of an installed package with more known files than this, only the barrels are checked for edits. */
const MAX_CHECKED_FILES = 100;
/** New facts are written once there are this many, so that other workers need not wait for this one to exit. */
const WRITE_BATCH = 50;

/** The facts of the project's own files, or of one installed package. */
interface Contents {
  /** For a package, it changes with each install and each patch. */
  stamp: string;
  /** From a path, less the root, to its stamp, a bar, and what is known of it as JSON. Most are never parsed. */
  files: Record<string, string>;
  /** For a package: from a resolver's id, an importer and a relative request, to the file that it leads to. */
  links: Record<string, string>;
}

interface Known<T> {
  stamp: string;
  value: T;
}

export class FactsFile {
  readonly data: Contents;
  readonly isTrusted: boolean;
  private readonly parsed = new Map<string, Known<unknown>>();
  private readonly disk: DiskCache<Contents>;
  private unsaved = 0;
  private saved: number;

  /** Without a stamp, it is the project's own. */
  constructor(
    readonly root: string,
    cacheDirectory: string,
    stamp = 'project',
  ) {
    this.disk = new DiskCache(cacheDirectory, 'facts');
    const stored = this.disk.read(root);
    this.data = stamp && stored?.stamp === stamp ? stored : { stamp, files: {}, links: {} };
    this.saved = Object.keys(this.data.files).length;
    this.isTrusted = stamp !== 'project' && this.saved > MAX_CHECKED_FILES;
  }

  /** A path's key, which starts with a separator and so is never the name of a member of Object. */
  keyOf(file: string): string {
    return file.startsWith(this.root + path.sep) ? file.slice(this.root.length) : `${path.sep}\0${file}`;
  }

  get<T>(file: string): Known<T> | undefined {
    let known = this.parsed.get(file);
    const text = known ? undefined : this.data.files[this.keyOf(file)];
    if (text) {
      const bar = text.indexOf('|');
      this.parsed.set(file, (known = { stamp: text.slice(0, bar), value: JSON.parse(text.slice(bar + 1)) }));
    }
    return known as Known<T> | undefined;
  }

  set<T>(file: string, known: Known<T>): void {
    this.parsed.set(file, known);
    this.data.files[this.keyOf(file)] = `${known.stamp}|${JSON.stringify(known.value)}`;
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

/** A package's facts hold until it is installed or patched again. */
export function openPackage(root: string, files: Snapshot, cacheDirectory: string): FactsFile {
  const installer = root.slice(0, root.indexOf(`${path.sep}node_modules${path.sep}`)) || path.sep;
  const patches = path.join(installer, 'patches');
  const signs = [path.join(root, 'package.json'), ...files.list(patches).map(({ name }) => path.join(patches, name))];
  const stamps = signs.map((file) => files.entry(file).stamp);
  return new FactsFile(root, cacheDirectory, stamps.includes('') ? '' : stamps.join());
}
