import { DiskCache } from '../cache/disk';
import { cached } from '../cache/process';
import { fs, randomUUID } from '../files/builtins';

/**
 * Tells the user once in each process. With a cache folder, it is once for all of a host's workers: what was said
 * after this worker started was said in this run.
 */
export function noticeOnce(message: string, cacheDirectory?: string): void {
  cached('notice', message, () => {
    if (!cacheDirectory) process.stderr.write(`barrel-boost: ${message}\n`);
    else if (claimNotice(message, new DiskCache(cacheDirectory, 'notices')))
      writeToTerminal(`barrel-boost: ${message}\n`);
  });
}

/**
 * Tries to become the one worker that prints a message, and tells whether it has. `said` has the time at which the message
 * was last printed. Workers that find it old race to create one entry, and the one whose id ends up there has won.
 */
function claimNotice(message: string, said: DiskCache<string>): boolean {
  const last = said.read(message) ?? '0';
  if (Number(last) >= performance.timeOrigin) return false;
  const claim = randomUUID();
  if ((said.readOrCreate(`${message}\0${last}`, claim) ?? claim) !== claim) return false;
  said.write(message, String(Date.now()));
  return true;
}

/** Tests spy on `process.stderr`, and Jest would swallow or reorder what goes through `console`. */
export function writeToTerminal(text: string): void {
  try {
    fs.writeSync(2, text);
  } catch {
    // Standard error is closed or full.
  }
}

/** An error of ours never fails a run, but it must not slow one down unseen. */
export function noticeFault(what: string, error: unknown, cacheDirectory: string): void {
  const [cause] = String((error as Error | undefined)?.message ?? error).split('\n');
  noticeOnce(
    `${what}, after an internal error: ${cause}. Please report it, with the output of DEBUG=barrel-boost.`,
    cacheDirectory,
  );
}
