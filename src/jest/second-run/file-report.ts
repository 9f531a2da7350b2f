import { RECORD_VARIABLE } from '../overrides';
import type { FileRun } from '../runtime/file-run';
import { Mailbox } from './mailbox';
import { latestTrial } from './trial';

/** The runtime calls this as a test file ends, in the process that ran it. It tells the runner, the reporter and `verify`. */
export function reportFileRun(run: FileRun): void {
  const { config, testPath, lateErrors, hasWaited } = run;
  const records = process.env[RECORD_VARIABLE];
  if (records) {
    const { writeRecord } = require('../reporter/records') as typeof import('../reporter/records');
    writeRecord(records, 'runs', { testPath, lateErrors, modules: run.ran.size, ...run.seconds });
  }
  const mailbox = config.barrelBoost && Mailbox.of(config, testPath, run.globalConfig);
  if (!mailbox) return;
  const hasLateErrors = lateErrors.length > 0;
  mailbox.add({ discardReasons: lateErrors, hasWaited });
  if (hasLateErrors) return latestTrial().get(mailbox.file)?.markForDiscard();
  const { dependenciesOf } = require('../selection/watch-reads') as typeof import('../selection/watch-reads');
  mailbox.add({ dependencies: dependenciesOf(run) });
}
