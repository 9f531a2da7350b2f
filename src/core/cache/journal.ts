// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- its functions are taken below, before any test
import nodeFs from 'node:fs';
import { fs, path } from '../files/builtins';
import { makeCacheFolder, writeQuietly } from './disk';

// Taken now, as a test may spy on `fs` later.
const { closeSync, fstatSync, openSync, readSync, writeSync } = nodeFs;

const CHECKSUM_LENGTH = 7;
/** Lines are written once this many characters wait, so that no write is ever long. */
const MAX_PENDING = 256_000;
/** A file is written anew when more than half of it, and more than this many characters, has been superseded. */
const MAX_WASTE = 64_000;

// The file is ASCII, so that it can be read without decoding. In JSON the escape means the same character.
const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const escapeJson = (json: string): string => json.replace(/[^ -~]/g, escape);
const escapeKey = (key: string): string => key.replace(/[^\0 -[\]-~]/g, escape);
const unescapeKey = (key: string): string =>
  !key.includes('\\')
    ? key
    : key.replace(/\\u([\da-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** FNV-1a, which for a short text takes a tenth as long as a call of `createHash`. */
export function quickHash(text: string, start = 0x811c9dc5): number {
  let sum = start;
  for (let i = 0; i < text.length; i++) sum = Math.imul(sum ^ text.charCodeAt(i), 0x01000193);
  return sum >>> 0;
}

const checksumOf = (key: string, json: string): string =>
  quickHash(json, quickHash(key)).toString(36).padStart(CHECKSUM_LENGTH, '0');

/** Is told of each line that is read, or with no key that another process has begun the file anew. */
type Listener = (key: string | undefined) => void;

/**
 * A map from strings to JSON in a file that is only appended to. So saving costs no more than what is new, and several
 * processes can read and write it at once. A line is a key, a tab, a checksum and the value. The last line for a key
 * counts, and a damaged one reads as undefined.
 */
export class Journal {
  /** Set it to hear of what others write. */
  listener?: Listener;
  /** A line that removed a key was damaged, so a value that is still there may be out of date. */
  hasLostRemoval = false;
  /** From an escaped key to the rest of its line. Most are never parsed. */
  private readonly lines = new Map<string, string>();
  private pending = '';
  /** How much of which file has been read. */
  private offset = 0;
  private inode?: number;
  /** About how many characters have been superseded. */
  private waste = 0;
  /**
   * A write has failed, so the file is left alone from then on. It may still have lines that we meant to remove, and
   * what we would append could make them look current.
   */
  private isInMemoryOnly = false;

  constructor(private readonly file: string) {
    this.catchUp();
    if (this.waste > Math.max(this.offset / 2, MAX_WASTE)) this.rewrite();
  }

  *keys(): Generator<string> {
    for (const key of this.lines.keys()) yield unescapeKey(key);
  }

  get<T>(key: string): T | undefined {
    const name = escapeKey(key);
    const line = this.lines.get(name);
    const json = line?.slice(CHECKSUM_LENGTH);
    return json && line?.startsWith(checksumOf(name, json)) ? (JSON.parse(json) as T) : undefined;
  }

  /** Whether a key has this value. That takes no checksum, as a damaged line differs. */
  holds(key: string, value: string): boolean {
    return this.lines.get(escapeKey(key))?.slice(CHECKSUM_LENGTH) === `"${value}"`;
  }

  has(key: string): boolean {
    return this.lines.has(escapeKey(key));
  }

  /** Undefined removes the key. */
  set(key: string, value: unknown): void {
    const [name, json] = [escapeKey(key), escapeJson(JSON.stringify(value) ?? '')];
    const line = checksumOf(name, json) + json;
    this.keep(name, line);
    this.pending += `${name}\t${line}\n`;
  }

  get isFull(): boolean {
    return this.pending.length > MAX_PENDING;
  }

  /** Reads what has been appended since the last time. */
  catchUp(): void {
    const size = this.isInMemoryOnly ? undefined : this.sizeOnDisk();
    if (size !== undefined && size !== this.offset) this.withFile('r', (descriptor) => this.read(descriptor));
  }

  /** Appends what has been set, in one write. `mayWrite` is asked last, when all that others have written has been read. */
  flush(mayWrite: () => boolean = () => true): void {
    const { pending } = this;
    this.pending = '';
    if (!pending || this.isInMemoryOnly) return;
    if (this.inode === undefined) makeCacheFolder(path.dirname(this.file));
    this.isInMemoryOnly = !this.withFile('a+', (descriptor) => {
      this.read(descriptor);
      // The first newline ends whatever a process that was killed has left half written.
      return !mayWrite() || writeSync(descriptor, `\n${pending}`, null, 'latin1') > pending.length;
    });
  }

  /** Begins the file anew, with nothing in it. */
  clear(): void {
    this.lines.clear();
    this.isInMemoryOnly ||= !this.rewrite();
  }

  /** Begins the file anew, without the lines that have been superseded. Tells whether it could. */
  private rewrite(): boolean {
    const text = [...this.lines].map(([key, line]) => `${key}\t${line}\n`).join('');
    this.pending = '';
    return writeQuietly(this.file, Buffer.from(text, 'latin1'), (temporary, file) => {
      const { ino } = fs.statSync(temporary);
      fs.renameSync(temporary, file);
      this.inode = ino;
      this.offset = text.length;
    });
  }

  private sizeOnDisk(): number | undefined {
    try {
      return fs.statSync(this.file, { throwIfNoEntry: false })?.size;
    } catch {
      return undefined;
    }
  }

  /** False where the file cannot be used, which only costs time, or where `work` returns false. */
  private withFile(flags: string, work: (descriptor: number) => boolean | void): boolean {
    try {
      const descriptor = openSync(this.file, flags);
      try {
        return work(descriptor) !== false;
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
      return false;
    }
  }

  private read(descriptor: number): void {
    const stats = fstatSync(descriptor);
    if (this.inode !== undefined && (this.inode !== stats.ino || stats.size < this.offset)) {
      this.offset = 0;
      this.listener?.(undefined);
    }
    this.inode = stats.ino;
    const buffer = Buffer.allocUnsafe(stats.size - this.offset);
    const text = buffer.toString('latin1', 0, readSync(descriptor, buffer, 0, buffer.length, this.offset));
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const line = text.slice(start, end);
      const tab = line.indexOf('\t');
      start = end + 1;
      if (tab < 0) continue;
      const key = line.slice(0, tab);
      this.keep(key, line.slice(tab + 1));
      this.listener?.(unescapeKey(key));
    }
    this.offset += start;
  }

  private keep(key: string, line: string): void {
    const before = this.lines.get(key);
    if (before) this.waste += key.length + before.length;
    if (line.length <= CHECKSUM_LENGTH) this.waste += key.length + line.length;
    if (line.length > CHECKSUM_LENGTH) this.lines.set(key, line);
    else if (line === checksumOf(key, '')) this.lines.delete(key);
    else this.hasLostRemoval = true;
  }
}
