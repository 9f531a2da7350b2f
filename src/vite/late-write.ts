import { Snapshot } from '../core/files/snapshot';

/** Vite's watcher drops a file's second change for 50 ms after the first. */
const QUIET_MILLISECONDS = 60;

/**
 * A watcher may report a file that is still half written, and then not report the rest. This reads the file again a
 * little later, and calls `listener` if its text has changed.
 */
export function onLateWrite(file: string, listener: () => void): void {
  const read = (): string => new Snapshot().textOrEmpty(file);
  const text = read();
  setTimeout(() => read() !== text && listener(), QUIET_MILLISECONDS).unref();
}
