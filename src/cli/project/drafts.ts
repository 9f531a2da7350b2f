import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../core/cache/disk';
import { Snapshot, type Entry } from '../../core/files/snapshot';
import type { ShowPath } from '../../core/messages/describe';
import { printAside } from '../terminal';
import { recoverKilledRuns } from './recovery';
import { decode, splitByteOrderMark } from './source-text';
import { writeAll } from './write-all';

export interface Draft {
  /** Undefined for a new file. */
  before: string | undefined;
  after: string;
}

/** The file system as it will be once the drafts are written. */
export class Drafts extends Snapshot {
  readonly drafts = new Map<string, Draft>();
  /** The files to delete once the drafts are in place, with their texts. */
  readonly deletions = new Map<string, string>();
  private readonly draftEntries = new Map<string, Entry>();

  /** A file's text with nothing left out: `encode` gives its bytes. Throws where it cannot be read. */
  exactText(file: string): string {
    return this.drafts.get(file)?.after ?? decode(fs.readFileSync(file));
  }

  /** The same without a byte-order mark, which is the text that offsets count in. */
  sourceOf(file: string): string {
    return splitByteOrderMark(this.exactText(file))[1];
  }

  /** The text on disk of a file that has a draft, without a byte-order mark. */
  originalOf(file: string): string {
    return splitByteOrderMark(this.drafts.get(file)?.before ?? '')[1];
  }

  /** Drafts another `sourceOf` for a file, which may be a new one. A byte-order mark stays. */
  edit(file: string, change: (text: string) => string): void {
    const before = this.isFile(file) ? this.exactText(file) : undefined;
    const [byteOrderMark, text] = splitByteOrderMark(before ?? '');
    this.propose(file, { before, after: byteOrderMark + change(text) });
  }

  /** A graph that was built before this call is out of date. */
  propose(file: string, { before, after }: Draft): void {
    this.drafts.set(file, { before: this.drafts.has(file) ? this.drafts.get(file)?.before : before, after });
    this.draftEntries.set(file, { kind: 'file', isLink: false, size: after.length, stamp: `draft ${hash(after)}` });
  }

  /** The file can still be read here afterwards, as it is on disk. */
  proposeDeletion(file: string): void {
    this.deletions.set(file, this.drafts.get(file)?.before ?? this.exactText(file));
    this.drafts.delete(file);
    this.draftEntries.delete(file);
  }

  /** Goes back to the files on disk. A graph that was built before this call is out of date. */
  discard(): void {
    for (const known of [this.drafts, this.deletions, this.draftEntries]) known.clear();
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
    return this.drafts.has(file) ? this.sourceOf(file) : super.text(file);
  }

  /** Writes every draft and makes every deletion, or changes nothing. */
  write(show: ShowPath): void {
    printAside(recoverKilledRuns(show));
    const written = [...this.drafts].map(([file, draft]) => ({ file, ...draft }));
    const deleted = [...this.deletions].map(([file, before]) => ({ file, before, after: undefined }));
    writeAll([...written, ...deleted], show);
  }
}
