import { printable } from '../core/messages/describe';

/** The version of the JSON that the commands print. It rises when a field goes or changes its meaning. */
const JSON_VERSION = 1;
/** Work that ends sooner shows no progress, in milliseconds. */
const QUIET_START = 500;
const REDRAW_INTERVAL = 100;
const LOG_INTERVAL = 10_000;
const CLEAR_LINE = '\r\x1b[K';

const toText = (lines: string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

export const print = (lines: string[]): void => void process.stdout.write(toText(lines));

/** For what is not the result, so that standard output can be piped. */
export const printAside = (lines: string[]): void => void process.stderr.write(toText(lines));

export function printJson(command: string, result: object, indent = 2): void {
  process.stdout.write(`${JSON.stringify({ version: JSON_VERSION, command, ...result }, null, indent)}\n`);
}

export const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** The lines for the first `most` items, and one that counts the others and ends with `hint`. */
export function firstOf<T>(items: T[], most: number, write: (item: T) => string | string[], hint = ''): string[] {
  const more = items.length > most ? [`and ${(items.length - most).toLocaleString('en-US')} more${hint}`] : [];
  return [...items.slice(0, most).flatMap((item) => write(item)), ...more];
}

/** One line on standard error that says how far the work is. It shows on a terminal only, unless it `isLogged`. */
export class Progress {
  private nextAt = performance.now() + QUIET_START;
  private isShown = false;

  /** `isLogged` is for work that takes minutes. Without a terminal, it then prints a line now and then. */
  constructor(private readonly options: { isLogged?: boolean } = {}) {}

  /** For a step among many. */
  tick(text: string): void {
    if (performance.now() >= this.nextAt) this.show(text);
  }

  show(text: string): void {
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') {
      if (this.options.isLogged) printAside([text]);
      this.nextAt = performance.now() + LOG_INTERVAL;
      return;
    }
    process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
    this.nextAt = performance.now() + REDRAW_INTERVAL;
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}

export async function withProgress<T>(work: (progress: Progress) => T | Promise<T>): Promise<T> {
  const progress = new Progress();
  try {
    return await work(progress);
  } finally {
    progress.clear();
  }
}
