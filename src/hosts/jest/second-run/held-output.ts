import type { GlobalConfig, ProjectConfig } from '../../../config/jest/jest-api';
import { requireFromJest } from '../../../resolve/jest-packages';
import type { CaseEvent, CaseResult, Outcome } from './base-runner';

type Held = [event: CaseEvent, details: CaseResult];

/** The events of single tests in first runs, which reporters must see only if that run counts. */
export class HeldCases {
  private readonly byFile = new Map<string, { events: Held[]; running: number }>();

  open(file: string): void {
    const held = this.byFile.get(file) ?? { events: [], running: 0 };
    held.running++;
    this.byFile.set(file, held);
  }

  add(file: string, event: Held): void {
    this.byFile.get(file)?.events.push(event);
  }

  /** The events of a run that has ended. Events name no project, so where two run one file they are told apart by test. */
  close(file: string, outcome: Outcome): Held[] {
    const held = this.byFile.get(file);
    if (!held) return [];
    if (--held.running <= 0) return (this.byFile.delete(file), held.events);
    const take = (event: CaseEvent, { fullName, status }: CaseResult): Held[] => {
      const isIt = ([kind, details]: Held): boolean =>
        kind === event && details.fullName === fullName && (details.status ?? status) === status;
      const index = held.events.findIndex(isIt);
      return index < 0 ? [] : held.events.splice(index, 1);
    };
    const tests = 'result' in outcome ? outcome.result.testResults : [];
    return tests.flatMap((test) => [...take('test-case-start', test), ...take('test-case-result', test)]);
  }
}

/** With `verbose`, Jest prints what tests log as it comes. A run that may not count gathers it, and this prints it so. */
export function printConsole(outcome: Outcome, config: ProjectConfig, globalConfig: GlobalConfig): void {
  if (!('result' in outcome) || !outcome.result.console || !(config.verbose ?? globalConfig.verbose)) return;
  const { getConsoleOutput } = requireFromJest('@jest/console', config.rootDir) as {
    getConsoleOutput(entries: unknown[], config: ProjectConfig, globalConfig: GlobalConfig): string;
  };
  const stream = globalConfig.useStderr ? process.stderr : process.stdout;
  for (const entry of outcome.result.console) stream.write(`${getConsoleOutput([entry], config, globalConfig)}\n`);
  outcome.result.console = undefined;
}
