import { hash } from '../../cache/disk';
import { remember } from '../../files/remember';
import { moduleAt } from '../../graph/module';
import { noticeFault } from '../../messages/notice';
import { planTrim, type Demand, type Trim } from '../../plan/trim';
import { findDemands } from './demands';
import type { Ending, History } from './history';
import { findLeftOut } from './left-out';
import type { Modules, TransformResult } from './metro-types';
import { loadingOf, type Planners } from './planners';
import type { Bundle, Served, Transformed } from './served';

/** Each round can free only what the last has exposed. Real apps settle in three or four. */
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
  /** The results that a later round can use again, by file and trim. It is emptied once the graph has settled. */
  private readonly results = new Map<string, Promise<Transformed>>();
  private isSettling = false;

  constructor(
    private readonly planners: Planners,
    readonly history: History,
  ) {}

  /** `anew` transforms the file with a trim. A dev server asks again after each edit, and then gets no trim. */
  async transform(
    file: string,
    anew: (trim?: Trim, history?: History) => Promise<Transformed>,
  ): Promise<TransformResult> {
    if (!this.isSettling) return (await anew()).result;
    const trim = this.trims.get(file);
    const key = trim ? JSON.stringify([file, trim]) : file;
    const { result, served } = await remember(this.results, key, () => anew(trim, this.history));
    if (served) this.served.set(file, served);
    return result;
  }

  async settle(entries: string[], graph: GraphBuilder): Promise<Bundle> {
    this.isSettling = true;
    try {
      const modules = await this.findFixedPoint(entries, graph);
      return { entries, modules, served: [...modules.keys()].flatMap((file) => this.served.get(file) ?? []) };
    } finally {
      this.isSettling = false;
      this.results.clear();
    }
  }

  /** How many modules a bundle has left out, and a digest of its list of modules. */
  countLeftOut(bundle: Bundle): NonNullable<Ending['leftOut']> {
    const digest = hash([...bundle.modules.keys()].join('\0'));
    const known = this.history.ending?.leftOut;
    return known?.[0] === digest ? known : [digest, findLeftOut(bundle, this.planners).size];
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
    for (const [barrel, demand] of findDemands(entries, modules, (file) => this.served.get(file)?.report)) {
      const served = this.served.get(barrel) as Served;
      const trim = this.history.rememberTrim(barrel, served.questions, demand, () => this.planTrim(served, demand));
      if (trim) trims.set(barrel, trim);
    }
    return trims;
  }

  private planTrim(served: Served, demand: Demand): Trim | undefined {
    const { setup } = served.report;
    const planner = this.planners.plannerFor(served.target, setup);
    try {
      return planTrim(planner, moduleAt(planner.project, served.file), demand, loadingOf(served, setup));
    } catch (error) {
      noticeFault('a barrel stays whole', error, this.planners.cacheDirectory);
      return undefined;
    }
  }
}
