import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../cache/disk';
import { Snapshot, type Entry } from '../../files/snapshot';
import type { ShowPath } from '../../messages/describe';
import { Failure } from '../command';
import { decode, encode, splitMark } from './source-text';

export interface Draft {
  /** Undefined for a new file. */
  before: string | undefined;
  after: string;
}

/** The file system as it will be once the drafts are written. */
export class Drafts extends Snapshot {
  readonly drafts = new Map<string, Draft>();
  /** The files to delete once the drafts are in place. */
  readonly deletions = new Set<string>();
  private readonly draftEntries = new Map<string, Entry>();

  /** A file's text with nothing left out: `encode` gives its bytes. Throws where it cannot be read. */
  exactText(file: string): string {
    return this.drafts.get(file)?.after ?? decode(fs.readFileSync(file));
  }

  /** A graph that was built before this call is out of date. */
  propose(file: string, { before, after }: Draft): void {
    this.drafts.set(file, { before: this.drafts.has(file) ? this.drafts.get(file)?.before : before, after });
    this.draftEntries.set(file, { kind: 'file', isLink: false, size: after.length, stamp: `draft ${hash(after)}` });
  }

  /** A copy, to try a draft on. */
  fork(): Drafts {
    const copy = new Drafts();
    for (const [file, draft] of this.drafts) copy.drafts.set(file, draft);
    for (const [file, entry] of this.draftEntries) copy.draftEntries.set(file, entry);
    return copy;
  }

  override entry(file: string): Entry {
    return this.draftEntries.get(file) ?? super.entry(file);
  }

  override mayExist(directory: string, name: string): boolean {
    return super.mayExist(directory, name) || this.drafts.has(directory + path.sep + name);
  }

  override text(file: string): string {
    const draft = this.drafts.get(file);
    return draft ? splitMark(draft.after)[1] : super.text(file);
  }

  /** Writes each draft beside its file, and only when all are there puts them in place, each in one step. */
  write(show: ShowPath): void {
    const staged = new Map<string, string>();
    try {
      for (const [file, draft] of this.drafts) {
        const target = draft.before === undefined ? file : fs.realpathSync(file);
        const temporary = path.join(path.dirname(target), `.barrel-boost-${process.pid}-${staged.size}.tmp`);
        staged.set(temporary, target);
        stage(target, temporary, draft, show);
      }
      for (const [temporary, target] of staged) fs.renameSync(temporary, target);
      for (const file of this.deletions) fs.rmSync(file);
    } finally {
      for (const temporary of staged.keys()) fs.rmSync(temporary, { force: true });
    }
  }
}

function stage(file: string, temporary: string, { before, after }: Draft, show: ShowPath): void {
  try {
    const current = fs.existsSync(file) ? decode(fs.readFileSync(file)) : undefined;
    if (current !== before) throw new Failure(`${show(file)} changed meanwhile. Nothing was written; run it again.`);
    const stats = before === undefined ? undefined : fs.statSync(file);
    // A rename would replace a read-only file without a word.
    if (stats && !(stats.mode & 0o222)) throw Object.assign(new Error(), { code: 'it is read-only' });
    fs.writeFileSync(temporary, encode(after), { flag: 'wx' });
    if (stats) fs.chmodSync(temporary, stats.mode);
    if (stats && process.getuid?.() === 0) fs.chownSync(temporary, stats.uid, stats.gid);
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new Failure(`cannot write ${show(file)} (${code}). Nothing was written; make it writable, or leave it out.`);
  }
}
