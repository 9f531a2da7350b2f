import type { Dirent, Stats } from 'node:fs';
import { fs, path } from './builtins';
import { ancestors } from './paths';
import { remember } from './remember';

export interface Entry {
  kind: 'file' | 'directory' | 'none';
  isLink: boolean;
  size: number;
  /** Differs whenever the content may. Empty for a file so fresh that a second edit could leave its times as they are. */
  stamp: string;
}

/** Listing a folder costs as much as asking about this many paths. */
const LISTING_COST = 10;

const NOTHING: Entry = { kind: 'none', isLink: false, size: 0, stamp: 'none' };

/** The file system as it was when each path was first asked for. It can tell whether any answer has changed since. */
export class Snapshot {
  /** The paths that have been asked for and the folders that have been listed, each in the order of asking. */
  readonly asked = { paths: [] as string[], folders: [] as string[] };
  private readonly entries = new Map<string, Entry>();
  private readonly listings = new Map<string, Dirent[]>();
  private readonly realPaths = new Map<string, string>();
  private readonly documents = new Map<string, unknown>();

  /** From a folder to its names in lower case. */
  private readonly names = new Map<string, Set<string>>();

  /** About how many paths a check for changes takes. */
  get size(): number {
    return this.entries.size + this.listings.size * LISTING_COST;
  }

  /** False where the folder's listing rules a name out, which is cheaper than asking for each extension in turn. */
  mayExist(directory: string, name: string): boolean {
    const names = remember(
      this.names,
      directory,
      () => new Set(this.list(directory).map((item) => item.name.toLowerCase())),
    );
    // An empty listing may be that of a folder that we may enter but not read.
    // Some file systems ignore case, and some normalise accents.
    return names.size === 0 || names.has(name.toLowerCase()) || /[^ -~]/.test(name);
  }

  entry(file: string): Entry {
    return remember(this.entries, file, () => {
      this.asked.paths.push(file);
      return readEntry(file);
    });
  }

  isFile(file: string): boolean {
    return this.entry(file).kind === 'file';
  }

  isDirectory(file: string): boolean {
    return this.entry(file).kind === 'directory';
  }

  /** The Git repository that holds a folder. */
  repositoryOf(directory: string): string | undefined {
    return [...ancestors(directory)].find((folder) => this.entry(path.join(folder, '.git')).kind !== 'none');
  }

  list(directory: string): Dirent[] {
    return remember(this.listings, directory, () => {
      this.asked.folders.push(directory);
      return readListing(directory);
    });
  }

  realPath(file: string): string {
    const parent = path.dirname(file);
    if (parent === file) return file;
    if (this.entry(file).isLink) return fs.realpathSync(file);
    const realParent = remember(this.realPaths, parent, () => this.realPath(parent));
    return realParent === parent ? file : path.join(realParent, path.basename(file));
  }

  /** Throws where the file cannot be read. */
  text(file: string): string {
    this.entry(file);
    const text = fs.readFileSync(file, 'utf8');
    return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  }

  /** For where a file that cannot be read cannot run either. */
  textOrEmpty(file: string): string {
    try {
      return this.text(file);
    } catch {
      return '';
    }
  }

  /** Undefined where the file is missing or is not JSON. */
  json(file: string): unknown {
    try {
      return remember(this.documents, file, () => (this.isFile(file) ? JSON.parse(this.text(file)) : undefined));
    } catch {
      return undefined;
    }
  }

  /** Each path that was asked for, with what was found there. */
  consulted(): Iterable<[string, Entry]> {
    return this.entries;
  }

  /** Whether the disk would now give another answer. A file that was too fresh to have a stamp counts as changed. */
  hasChanged(): boolean {
    for (const [file, { stamp }] of this.entries) if (!stamp || readEntry(file).stamp !== stamp) return true;
    for (const [folder, listing] of this.listings) if (namesOf(readListing(folder)) !== namesOf(listing)) return true;
    return false;
  }
}

export function namesOf(listing: Dirent[]): string {
  return listing.map((item) => (item.isSymbolicLink() ? `${item.name}//` : item.name)).join('/');
}

export function readEntry(file: string): Entry {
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

function stampOf({ ctimeMs, mtimeMs, size }: Stats): string {
  const clockTick = ctimeMs % 1000 === 0 ? 2000 : 20;
  return Math.abs(Date.now() - ctimeMs) < clockTick ? '' : `${Math.round(ctimeMs)} ${Math.round(mtimeMs)} ${size}`;
}

function readListing(directory: string): Dirent[] {
  try {
    return fs.readdirSync(directory, { withFileTypes: true });
  } catch {
    return [];
  }
}
