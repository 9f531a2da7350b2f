// A test that fails stops half way, and may leave what its last lines would have removed:
//
//   await listen(server);
//   expect(plugins).toContain('csv');   // fails in the first run only
//   server.close();
//
// The server would keep Jest from exiting, and its port from the second run. async_hooks could list such things, but it
// adds properties to each promise, which `toEqual` and snapshots then see.
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';

type Functions = Record<string, unknown>;
type Timer = NodeJS.Timeout & { _destroyed?: boolean };

/** A server, a socket, a child process, a watcher or a port. */
interface Handle {
  fd?: number;
  /** Of a socket that a server accepted. */
  server?: Handle;
  listen?: unknown;
  bind?: unknown;
  on?(event: 'error', listener: () => void): unknown;
  removeAllListeners?(): void;
  close?(): void;
  destroy?(): void;
  kill?(): void;
  unref?(): void;
}

const internals = process as unknown as { _getActiveHandles?(): Handle[]; _getActiveRequests?(): unknown[] };
const openHandles = (): Handle[] => internals._getActiveHandles?.() ?? [];
const { setTimeout: sleep } = timerPromises;
const ignore = (): void => undefined;

/** When the list of timers reaches this length, those that have fired are dropped from it. The limit then grows. */
const FIRST_PRUNING = 1000;
/** How often to look whether a discarded run's reads and writes have ended, a millisecond or more apart. */
const MOST_CHECKS = 500;

/** The timers and handles that one run of a test file has made. */
export class OpenResources {
  private state: 'watching' | 'stopped' | 'removed' = 'watching';
  private timers: Timer[] = [];
  private pruneAt = FIRST_PRUNING;
  private readonly sleeps = new Set<AbortController>();
  /** The handles that are not the test's: they were open before it began, or the environment's `setup` opened them. */
  private readonly foreign = new Set(openHandles());
  /** The test's handles that were still open when it ended. */
  private handles: Handle[] = [];
  private readonly restores: (() => void)[] = [];

  constructor(sandbox: typeof globalThis) {
    for (const name of ['setTimeout', 'setInterval'] as const) {
      // jsdom has timers of its own, and clears them as its window closes.
      if (sandbox[name] === globalThis[name]) Reflect.set(sandbox, name, this.noting(sandbox[name], 'sandbox'));
      this.replace(timers, name, this.noting(timers[name], 'process'));
    }
    this.replace(timerPromises, 'setTimeout', this.notingSleeps(timerPromises.setTimeout));
  }

  /** Runs `work`, and never closes what it opens: an environment's `setup` may start one browser for all its files. */
  async keepWhatOpensIn<T>(work: () => Promise<T>): Promise<T> {
    const before = new Set(openHandles());
    const result = await work();
    for (const handle of openHandles()) if (!before.has(handle)) this.foreign.add(handle);
    return result;
  }

  /** Marks the end of the run. What is made after it belongs to others. */
  stop(): void {
    if (this.state !== 'watching') return;
    this.state = 'stopped';
    for (const restore of this.restores.splice(0)) restore();
    this.prune();
    const isForeign = (handle: Handle): boolean =>
      isStandardStream(handle) || this.foreign.has(handle) || this.foreign.has(handle.server ?? handle);
    this.handles = openHandles().filter((handle) => !isForeign(handle));
    this.foreign.clear();
  }

  /** Cancels the run's timers, and closes its handles. */
  remove(): void {
    this.stop();
    this.state = 'removed';
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
    for (const controller of this.sleeps) controller.abort();
    for (const handle of this.handles.splice(0)) close(handle);
  }

  private replace(owner: object, name: string, replacement: unknown): void {
    const functions = owner as Functions;
    const original = functions[name];
    functions[name] = replacement;
    this.restores.push(() => {
      if (functions[name] === replacement) functions[name] = original;
    });
  }

  /**
   * Wraps `setTimeout` or `setInterval` so that its timers are noted. A discarded run may go on setting timers:
   *
   *     const poll = () => fetch(url).finally(() => setTimeout(poll, 100));
   *
   * The sandbox's function serves the test alone, so it cancels those at once. That of `node:timers` does not, since other
   * code in the process may have kept the wrapper.
   */
  private noting<F extends object>(setTimer: F, user: 'sandbox' | 'process'): F {
    return new Proxy(setTimer, {
      apply: (target, self, args) => {
        const timer = Reflect.apply(target as () => Timer, self, args) as Timer;
        if (this.state === 'watching') this.note(timer);
        else if (this.state === 'removed' && user === 'sandbox') clearTimeout(timer);
        return timer;
      },
    });
  }

  private note(timer: Timer): void {
    this.timers.push(timer);
    if (this.timers.length >= this.pruneAt) this.prune();
  }

  private prune(): void {
    this.timers = this.timers.filter((timer) => !timer._destroyed);
    this.pruneAt = FIRST_PRUNING + 2 * this.timers.length;
  }

  /** Wraps the `setTimeout` of `node:timers/promises`, so that a discarded run never gets past its `await setTimeout(200)`. */
  private notingSleeps(original: typeof sleep): typeof sleep {
    return new Proxy(original, {
      apply: (target, _, [delay, value, options]: Parameters<typeof sleep>) => {
        if (this.state !== 'watching') return target(delay, value, options);
        const controller = new AbortController();
        this.sleeps.add(controller);
        return new Promise((resolve, reject) => {
          const unlessRemoved = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
            this.sleeps.delete(controller);
            if (!controller.signal.aborted) settle(outcome);
          };
          const signal = options?.signal ?? controller.signal;
          target(delay, value, { ...options, signal }).then(unlessRemoved(resolve), unlessRemoved(reject));
        });
      },
    });
  }
}

/** Node opens stdin, stdout and stderr when each is first used, so they can look like a test's own handles. */
const isStandardStream = ({ fd }: Handle): boolean => fd === 0 || fd === 1 || fd === 2;

function close(handle: Handle): void {
  try {
    // The test's `child.on('exit', …)` would be called long after `kill`, when the next run has begun.
    if (handle.kill) handle.removeAllListeners?.();
    handle.on?.('error', ignore);
    handle.unref?.();
    if (handle.kill) handle.kill();
    else if (handle.destroy) handle.destroy();
    else if (handle.listen || handle.bind) handle.close?.();
  } catch {
    // It was closing already.
  }
}

/** Waits until no read, write or look-up is under way, as their callbacks would run in the next test file's time. */
export async function settle(): Promise<void> {
  for (let check = 0; check < MOST_CHECKS; check++) {
    await sleep(1);
    if (!internals._getActiveRequests?.().length) return;
  }
}
