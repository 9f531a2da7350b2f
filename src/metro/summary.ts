import { writeToTerminal } from '../core/messages/notice';

/** The lines with which release builds end. They wait until Metro has printed its own. */
export class Summaries {
  private readonly lines: string[] = [];

  add(line: string): void {
    if (this.lines.length === 0) process.on('exit', this.print);
    this.lines.push(line);
  }

  readonly print = (): void => {
    process.off('exit', this.print);
    for (const line of this.lines.splice(0)) writeToTerminal(`barrel-boost: ${line}\n`);
  };
}
