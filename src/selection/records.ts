import { hash } from '../cache/disk';
import { fs, path } from '../files/builtins';
import { remember } from '../files/remember';
import type { Module } from '../graph/module';
import { Digests } from './digests';
import type { ImportGraph } from './import-graph';
import type { GreenRun, RecordStore } from './record-store';

/** What the last run of a test file says about the files as they are now. */
export type LastRun =
  | { kind: 'none' | 'failed' | 'loads-everything' }
  /** It was green, and ran `file`, which is among the changed files. */
  | { kind: 'ran-change'; file: string }
  /** There is a record, but it is damaged, or of other files or settings. */
  | { kind: 'outdated' }
  /**
   * All that it ran is as it was, and so is all that can be noticed of what waited. `hasSeen` tells whether it passed with
   * the present text of a changed file that no import shows, such as a fixture.
   */
  | { kind: 'current'; ran: Set<Module>; hasSeen(otherFile: string): boolean };

interface GreenRuns {
  /** From each test file to the project's files that it ran. */
  ran: Map<string, string[]>;
  /** When the run began, as `Date.now()` gives it. */
  startedAt: number;
  otherFiles: string[];
  token?: string;
}

/** Reads and writes the records of green runs against one state of the files. */
export class Records {
  private readonly digests: Digests;
  private readonly absolute = new Map<string, string>();

  constructor(
    private readonly graph: ImportGraph,
    private readonly store: RecordStore,
  ) {
    this.digests = new Digests(graph);
  }

  /** Reads a test file's record and compares it with the files. Doing so may add the files that it ran to the graph. */
  loadLastRun(test: string, changed: Set<string>): LastRun {
    const stored = this.store.read(test);
    if (!stored) return { kind: 'none' };
    if (stored === 'damaged' || stored.kind === 'unrecorded') return { kind: 'outdated' };
    if (stored.kind !== 'green') return { kind: stored.kind };
    const files = stored.ran.map((name) => this.fileNamed(name));
    const file = files.find((other) => changed.has(other));
    if (file) return { kind: 'ran-change', file };
    const isCurrent =
      stored.settings === this.store.place.settings &&
      stored.contents === this.contentsOf(files) &&
      stored.structure === this.structureOf(files);
    if (!isCurrent) return { kind: 'outdated' };
    const { digests, graph } = this;
    return {
      kind: 'current',
      ran: new Set(files.map((other) => graph.add(other))),
      hasSeen: (other) => stored.otherFiles[digests.relative(other)] === digests.contentOf(other),
    };
  }

  /** Stores a record of each run. After an edit meanwhile, it is not known which text they met, so all are `unrecorded`. */
  write({ ran, startedAt, otherFiles, token }: GreenRuns): void {
    const { digests, store } = this;
    const seen = Object.fromEntries(otherFiles.map((file) => [digests.relative(file), digests.contentOf(file)]));
    const records = [...ran].map(([test, given]): [string, GreenRun] => {
      const files = [...new Set([test, ...given])].sort();
      const record: GreenRun = {
        kind: 'green',
        settings: store.place.settings,
        ran: files.map((file) => digests.relative(file)),
        contents: this.contentsOf(files),
        structure: this.structureOf(files),
        otherFiles: seen,
        token,
      };
      return [test, record];
    });
    const consulted = [...otherFiles, ...Array.from(this.graph.modules, (module) => module.path)];
    const wasEdited = consulted.some((file) => changedAt(file) >= startedAt);
    for (const [test, record] of records) store.write(test, wasEdited ? { kind: 'unrecorded' } : record);
  }

  private fileNamed(name: string): string {
    return remember(this.absolute, name, () => path.resolve(this.graph.project.settings.root, name));
  }

  private contentsOf(files: string[]): string {
    return hash(files.map((file) => this.digests.contentOf(file)).join());
  }

  private structureOf(files: string[]): string {
    return hash(files.map((file) => this.digests.structureOf(this.graph.add(file))).join());
  }
}

/** The latest time at which a file may have changed. Some file systems count in steps of up to two seconds. */
function changedAt(file: string): number {
  const time = fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;
  return time % 1000 === 0 ? time + 2000 : time;
}
