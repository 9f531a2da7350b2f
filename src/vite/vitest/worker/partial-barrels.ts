import type { Exports } from './adapter';
import type { BarrelQueue } from './barrel-queue';

/** One re-export that was put off. */
interface Deferred {
  /** What the barrel's getters read. Its prototype becomes the real module. */
  standIn: Exports;
  isStar: boolean;
  load(): Promise<Exports>;
}

/**
 * A barrel whose own code runs without the modules that it re-exports. Whoever imports it otherwise than through a
 * bypass has those loaded first, and gets the same object with all of its names.
 */
export class PartialBarrel {
  readonly exports: Promise<Exports>;
  hasRun = false;
  private readonly deferred: Deferred[] = [];
  /** How often the runner has been asked for the barrel. The first time is ours. */
  private requests = 0;
  private completing?: Promise<void>;

  constructor(
    private readonly file: string,
    load: () => Promise<Exports>,
    private readonly turns: BarrelQueue,
    private readonly onComplete: (exports: Exports) => void,
  ) {
    this.exports = load();
  }

  /** What the barrel gets for one of its re-exports, or undefined where that is to load now. */
  defer(isStar: boolean, load: () => Promise<Exports>): Exports | undefined {
    if (this.hasRun) return undefined;
    const standIn: Exports = Object.create(null);
    this.deferred.push({ standIn, isStar, load });
    return standIn;
  }

  /** Stands around each request of the runner for the barrel. */
  async onRequest(request: () => Promise<Exports>): Promise<Exports> {
    this.requests++;
    const exports = await request();
    this.hasRun = true;
    // An import that the completion itself makes, as a mock's factory may, gets the barrel as it is, as in a cycle.
    if (this.requests > 1 && !this.turns.isInside(this.file)) {
      this.completing ??= this.turns.run(this.file, () => this.complete(exports));
      await this.completing;
    }
    return exports;
  }

  private async complete(exports: Exports): Promise<void> {
    for (const { standIn, isStar, load } of this.deferred) {
      const real = await load();
      Object.setPrototypeOf(standIn, real);
      for (const key in isStar ? real : {}) {
        if (key === 'default' || key === '__esModule' || key in exports) continue;
        Object.defineProperty(exports, key, { enumerable: true, configurable: true, get: () => real[key] });
      }
    }
    this.onComplete(exports);
  }
}
