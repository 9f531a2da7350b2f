import { cached } from '../../core/cache/process';
import type { Vitest } from '../vite-types';
import type { Tally } from './tally';

/** The run that is under way, for all test projects. It has no tally until a test file imports a barrel. */
export const currentRun = (): { tally?: Tally } => cached('vitest run', '', () => ({}));

/** Has each run end with a few lines on what was skipped. Each test project asks for this, and all share one Vitest. */
export function summarizeRuns(vitest: Vitest): void {
  const served = cached('vitests with a summary', '', () => new WeakSet<Vitest>());
  const onTestRunEnd = (testFiles: unknown[]): void => {
    const { tally } = currentRun();
    currentRun().tally = undefined;
    if (testFiles.length === 0) return;
    const lines = tally
      ? (require('./summary') as typeof import('./summary')).summarize(tally, vitest.vite.config.root)
      : ['no import of a barrel could be bypassed, so nothing was skipped.'];
    vitest.logger.error(`barrel-boost: ${lines.join('\n')}`);
  };
  if (!served.has(vitest)) vitest.config.reporters.push({ onTestRunEnd });
  served.add(vitest);
}
