import fs from 'node:fs';
import path from 'node:path';

export interface Entry {
  kind: 'file' | 'directory' | 'none';
  isLink: boolean;
  size: number;
  /** Differs whenever the content may. Empty for a file so fresh that a second edit could leave its times as they are. */
  stamp: string;
}

const NOTHING: Entry = { kind: 'none', isLink: false, size: 0, stamp: 'none' };

/** The file system as it was when each path was first asked for. It can tell whether any answer has changed since. */
export class Snapshot {
  private readonly entries = new Map<string, Entry>();
  private readonly listings = new Map<string, fs.Dirent[]>();
  private readonly realPaths = new Map<string, string>();
  private readonly documents = new Map<string, unknown>();

  get size(): number {
    return this.entries.size;
  }

  entry(file: string): Entry {
    let entry = this.entries.get(file);
    if (!entry) this.entries.set(file, (entry = readEntry(file)));
    return entry;
  }

  isFile(file: string): boolean {
    return this.entry(file).kind === 'file';
  }

  isDirectory(file: string): boolean {
    return this.entry(file).kind === 'directory';
  }

  list(directory: string): fs.Dirent[] {
    let listing = this.listings.get(directory);
    if (!listing) this.listings.set(directory, (listing = readListing(directory)));
    return listing;
  }

  realPath(file: string): string {
    const parent = path.dirname(file);
    if (parent === file) return file;
    if (this.entry(file).isLink) return fs.realpathSync(file);
    let realParent = this.realPaths.get(parent);
    if (realParent === undefined) this.realPaths.set(parent, (realParent = this.realPath(parent)));
    return realParent === parent ? file : path.join(realParent, path.basename(file));
  }

  /** Throws where the file cannot be read. */
  text(file: string): string {
    this.entry(file);
    const text = fs.readFileSync(file, 'utf8');
    return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  }

  /** Undefined where the file is missing or is not JSON. */
  json(file: string): unknown {
    if (!this.documents.has(file)) {
      try {
        this.documents.set(file, this.isFile(file) ? JSON.parse(this.text(file)) : undefined);
      } catch {
        this.documents.set(file, undefined);
      }
    }
    return this.documents.get(file);
  }

  /** Each path that was asked for, with what was found there. */
  consulted(): Iterable<[string, Entry]> {
    return this.entries;
  }

  hasChanged(): boolean {
    for (const [file, { stamp }] of this.entries) if (!stamp || readEntry(file).stamp !== stamp) return true;
    for (const [directory, listing] of this.listings) {
      const current = readListing(directory);
      if (current.length !== listing.length || current.some(({ name }, i) => name !== listing[i]?.name)) return true;
    }
    return false;
  }
}

function readEntry(file: string): Entry {
  try {
    const own = fs.lstatSync(file, { throwIfNoEntry: false });
    if (!own) return NOTHING;
    const isLink = own.isSymbolicLink();
    const stats = isLink ? fs.statSync(file) : own;
    if (stats.isFile()) return { kind: 'file', isLink, size: stats.size, stamp: stampOf(stats) };
    return stats.isDirectory() ? { kind: 'directory', isLink, size: 0, stamp: `directory ${stats.ino}` } : NOTHING;
  } catch {
    return NOTHING; // a link loop, a dead link, or a folder that we may not enter
  }
}

function stampOf({ ctimeMs, mtimeMs, size }: fs.Stats): string {
  const clockTick = ctimeMs % 1000 === 0 ? 2000 : 20;
  return Math.abs(Date.now() - ctimeMs) < clockTick ? '' : `${Math.round(ctimeMs)} ${Math.round(mtimeMs)} ${size}`;
}

function readListing(directory: string): fs.Dirent[] {
  try {
    return fs.readdirSync(directory, { withFileTypes: true });
  } catch {
    return [];
  }
}
