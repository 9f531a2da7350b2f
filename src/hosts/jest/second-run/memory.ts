import { DiskCache, hash } from '../../../cache/disk';
import { fs } from '../../../files/builtins';
import { cacheDirectoryOf } from '../project';
import type { Outcome, Test } from './base-runner';
import { isClean } from './failures';
import { countSnapshotCalls } from './snapshots';

/** What the last run that counted showed. It chooses the kind of the next run, and never a result. */
interface Remembered {
  /** Set if the file was named among the `Findings`. It is the hash of the file's text, so that an edit ends it. */
  needsPlain?: string;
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

  constructor(private readonly test: Test) {
    const { config } = test.context;
    this.disk = new DiskCache(cacheDirectoryOf(config), 'second-runs');
    this.key = JSON.stringify([config.id, config.barrelBoost?.choices, config.barrelBoost?.defer, test.path]);
    this.known = (config.cache !== false && this.disk.read(this.key)) || {};
  }

  get needsPlain(): boolean {
    return !!this.known.needsPlain && this.known.needsPlain === hash(this.text());
  }

  get wasUnclean(): boolean {
    return !!this.known.wasUnclean;
  }

  /** Whether the file has more snapshot matchers than it had last time, or than it has snapshots if that is not known. */
  expectsNewSnapshot(countStored: (testPath: string) => number): boolean {
    const calls = countSnapshotCalls(this.text());
    return calls > 0 && calls > (this.known.snapshotCalls ?? countStored(this.test.path));
  }

  learn(counted: Outcome, { needsPlain }: { needsPlain: boolean }): void {
    const text = this.text();
    const learnt: Remembered = {
      needsPlain: needsPlain ? hash(text) : undefined,
      wasUnclean: isClean(counted) ? undefined : true,
      snapshotCalls: countSnapshotCalls(text) || undefined,
    };
    if (JSON.stringify(learnt) !== JSON.stringify(this.known)) this.disk.write(this.key, learnt);
  }

  private text(): string {
    try {
      return fs.readFileSync(this.test.path, 'utf8');
    } catch {
      return '';
    }
  }
}
