import { hash } from '../core/cache/disk';
import { remember } from '../core/files/remember';
import { moduleAt } from '../core/graph/module';
import { noticeFault } from '../core/messages/notice';
import { planTrim, type Demand, type Trim } from './trim';
import { findDemands } from './demands';
import type { History, LeftOutCount } from './history';
import { findLeftOut } from './left-out';
import type { Modules, TransformResult } from './metro-types';
import { loadingOf, type Planners } from './planners';
import type { Bundle, Served, Transformed } from './served';

/** A round sees only the readers that the round before has left. Real apps settle in three or four. */
const MAX_ROUNDS = 12;

/** Metro's graph of one bundle. */
export interface GraphBuilder {
  build(): Promise<Modules>;
  /** Transforms some files again, and drops the modules that nothing leads to any more. */
  update(files: string[]): Promise<Modules>;
}

/**
 * A release build knows every importer of a barrel that stays, so the barrel can lose the re-exports that none reads.
 * That may leave other barrels with fewer readers. So the graph is updated until no barrel changes.
 */
export class Release {
  /** By the barrel's path. */
  private trims = new Map<string, Trim>();
  /** How each file was last transformed. */
  private readonly served = new Map<string, Served>();
  /** The results that a later round can use again, by file and trim. They exist only while `settle` runs. */
  private results?: Map<string, Promise<Transformed>>;

  constructor(
    private readonly planners: Planners,
    readonly history: History,
  ) {}

  /**
   * Metro calls this for each file of the graph. `anew` does the transform. A call from outside `settle`, as a dev
   * server makes after an edit, gets no trim.
   */
  async transform(
    file: string,
    anew: (trim?: Trim, history?: History) => Promise<Transformed>,
  ): Promise<TransformResult> {
    if (!this.results) return (await anew()).result;
    const trim = this.trims.get(file);
    const key = trim ? JSON.stringify([file, trim]) : file;
    const { result, served } = await remember(this.results, key, () => anew(trim, this.history));
    if (served) this.served.set(file, served);
    return result;
  }

  /** Builds the graph, and trims its barrels until none changes. */
  async settle(entries: string[], graph: GraphBuilder): Promise<Bundle> {
    this.results = new Map();
    try {
      const modules = await this.findFixedPoint(entries, graph);
      return { entries, modules, served: [...modules.keys()].flatMap((file) => this.served.get(file) ?? []) };
    } finally {
      this.results = undefined;
    }
  }

  /** How many modules a bundle has left out. The last build's count is used again if nothing has changed. */
  countLeftOut(bundle: Bundle): LeftOutCount {
    const modulesDigest = hash([...bundle.modules.keys()].join('\0'));
    const known = this.history.ending?.leftOut;
    if (known?.modulesDigest === modulesDigest) return known;
    return { count: findLeftOut(bundle, this.planners).size, modulesDigest };
  }

  save(leftOut = this.history.ending?.leftOut): void {
    this.history.save({ trims: [...this.trims], leftOut });
  }

  private async findFixedPoint(entries: string[], graph: GraphBuilder): Promise<Modules> {
    this.trims = new Map(this.history.ending?.trims);
    let modules = await graph.build();
    const apply = async (trims: Map<string, Trim>): Promise<void> => {
      const changed = this.changedBy(trims, modules);
      this.trims = trims;
      if (changed.length > 0) modules = await graph.update(changed);
    };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const trims = this.planTrims(entries, modules);
      if (this.changedBy(trims, modules).length === 0) return modules;
      // Where the last build's trims no longer fit, this starts over, so that it ends as a build without a cache does.
      const startsOver = round === 0 && this.trims.size > 0;
      await apply(startsOver ? new Map() : trims);
    }
    // The trims have not settled, so every barrel stays whole.
    await apply(new Map());
    return modules;
  }

  /** The barrels in the graph that other trims would change. */
  private changedBy(trims: Map<string, Trim>, modules: Modules): string[] {
    const barrels = new Set([...this.trims.keys(), ...trims.keys()]);
    const differs = (file: string): boolean => JSON.stringify(this.trims.get(file)) !== JSON.stringify(trims.get(file));
    return [...barrels].filter((file) => modules.has(file) && differs(file));
  }

  private planTrims(entries: string[], modules: Modules): Map<string, Trim> {
    const trims = new Map<string, Trim>();
    for (const [barrel, demand] of findDemands(entries, modules, (file) => this.served.get(file)?.reply)) {
      const served = this.served.get(barrel) as Served;
      const trim = this.history.rememberTrim(barrel, served.queriesDigest, demand, () => this.planTrim(served, demand));
      if (trim) trims.set(barrel, trim);
    }
    return trims;
  }

  private planTrim(served: Served, demand: Demand): Trim | undefined {
    const { setup } = served.reply;
    const planner = this.planners.plannerFor(served.target, setup);
    try {
      return planTrim(planner, moduleAt(planner.project, served.file), demand, loadingOf(served, setup));
    } catch (error) {
      noticeFault('a barrel stays whole', error, this.planners.cacheDirectory);
      return undefined;
    }
  }
}
