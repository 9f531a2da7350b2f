import { AsyncLocalStorage } from 'node:async_hooks';

/**
 * A barrel loads once, and a second importer waits for the first. Vitest relies on that: asked twice at once for a mock,
 * it runs the factory twice. So importers that bypass one barrel take turns too.
 *
 *     await Promise.all([import('./cart'), import('./bill')]);     both import './lib', which leads to a mocked module
 */
export class BarrelQueue {
  /** The barrels whose turns have led to the code that is running. */
  private readonly inside = new AsyncLocalStorage<string[]>();
  /** By barrel, the turn that was taken last. */
  private readonly last = new Map<string, Promise<unknown>>();
  private running = 0;

  /** Whether a barrel's turn has made this import itself, as a mock's factory may. To wait would be for ever. */
  isInside(barrel: string): boolean {
    return !!this.inside.getStore()?.includes(barrel);
  }

  /** Works on a barrel once those who came before have finished. */
  take<T>(barrel: string, work: () => Promise<T>): Promise<T> {
    if (this.isInside(barrel)) return work();
    const start = (): Promise<T> => this.run(barrel, work);
    const turn = this.last.get(barrel)?.then(start, start) ?? start();
    this.last.set(barrel, turn);
    return turn;
  }

  /** Works on a barrel at once. */
  async run<T>(barrel: string, work: () => Promise<T>): Promise<T> {
    this.running++;
    try {
      return await this.inside.run([...(this.inside.getStore() ?? []), barrel], work);
    } finally {
      // An enabled AsyncLocalStorage slows every promise down.
      if (--this.running === 0) this.inside.disable();
    }
  }
}
