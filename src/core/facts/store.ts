import { defaultCacheDirectory, hash } from '../cache/disk';
import { milliseconds } from '../files/builtins';
import { installedRoot, isCode } from '../files/paths';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';
import { readCompiledHeader } from './compiled-header';
import { emptyFacts, isBarrel, mayMock, UNREADABLE, type Facts, type MockCall } from './facts';
import { openOwn, openPackage, type FactsFile, type Known } from './facts-file';
import type { Outline } from './outline';
import { MAX_OTHER_SIZE, readFileFacts, readFileOutline, readTextFacts } from './read-file';

/** In milliseconds. */
const SAVE_INTERVAL = 500;

/** Facts by file, kept in memory and on disk. */
export class FactsStore {
  private readonly factsFiles = new Map<string, FactsFile>();
  private readonly companions = new Map<string, { save(): void }>();
  private savedAt = 0;

  constructor(
    private readonly root: string,
    private readonly cacheDirectory = defaultCacheDirectory(root),
  ) {}

  get(file: string, files: Snapshot): Facts {
    if (!isCode(file)) return emptyFacts('opaque');
    const known = this.unchecked<Facts>(file, files);
    return known && !isBarrel(known) ? known : this.getChecked(file, files);
  }

  /** As `get`, but the file is always checked for edits. */
  getChecked(file: string, files: Snapshot): Facts {
    if (!isCode(file)) return emptyFacts('opaque');
    const { stamp } = files.entry(file);
    const read = (): Known<Facts> => {
      const facts = readFileFacts(file, files);
      // A file that could not be read may be readable next time, with the same stamp.
      return { stamp: facts.problem?.startsWith(UNREADABLE) ? '' : stamp, value: facts };
    };
    return this.keep(file, files, (known) => known.stamp === stamp, read);
  }

  outline(file: string, files: Snapshot): Outline {
    return this.derive(`${file}\0outline`, files.entry(file).stamp, files, () => readFileOutline(file, files));
  }

  /** The facts of what a compiler has made of a file. With `header`, no more than `readCompiledHeader` gives may do. */
  compiled(file: string, output: string, files: Snapshot, needed: 'header' | 'whole'): Facts {
    // An inline source map is most of the text.
    const map = output.lastIndexOf('\n//# sourceMappingURL=data:');
    const code = map < 0 || output.includes('\n', map + 1) ? output : output.slice(0, map);
    // Runs with and without coverage take turns, and each keeps its own facts.
    const name = code.includes('function cov_') ? 'instrumented' : 'compiled';
    const read = (): Facts =>
      (needed === 'header' && readCompiledHeader(code)) || readTextFacts(code, `${file}.js`, 'compiled');
    return this.derive(`${file}\0${name} ${needed}`, hash(code), files, read);
  }

  /** What `read` finds in a file's text, under `name` in the cache. A file of a large package is not checked for edits. */
  search<T>(file: string, name: string, files: Snapshot, read: (text: string) => T): T {
    const key = `${file}\0${name}`;
    const anew = (): T => read(isCode(file) ? files.textOrEmpty(file) : '');
    return this.unchecked<T>(key, files) ?? this.derive(key, files.entry(file).stamp, files, anew, 'cheap');
  }

  private unchecked<T>(key: string, files: Snapshot): T | undefined {
    const factsFile = this.factsFileOf(key, files);
    const known = factsFile.isTrusted ? factsFile.get<T>(key) : undefined;
    return known?.stamp ? known.value : undefined;
  }

  private derive<T>(
    key: string,
    stamp: string,
    files: Snapshot,
    read: () => T,
    cost: 'costly' | 'cheap' = 'costly',
  ): T {
    const holds = (known: Known<T>): boolean => known.stamp === stamp;
    return this.factsFileOf(key, files).obtain(key, holds, () => ({ stamp, value: read() }), cost);
  }

  /** What `read` finds, or found in an earlier run if that still `holds`. The key begins with a file's path. */
  keep<T>(key: string, files: Snapshot, holds: (known: Known<T>) => boolean, read: () => Known<T>): T {
    return this.factsFileOf(key, files).obtain(key, holds, read, 'costly');
  }

  /** A file's mock calls. A file whose text cannot hold any is not parsed. */
  mockCalls(file: string, files: Snapshot): MockCall[] {
    const mayHaveAny = isCode(file) && files.entry(file).size <= MAX_OTHER_SIZE && mayMock(files.textOrEmpty(file));
    return (mayHaveAny && this.getChecked(file, files).mocks) || [];
  }

  /** Where a relative request inside a large installed package leads, without asking the disk again. */
  link(importer: string, question: string, files: Snapshot, resolve: () => string | undefined): string | undefined {
    const factsFile = this.factsFileOf(importer, files);
    const known = factsFile.isTrusted ? factsFile.getLink(importer, question) : undefined;
    if (known !== undefined) return known;
    const file = resolve();
    if (file !== undefined) factsFile.setLink(importer, question, file);
    return file;
  }

  /** Appends what has been learnt. Unless it is the last chance, it does so only now and then. */
  save(isFinal: boolean): void {
    if (!isFinal && milliseconds() - this.savedAt < SAVE_INTERVAL) return;
    for (const factsFile of this.factsFiles.values()) factsFile.save();
    for (const companion of this.companions.values()) companion.save();
    this.savedAt = milliseconds();
  }

  /** Has something else saved along with the facts, in place of whatever had that key. */
  saveAlong(key: string, companion: { save(): void }): void {
    this.companions.set(key, companion);
  }

  /** Makes each installed package be checked again on its next use. */
  forgetPackages(): void {
    this.save(true);
    for (const root of this.factsFiles.keys()) if (root !== '') this.factsFiles.delete(root);
  }

  private factsFileOf(file: string, files: Snapshot): FactsFile {
    const packageRoot = installedRoot(file);
    return remember(this.factsFiles, packageRoot ?? '', () =>
      packageRoot ? openPackage(packageRoot, files, this.cacheDirectory) : openOwn(this.root, this.cacheDirectory),
    );
  }
}
