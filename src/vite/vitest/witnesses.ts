import path from 'node:path';

/** The test files of one project that run with nothing skipped, so that an error in loading a change shows. */
export class Witnesses {
  /** Those that are witnesses in their next run. One that fails stays so until it passes. */
  readonly due = new Set<string>();
  private running = new Set<string>();

  onRunStart(tests: string[]): void {
    this.running = new Set(tests.map((test) => path.resolve(test)).filter((test) => this.due.delete(test)));
  }

  isRunning(test: string): boolean {
    return this.running.has(path.resolve(test));
  }

  onTestEnd(test: string, hasPassed: boolean): void {
    if (!hasPassed && this.isRunning(test)) this.due.add(path.resolve(test));
  }
}
