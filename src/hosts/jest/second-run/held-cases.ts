import type { CaseEvent, CaseResult, Outcome } from './base-runner';

type Held = [event: CaseEvent, details: CaseResult];

/** The events of single tests, which reporters must see only for a run that counts. */
export class HeldCases {
  /** Events name no project, and two projects may be running one file. */
  private readonly byFile = new Map<string, { events: Held[]; running: number; firstRuns: number }>();

  open(file: string, isFirstRun: boolean): void {
    const held = this.byFile.get(file) ?? { events: [], running: 0, firstRuns: 0 };
    held.running++;
    if (isFirstRun) held.firstRuns++;
    this.byFile.set(file, held);
  }

  /** Whether an event of this file may be a first run's. */
  isHolding(file: string): boolean {
    return !!this.byFile.get(file)?.firstRuns;
  }

  add(file: string, event: Held): void {
    this.byFile.get(file)?.events.push(event);
  }

  /** The held events of a run that has ended. Those of two runs are told apart by test. */
  close(file: string, outcome: Outcome): Held[] {
    const held = this.byFile.get(file);
    if (!held) return [];
    held.running--;
    if (held.running === 0) {
      this.byFile.delete(file);
      return held.events;
    }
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
