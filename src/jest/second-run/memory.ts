import { DiskCache, hash } from '../../core/cache/disk';
import { fs } from '../../core/files/builtins';
import { cacheDirectoryOf } from '../project';
import type { Test } from '../selection/jest-run';
import type { Outcome } from './base-runner';
import { isClean } from './failures';
import { countSnapshotCalls } from './snapshots';

/**
 * The runs for which a file gets no first run. That one may have failed by chance, as on a timeout, so a pause ends. It is
 * twice as long each time that the first run fails again.
 */
interface Pause {
  /** The hash of the file's text, so that an edit ends the pause. */
  text: string;
  runs: number;
  runsLeft: number;
  /** Why the first run was discarded. */
  reason?: string;
}

const SHORTEST_PAUSE = 2;
const LONGEST_PAUSE = 32;

/** What the last run that counted showed. It chooses the kind of the next run, and never a result. */
interface Remembered {
  /** Set if the file was named among the `Findings`. */
  pause?: Pause;
  /** A test failed, or a snapshot was obsolete. A first run would end so too, and be discarded. */
  wasUnclean?: true;
  /** How many snapshot matchers the text had. A file that has more now is about to write a snapshot. */
  snapshotCalls?: number;
}

/** What earlier runs showed about one test file. */
export class Memory {
  private readonly disk: DiskCache<Remembered>;
  private readonly key: string;
  private readonly known: Remembered;
  /** Absent once the file has been edited. */
  private readonly pause?: Pause;

  constructor(private readonly test: Test) {
    const { config } = test.context;
    this.disk = new DiskCache(cacheDirectoryOf(config), 'second-runs');
    this.key = JSON.stringify([config.id, config.barrelBoost?.choices, config.barrelBoost?.defer, test.path]);
    this.known = (config.cache !== false && this.disk.read(this.key)) || {};
    if (this.known.pause && this.known.pause.text === hash(this.text())) this.pause = this.known.pause;
  }

  get needsPlain(): boolean {
    return !!this.pause?.runsLeft;
  }

  get reason(): string | undefined {
    return this.pause?.reason;
  }

  get wasUnclean(): boolean {
    return !!this.known.wasUnclean;
  }

  /** Whether the file has more snapshot matchers than it had last time, or than it has snapshots if that is not known. */
  expectsNewSnapshot(countStored: (testPath: string) => number): boolean {
    const calls = countSnapshotCalls(this.text());
    return calls > 0 && calls > (this.known.snapshotCalls ?? countStored(this.test.path));
  }

  learn(counted: Outcome, { needsPlain, reason }: { needsPlain: boolean; reason?: string }): void {
    const text = this.text();
    const learnt: Remembered = {
      pause: needsPlain ? this.nextPause(text, reason) : undefined,
      wasUnclean: isClean(counted) ? undefined : true,
      snapshotCalls: countSnapshotCalls(text) || undefined,
    };
    if (JSON.stringify(learnt) !== JSON.stringify(this.known)) this.disk.write(this.key, learnt);
  }

  private nextPause(text: string, reason?: string): Pause {
    const { pause } = this;
    if (pause?.runsLeft) return { ...pause, runsLeft: pause.runsLeft - 1 };
    const runs = pause ? Math.min(pause.runs * 2, LONGEST_PAUSE) : SHORTEST_PAUSE;
    return { text: hash(text), runs, runsLeft: runs, reason };
  }

  private text(): string {
    try {
      return fs.readFileSync(this.test.path, 'utf8');
    } catch {
      return '';
    }
  }
}
