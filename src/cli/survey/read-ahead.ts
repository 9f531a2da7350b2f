// Also a program: run as a worker thread, it does its share of the reading.
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { FactsStore } from '../../core/facts/store';
import { Snapshot } from '../../core/files/snapshot';
import type { Progress } from '../terminal';

/** Fewer files are read sooner than a thread starts. */
const WORTH_A_THREAD = 500;

interface SharedReading {
  root: string;
  sources: string[];
  /** The index of the next file, shared between the threads. */
  next: Int32Array;
}

/**
 * Fills the cache of facts on a second thread during `work`, and on both after it. Reading a cold project takes
 * about as long as loading its Jest and Babel configurations.
 */
export async function readAhead<T>(
  root: string,
  sources: string[],
  progress: Progress,
  work: () => Promise<T>,
): Promise<T> {
  if (sources.length < WORTH_A_THREAD) return work();
  const reading: SharedReading = { root, sources, next: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(__filename, { workerData: reading });
  // Whatever a failed thread has left is read when it is needed.
  const ended = new Promise((resolve) => worker.on('error', resolve).on('exit', resolve));
  const result = await work();
  const store = readShare(reading, progress);
  await ended;
  store.save(true);
  return result;
}

function readShare({ root, sources, next }: SharedReading, progress?: Progress): FactsStore {
  const store = new FactsStore(root);
  const files = new Snapshot();
  for (let i = Atomics.add(next, 0, 1); i < sources.length; i = Atomics.add(next, 0, 1)) {
    progress?.tick(`Reading file ${i + 1} of ${sources.length}`);
    store.get(sources[i] as string, files);
  }
  return store;
}

if (!isMainThread && require.main === module) readShare(workerData as SharedReading).save(true);
