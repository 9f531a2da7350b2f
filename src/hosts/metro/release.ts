import type { Demand, Trim } from '../../plan/trim';
import { findDemands } from './demands';
import type { Modules, TransformResult } from './metro-types';

/** Each round can free only what the last has exposed. Real apps settle in three or four. */
const MAX_ROUNDS = 12;

/**
 * A release build knows every importer of a barrel that stays, so the barrel can lose the re-exports that none reads.
 * That may leave other barrels with fewer readers. So the graph is built until no barrel changes.
 */
export class Release {
  /** By the barrel's path. */
  trims = new Map<string, Trim>();
  /** While the graph is being built: the results that the next round can use again. */
  results?: Map<string, Promise<TransformResult>>;

  constructor(private readonly plan: (barrel: string, demand: Demand) => Trim | undefined) {}

  /** `build` makes the graph with the current trims. The last one that it makes is the one to use. */
  async settle(entries: string[], build: () => Promise<Modules>): Promise<Modules> {
    this.results = new Map();
    try {
      for (let round = 0; round < MAX_ROUNDS; round++) {
        const modules = await build();
        if (!this.update(entries, modules)) return modules;
      }
      this.trims.clear();
      return await build();
    } finally {
      this.results = undefined;
    }
  }

  /** Tells whether any barrel in the graph must be compiled again. */
  private update(entries: string[], modules: Modules): boolean {
    const trims = new Map<string, Trim>();
    for (const [barrel, demand] of findDemands(entries, modules)) {
      const trim = this.plan(barrel, demand);
      if (trim) trims.set(barrel, trim);
    }
    const before = this.trims;
    this.trims = trims;
    return [...modules.keys()].some((file) => JSON.stringify(before.get(file)) !== JSON.stringify(trims.get(file)));
  }
}
