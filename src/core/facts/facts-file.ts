import { hash, listQuietly, removeQuietly, sectionOf } from '../cache/disk';
import { Journal, quickHash } from '../cache/journal';
import { awaitOrClaim, isWorker, release } from '../cache/workers';
import { fs, path } from '../files/builtins';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';

/** Of an installed package with more known files than this, only the barrels are checked for edits. */
const MAX_CHECKED_FILES = 100;
/** The project's own facts are spread by folder over this many journals, so that one test reads few of them. */
const OWN_JOURNALS = 32;

/** What is known of a file, for as long as it has this stamp. */
export interface Known<T> {
  stamp: string;
  value: T;
}

/**
 * The facts of the project's own files, or of one installed package. A key is a path, perhaps with `\0` and a name after
 * it. Outlines have journals of their own, as a warm run needs none.
 */
export class FactsFile {
  readonly isTrusted: boolean;
  private readonly parsed = new Map<string, Known<unknown> | undefined>();
  private readonly journals = new Map<string, Journal>();

  /** The paths of its journals begin with `prefix`. Without one, nothing is stored. */
  constructor(
    readonly root: string,
    private readonly prefix: string | undefined,
    private readonly isOwn: boolean,
  ) {
    this.isTrusted = !isOwn && hasManyFiles(this.journalOf(root));
  }

  get<T>(key: string): Known<T> | undefined {
    return remember(this.parsed, key, () => this.stored(key)) as Known<T> | undefined;
  }

  /** What is known under a key if that `holds`, or else what `read` finds. Workers leave a costly reading to the first. */
  obtain<T>(key: string, holds: (known: Known<T>) => boolean, read: () => Known<T>, cost: 'costly' | 'cheap'): T {
    const isCurrent = (known: Known<T> | undefined): known is Known<T> => !!known?.stamp && holds(known);
    const known = this.get<T>(key);
    if (isCurrent(known)) return known.value;
    const journal = this.journalOf(key);
    const isShared = !!journal && cost === 'costly' && isWorker();
    if (isShared) {
      awaitOrClaim(journal, this.shortKey(key), () => isCurrent(this.stored(key) as Known<T> | undefined));
      this.parsed.delete(key);
      const theirs = this.get<T>(key);
      if (isCurrent(theirs)) return theirs.value;
    }
    const fresh = read();
    this.parsed.set(key, fresh);
    journal?.set(this.shortKey(key), [fresh.stamp, fresh.value]);
    if (isShared) release(journal, this.shortKey(key));
    else if (journal?.isFull) journal.flush();
    return fresh.value;
  }

  /** Where a request of a file in this package leads, if that is known and inside it. */
  getLink(importer: string, question: string): string | undefined {
    const target = this.journalOf(importer)?.get<string>(this.linkKey(importer, question));
    return target === undefined ? undefined : this.root + target;
  }

  setLink(importer: string, question: string, target: string): void {
    if (!target.startsWith(this.root + path.sep) || this.getLink(importer, question) === target) return;
    this.journalOf(importer)?.set(this.linkKey(importer, question), this.shortKey(target));
  }

  save(): void {
    for (const journal of this.journals.values()) journal.flush();
  }

  private stored(key: string): Known<unknown> | undefined {
    const [stamp, value] = this.journalOf(key)?.get<[string, unknown]>(this.shortKey(key)) ?? [];
    return stamp === undefined ? undefined : { stamp, value };
  }

  private linkKey(importer: string, question: string): string {
    return `link ${this.shortKey(importer)}\0${question}`;
  }

  private shortKey(key: string): string {
    return key.startsWith(this.root + path.sep) ? key.slice(this.root.length) : `${path.sep}\0${key}`;
  }

  private journalOf(key: string): Journal | undefined {
    const { prefix } = this;
    if (!prefix) return undefined;
    const kind = key.endsWith('\0outline') ? 'outlines' : 'facts';
    const name = this.isOwn ? `${kind}-${quickHash(path.dirname(key)) % OWN_JOURNALS}` : kind;
    return remember(this.journals, name, () => new Journal(`${prefix}-${name}`));
  }
}

function hasManyFiles(journal: Journal | undefined): boolean {
  let count = 0;
  for (const key of journal?.keys() ?? []) {
    if (key.startsWith(path.sep)) count++;
    if (count > MAX_CHECKED_FILES) return true;
  }
  return false;
}

const folderOf = (root: string, cacheDirectory: string): string =>
  path.join(sectionOf(cacheDirectory, 'facts'), hash(root));

export const openOwn = (root: string, cacheDirectory: string): FactsFile =>
  new FactsFile(root, path.join(folderOf(root, cacheDirectory), 'own'), true);

/** A package's facts hold until it is installed or patched again. */
export function openPackage(root: string, files: Snapshot, cacheDirectory: string): FactsFile {
  const installer = root.slice(0, root.indexOf(`${path.sep}node_modules${path.sep}`)) || path.sep;
  const patches = path.join(installer, 'patches');
  const signs = [path.join(root, 'package.json'), ...files.list(patches).map(({ name }) => path.join(patches, name))];
  const stamps = signs.map((file) => files.entry(file).stamp);
  if (stamps.includes('')) return new FactsFile(root, undefined, false);
  const [folder, install] = [folderOf(root, cacheDirectory), hash(stamps.join())];
  if (!fs.existsSync(path.join(folder, `${install}-facts`))) removeOtherInstalls(folder, install);
  return new FactsFile(root, path.join(folder, install), false);
}

function removeOtherInstalls(folder: string, install: string): void {
  for (const name of listQuietly(folder)) if (!name.startsWith(install)) removeQuietly(path.join(folder, name));
}
