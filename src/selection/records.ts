import { fs, path } from '../core/files/builtins';
import { isInside } from '../core/files/paths';
import { remember } from '../core/files/remember';
import type { Module } from '../core/graph/module';
import type { Dependencies } from './dependencies';
import { Digests } from './digests';
import type { Earlier } from './earlier';
import type { ImportGraph } from './import-graph';
import type { RecordStore, TestRecord } from './record-store';

/** What the last run of a test file says about the files as they are now. */
export type LastRun =
  | { kind: 'none' | 'failed' | 'loads-everything' | 'open' }
  /** It was green, and ran `file`, which is among the changed files. Apart from that, the record is outdated. */
  | { kind: 'ran-change'; file: string; hasOtherImports: boolean }
  /** It was green, and read `file` without running it, which is among the changed files or differs from then. */
  | { kind: 'read-change'; file: string }
  /** There is a record, but it is damaged, or of other files or settings. */
  | { kind: 'outdated'; hasOtherImports?: boolean }
  /**
   * But for the change, all that it ran is as it was, and so is all that can be noticed of what waited. `hasSeen` tells
   * whether it passed with the present text of a changed file that no import shows.
   */
  | { kind: 'current'; ran: Set<Module>; hasSeen(otherFile: string): boolean };

interface GreenRuns {
  /** By test file. */
  dependencies: Map<string, Dependencies>;
  /** When the run began, as `Date.now()` gives it. */
  startedAt: number;
  otherFiles: string[];
  checksum?: string;
}

/** Reads and writes the records of green runs against one state of the files. */
export class Records {
  private readonly digests: Digests;
  private readonly earlierDigests = new WeakMap<Earlier, Digests>();
  private readonly absolute = new Map<string, string>();

  constructor(
    private readonly graph: ImportGraph,
    private readonly store: RecordStore,
  ) {
    this.digests = new Digests(graph);
  }

  /** Reads a test file's record and compares it with the files. Doing so may add the files that it ran to the graph. */
  loadLastRun(test: string, changed: Set<string>, earlier: Earlier): LastRun {
    const { digests, graph, store } = this;
    const stored = store.read(test);
    if (!stored) return { kind: store.hasDamage ? 'outdated' : 'none' };
    if (stored.kind === 'unrecorded') return { kind: 'outdated' };
    if (stored.kind !== 'green') return { kind: stored.kind };
    for (const [name, digest] of Object.entries(stored.read)) {
      const file = this.fileNamed(name);
      if (changed.has(file) || digests.contentOf(file) !== digest) return { kind: 'read-change', file };
    }
    const files = stored.ran.map((name) => this.fileNamed(name));
    // The run may have been before the change or after it.
    const states = [digests, remember(this.earlierDigests, earlier, () => new Digests(earlier.graph))];
    const hasOtherImports = !states.some((state) => state.structuresOf(files) === stored.structure);
    const hasOtherTexts = !states.some((state) => state.textsOf(files) === stored.contents);
    if (hasOtherImports || hasOtherTexts || stored.settings !== store.scope.settings) {
      const file = files.find((other) => changed.has(other));
      return file ? { kind: 'ran-change', file, hasOtherImports } : { kind: 'outdated', hasOtherImports };
    }
    return {
      kind: 'current',
      ran: new Set(files.map((other) => graph.add(other))),
      hasSeen: (other) => stored.otherFiles[digests.relative(other)] === digests.contentOf(other),
    };
  }

  /** Stores a record of each run. After an edit meanwhile, it is not known which text a run met, so its record is not green. */
  write({ dependencies, startedAt, otherFiles, checksum }: GreenRuns): void {
    const { digests, store } = this;
    const { top } = this.graph;
    const digestsOf = (files: string[]): Record<string, string> =>
      Object.fromEntries(files.map((file) => [digests.relative(file), digests.contentOf(file)]));
    const isEdited = (file: string): boolean => changedAt(file) >= startedAt;
    const recordOf = (test: string, { ran, read: allRead, isOpen }: Dependencies): TestRecord => {
      const files = [...new Set([test, ...ran])].sort();
      const read = allRead.filter((file) => isInside(top, file));
      if (isOpen) return { kind: 'open' };
      const record: TestRecord = {
        kind: 'green',
        settings: store.scope.settings,
        ran: files.map((file) => digests.relative(file)),
        contents: digests.textsOf(files),
        structure: digests.structuresOf(files),
        read: digestsOf(read),
        otherFiles: digestsOf(otherFiles),
        checksum,
      };
      // The times are looked at after the hashes are made, so that no edit can fall between the two.
      return read.some(isEdited) ? { kind: 'open' } : record;
    };
    const records = [...dependencies].map(([test, used]) => [test, recordOf(test, used)] as const);
    const wasEdited = [...otherFiles, ...Array.from(this.graph.modules, (module) => module.path)].some(isEdited);
    for (const [test, record] of records)
      store.write(test, wasEdited && record.kind === 'green' ? { kind: 'unrecorded' } : record);
  }

  private fileNamed(name: string): string {
    const resolve = (): string =>
      path.resolve(this.graph.project.settings.root, name) + (name.endsWith('/') ? path.sep : '');
    return remember(this.absolute, name, resolve);
  }
}

/** The latest time at which a file may have changed. Some file systems count in steps of up to two seconds. */
function changedAt(file: string): number {
  try {
    const time = fs.statSync(file).ctimeMs;
    return time % 1000 === 0 ? time + 2000 : time;
  } catch {
    return 0;
  }
}
