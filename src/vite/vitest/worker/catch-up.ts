import { AsyncLocalStorage } from 'node:async_hooks';
import type { MocksQuestion } from '../protocol';
import type { VitestAdapter } from './adapter';

/** A barrel that plain Vitest would have loaded. */
export interface PassedBarrel {
  load(): Promise<unknown>;
  /** The test file that was running, and what it had mocked. */
  test: string;
  mocks: string[];
}

/**
 * A mock does not reach the modules that have loaded before it, and without us a barrel would have loaded many.
 *
 *     import { a } from './lib';      b.js loads here under plain Vitest, with the real api.js
 *     vi.doMock('./api');
 *     await import('./lib/b');
 *
 * So before a mock takes effect, this loads each passed barrel that leads to the mocked module.
 */
export function catchUpBeforeMocks(vitest: VitestAdapter, passedBarrels: () => Map<string, PassedBarrel>): void {
  /** Set for the imports that catching up makes. Any other import waits until it is over. */
  const inside = new AsyncLocalStorage<true>();
  let running: Promise<void> | undefined;

  const catchUp = async (passed: Map<string, PassedBarrel>): Promise<void> => {
    // With `isolate: false` a set-up file makes the same mocks again for each test file, which changes nothing. So a
    // barrel that an earlier test file passed is sent with the mocks that it had then.
    const barrels: MocksQuestion['barrels'] = [...passed].map(([file, { test, mocks }]) => [
      file,
      test === vitest.testFile ? [] : mocks,
    ]);
    const reply = await vitest.ask({ kind: 'mocks', project: vitest.project, barrels, calls: vitest.pendingMockCalls });
    // Without a reply, every passed barrel loads.
    for (const file of (reply as string[] | undefined) ?? [...passed.keys()]) {
      const barrel = passed.get(file);
      passed.delete(file);
      vitest.forgetImportsUnderWay();
      // An error is dropped here. The runner keeps it for whoever imports the module that failed.
      await inside.run(true, async () => barrel?.load().catch(() => {}));
    }
    // An enabled AsyncLocalStorage slows every promise down.
    inside.disable();
  };

  vitest.interceptPendingMocks(async (apply) => {
    if (inside.getStore()) return undefined;
    const passed = passedBarrels();
    if (passed.size > 0 && vitest.pendingMockCalls.length > 0)
      running ??= catchUp(passed).finally(() => {
        running = undefined;
      });
    if (running) await running;
    return apply();
  });
}
