import { cached } from './process-cache';

/** Tells the user, once in each process, that a host leaves every import as written. */
export function noticeOnce(message: string): void {
  cached('notice', message, () => process.stderr.write(`barrel-boost: ${message}\n`));
}
