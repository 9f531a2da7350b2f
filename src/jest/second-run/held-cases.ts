import type { CaseEvent, CaseResult, Outcome } from './base-runner';

type Held = [event: CaseEvent, details: CaseResult];

/** Keeps back the events of single tests until their file ends, as reporters must not see those of a discarded run. */
export class HeldCases {
  /** From a test file to its events, and to counts of its runs: two projects may run it at once, and events name neither. */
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

  /** Takes out the events of a run that has ended. While the file also runs elsewhere, it takes those that match `outcome`. */
  close(file: string, outcome: Outcome): Held[] {
    const held = this.byFile.get(file);
    if (!held) return [];
    held.running--;
    if (held.running === 0) {
      this.byFile.delete(file);
      return held.events;
    }
    const take = (event: CaseEvent, { fullName, status }: CaseResult): Held[] => {
      const matches = ([kind, details]: Held): boolean =>
        kind === event && details.fullName === fullName && (details.status ?? status) === status;
      const index = held.events.findIndex(matches);
      return index < 0 ? [] : held.events.splice(index, 1);
    };
    const tests = 'result' in outcome ? outcome.result.testResults : [];
    return tests.flatMap((test) => [...take('test-case-start', test), ...take('test-case-result', test)]);
  }
}
