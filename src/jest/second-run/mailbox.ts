// How the runner and the process that runs a test file talk. Any runner may stand between them, so they use files.
import os from 'node:os';
import { hash, removeQuietly } from '../../core/cache/disk';
import type { GlobalConfig, ProjectConfig } from '../config/jest-api';
import { fs, path, withoutSpies } from '../../core/files/builtins';
import type { Dependencies } from '../../selection/dependencies';
import { cacheDirectoryOf } from '../project';

/**
 * The kinds of run of a test file.
 *
 * - `first`: modules wait, and the run may be discarded. `firstRunCounts` decides.
 * - `plain`: nothing is skipped. A second run is of this kind.
 * - `only`: modules wait, and there is no second run.
 */
export type Kind = 'first' | 'plain' | 'only';

/** What is known about one run of one test file. The runner writes the first two fields, and the run adds the rest. */
export interface RunReport {
  kind: Kind;
  /** The user's own setting. A first run writes no snapshot, whatever this says. */
  updateSnapshot: GlobalConfig['updateSnapshot'];
  /** Our runtime was made. It never is under a runner that has no use for Jest's runtime. */
  hasStarted?: boolean;
  /** The environment of a first run was torn down. */
  hasEnded?: boolean;
  /** Whole sentences that say why the run may differ from plain Jest's, even if it passed. */
  discardReasons: string[];
  /** False where no module waited, so that the run was plain Jest's. */
  hasWaited?: boolean;
  /** For the record of test selection. */
  dependencies?: Dependencies;
  /** What Jest would have printed of the tests' logs as they came, with `verbose`. */
  output?: string;
}

/** Names the folder of the mailboxes for a Jest before 29.2, which does not give its runtime the global configuration. */
export const FOLDER_VARIABLE = 'BARREL_BOOST_MAILBOXES';

/** Makes a folder for the mailboxes of one run of Jest. Undefined where nothing can be written. */
export function makeMailboxFolder(config: ProjectConfig): string | undefined {
  for (const parent of [cacheDirectoryOf(config), config.cacheDirectory, os.tmpdir()]) {
    try {
      fs.mkdirSync(parent, { recursive: true });
      return fs.mkdtempSync(path.join(parent, 'barrel-boost-run-'));
    } catch {
      // The next place may be writable.
    }
  }
  return undefined;
}

/** Tells apart the runs of one file in several projects. */
export const mailboxNameOf = (config: ProjectConfig, testPath: string): string =>
  hash(JSON.stringify([config.id, testPath]));

/** One test file's report, as lines of JSON. No method throws: a run that finds no report skips nothing. */
export class Mailbox {
  readonly file: string;

  constructor(folder: string, config: ProjectConfig, testPath: string) {
    this.file = path.join(folder, mailboxNameOf(config, testPath));
  }

  /** The mailbox of a run, as the process that runs it finds it. */
  static of(config: ProjectConfig, testPath: string, globalConfig?: Partial<GlobalConfig>): Mailbox | undefined {
    const folder = globalConfig?.barrelBoostMailboxes ?? process.env[FOLDER_VARIABLE];
    return folder ? new Mailbox(folder, config, testPath) : undefined;
  }

  /** Begins a new report, in place of that of the file's earlier run. */
  open(order: Pick<RunReport, 'kind' | 'updateSnapshot'>): void {
    this.write(order, 'w');
  }

  add(part: Partial<RunReport>): void {
    this.write(part, 'a');
  }

  /** All that has been added so far. Undefined if the file is missing or damaged. */
  read(): RunReport | undefined {
    try {
      const lines = fs.readFileSync(this.file, 'utf8').trimEnd().split('\n');
      const parts = lines.map((line) => JSON.parse(line) as Partial<RunReport>);
      if (!parts[0]?.kind) return undefined;
      return Object.assign({}, ...parts, {
        discardReasons: parts.flatMap(({ discardReasons = [] }) => discardReasons),
      }) as RunReport;
    } catch {
      return undefined;
    }
  }

  private write(part: Partial<RunReport>, flag: 'w' | 'a'): void {
    try {
      withoutSpies(() => fs.writeFileSync(this.file, `${JSON.stringify(part)}\n`, { flag }));
    } catch {
      // A run without a report skips nothing, and a first run without one does not count. An old report would mislead both.
      withoutSpies(() => removeQuietly(this.file));
    }
  }
}
