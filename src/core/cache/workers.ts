// How the workers of one run avoid doing the same work. They all start at once and meet the same files in the same order,
// so it is not enough to pass on results: one that finds another at work on a file must wait for it.
import { cached } from './process';
import type { Journal } from './journal';

/** After this many milliseconds a worker is taken to have died, and its work is done again. */
const PATIENCE = 3000;
/** One that waits lets the other get well ahead, so that all the work falls to one process, whose code is warm. */
const POLL_INTERVAL = 20;

interface Claim {
  worker: string;
  time: number;
}

/** Whether this is one of jest-worker's processes or threads, which Jest and Metro both use. */
export const isWorker = (): boolean =>
  cached('is worker', '', () => {
    if (!process.env.JEST_WORKER_ID) return false;
    return !!process.send || !(require('node:worker_threads') as typeof import('node:worker_threads')).isMainThread;
  });

/**
 * Waits while another worker is working out a key, until `isThere`. If none is, it claims the key for this one, which must
 * then set it and flush the journal.
 */
export function awaitOrClaim(journal: Journal, key: string, isThere: () => boolean): void {
  if (!isThere()) journal.catchUp();
  if (isThere()) return;
  const worker = cached('worker name', '', () => Math.random().toString(36).slice(2));
  const claimKey = `claim ${key}`;
  const isAnothers = (): boolean => {
    const claim = journal.get<Claim>(claimKey);
    return !!claim && claim.worker !== worker && Math.abs(Date.now() - claim.time) < PATIENCE;
  };
  if (!isAnothers()) {
    journal.set(claimKey, { worker, time: Date.now() });
    // Writing reads first. So a claim that another worker has made since takes the place of ours, which is not written.
    journal.flush(() => !isAnothers() && !isThere());
  }
  const sleeper = cached('sleeper', '', () => new Int32Array(new SharedArrayBuffer(4)));
  while (!isThere() && isAnothers()) {
    Atomics.wait(sleeper, 0, 0, POLL_INTERVAL);
    journal.catchUp();
  }
}

/** Call it with the result, so that nobody waits for a key whose file has changed again. */
export function release(journal: Journal, key: string): void {
  journal.set(`claim ${key}`, undefined);
  journal.flush();
}
