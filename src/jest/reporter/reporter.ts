import os from 'node:os';
import { removeQuietly } from '../../core/cache/disk';
import { fs, path } from '../../core/files/builtins';
import { showFrom } from '../../core/messages/describe';
import { RECORD_VARIABLE } from '../overrides';
import { readRecords } from './records';
import { summarize } from './summary';

export interface ReporterOptions {
  /** How many lazily loaded modules, and how many imports that loaded at once, to list. The default is 5. */
  top?: number;
}

/** A Jest reporter that says what was skipped, and what that saved. Workers inherit the folder for their records. */
export class Reporter {
  private readonly root: string;
  private readonly top: number;
  private folder?: string;

  constructor({ rootDir }: { rootDir: string }, { top = 5, ...unknown }: ReporterOptions = {}) {
    const [name] = Object.keys(unknown);
    if (name !== undefined)
      throw new Error(`barrel-boost: the reporter has no option "${name}". Its only one is "top".`);
    if (!Number.isInteger(top) || top < 0) {
      throw new Error(`barrel-boost: the reporter's "top" must be a whole number, not ${JSON.stringify(top)}.`);
    }
    this.root = rootDir;
    this.top = top;
  }

  onRunStart(): void {
    try {
      this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-records-'));
      process.env[RECORD_VARIABLE] = this.folder;
    } catch (error) {
      process.stderr.write(
        `barrel-boost: no figures, as the reporter could not make a temporary folder: ${(error as Error).message}. Set TMPDIR to a writable folder.\n`,
      );
    }
  }

  onRunComplete(): void {
    const { folder } = this;
    if (!folder) return;
    this.folder = undefined;
    delete process.env[RECORD_VARIABLE];
    const lines = summarize(readRecords(folder), showFrom(this.root), this.top);
    removeQuietly(folder);
    process.stderr.write(`\n${lines.join('\n')}\n`);
  }
}
