import os from 'node:os';
import { createHash, fs, path, withoutSpies } from '../files/builtins';
import { installPlacesOf } from '../files/paths';
import { cached } from './process';

export const hash = (text: string): string => createHash('sha1').update(text).digest('hex').slice(0, 20);

/** This package's version, with a hash of its built code. Every cache key holds it. */
export const BUILD_ID: string = (require('../../build.json') as { id: string }).id;

const DAY = 86_400_000;

/** Where to cache for a host that has no cache folder of its own. */
export function defaultCacheDirectory(root: string): string {
  return cached('cache directory', root, () => {
    const modules = installPlacesOf('', root).find(fs.existsSync);
    return modules
      ? path.join(modules, '.cache', 'barrel-boost')
      : path.join(os.tmpdir(), `barrel-boost-${process.getuid?.() ?? 'cache'}`);
  });
}

/** The folder for one kind of cached data, inside that of this build. */
export const sectionOf = (directory: string, section: string): string =>
  path.join(process.env.BARREL_BOOST_CACHE || directory, BUILD_ID, section);

/** Makes a folder, if it can. The first in a section of this build removes the folders of older builds. */
export function makeCacheFolder(folder: string): void {
  const start = folder.lastIndexOf(BUILD_ID);
  const build = folder.slice(0, start + BUILD_ID.length);
  try {
    if (start >= 0 && !fs.existsSync(build)) removeOlderBuilds(path.dirname(build));
    fs.mkdirSync(folder, { recursive: true });
  } catch {
    // Whoever writes there next finds out.
  }
}

/**
 * Writes a whole file or none of it, making its folder where needed, and tells whether it could. It never throws: the
 * disk may be full or read-only, and Windows refuses to replace a file that another process has open.
 */
export function writeQuietly(file: string, text: string | Buffer, publish = fs.renameSync): boolean {
  const temporary = `${file}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`;
  try {
    if (!fs.existsSync(path.dirname(file))) makeCacheFolder(path.dirname(file));
    withoutSpies(() => fs.writeFileSync(temporary, text));
    publish(temporary, file);
    if (publish !== fs.renameSync) removeQuietly(temporary);
    return true;
  } catch {
    removeQuietly(temporary);
    return false;
  }
}

/** The names in a folder, or none where it cannot be read. */
export function listQuietly(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** JSON documents in a folder. One that is damaged, missing or from another build reads as undefined. */
export class DiskCache<T> {
  private readonly directory: string;

  constructor(directory: string, section: string) {
    this.directory = sectionOf(directory, section);
  }

  read(key: string): T | undefined {
    return this.readFile(hash(key));
  }

  /** Every document, with undefined for each damaged one. */
  readAll(): (T | undefined)[] {
    const names = listQuietly(this.directory).filter((name) => !name.endsWith('.tmp'));
    return names.map((name) => this.readFile(name));
  }

  /** The stored document, or else `fresh`. Of several processes that find none, all get the same one. */
  readOrCreate(key: string, fresh: T): T | undefined {
    const known = this.read(key);
    if (known !== undefined) return known;
    this.write(key, fresh, fs.linkSync);
    return this.read(key) ?? (this.write(key, fresh) ? fresh : undefined);
  }

  /** Writes atomically, and tells whether it could. */
  write(key: string, document: T, publish = fs.renameSync): boolean {
    const json = JSON.stringify(document);
    return writeQuietly(path.join(this.directory, hash(key)), `${hash(json)}\n${json}`, publish);
  }

  clear(): void {
    removeQuietly(this.directory);
  }

  private readFile(name: string): T | undefined {
    try {
      const text = fs.readFileSync(path.join(this.directory, name), 'utf8');
      const end = text.indexOf('\n');
      const json = text.slice(end + 1);
      return text.slice(0, end) === hash(json) ? (JSON.parse(json) as T) : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Another project may share the folder and use a newer version, or another build of this one until it is a day old. */
function removeOlderBuilds(directory: string): void {
  const versionOf = (id: string): string | undefined => /^(\d+\.\d+\.\d+\S*)-[\da-f]{8}$/.exec(id)?.[1];
  for (const name of listQuietly(directory)) {
    const folder = path.join(directory, name);
    const order = versionOf(name)?.localeCompare(versionOf(BUILD_ID) ?? '', 'en', { numeric: true }) ?? 1;
    const age = Date.now() - (fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (order < 0 || (order === 0 && age > DAY)) removeQuietly(folder);
  }
}

export function removeQuietly(file: string): void {
  try {
    fs.rmSync(file, { recursive: true, force: true });
  } catch {
    // A cache that cannot be changed only costs time.
  }
}
