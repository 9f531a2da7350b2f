import { addTo } from '../../core/files/remember';
import { lastOf, nameTakenBy, passedOnBy, traceExport } from '../../core/graph/export-map';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import type { Plan, Query, Reason } from '../../core/plan/plan';
import type { Planner } from '../../core/plan/planner';
import { planFor } from '../answers';
import { loadingOf, type Planners } from '../planners';
import type { Bundle } from '../served';

/** A module of a bundle, with the plan for each of its imports. */
export interface Planned {
  module: Module;
  planner: Planner;
  imports: { query: Query; edge: Edge; plan: Plan }[];
}

/** An import through a barrel that stayed as written. */
export interface Kept {
  importer: Module;
  reason: Reason;
}

/**
 * Sorts the modules of a bundle, for its report. One is *needed* if the program reads its exports, or imports it for
 * its effect. Any other is *unneeded*: it is there only because a barrel loads it.
 */
export class Usage {
  /** By path, the modules that Babel compiled. */
  readonly planned = new Map<string, Planned>();
  readonly unneeded: Set<string>;
  private readonly entries: string[];
  private readonly imports = new Map<string, string[]>();

  constructor({ entries, modules, served }: Bundle, planners: Planners) {
    this.entries = entries;
    for (const [file, { dependencies }] of modules) {
      const targets = [...dependencies.values()].map(({ absolutePath = '' }) => absolutePath);
      this.imports.set(
        file,
        targets.filter((target) => modules.has(target)),
      );
    }
    for (const job of served) {
      const { file, target, reply } = job;
      const planner = planners.plannerFor(target, reply.setup);
      const module = moduleAt(planner.project, file);
      const imports = reply.queries.map((query) => ({
        query,
        edge: module.edgeTo(query.source, query.form),
        plan: planFor(planner, file, query, loadingOf(job, reply.setup)),
      }));
      this.planned.set(file, { module, planner, imports });
    }
    const { needed } = new Needs(this, entries);
    this.unneeded = new Set([...modules.keys()].filter((file) => !needed.has(file)));
  }

  /** The paths of the modules that a module of the bundle loads. */
  importsOf(file: string): string[] {
    return this.imports.get(file) ?? [];
  }

  /** Those of `files` that are unneeded, with the unneeded modules that they load. */
  unneededFrom(files: string[]): Set<string> {
    const reached = new Set(files.filter((file) => this.unneeded.has(file)));
    for (const file of reached) for (const next of this.importsOf(file)) if (this.unneeded.has(next)) reached.add(next);
    return reached;
  }

  /** How many modules are in the bundle only because `barrel` loads `behind`. */
  countOnlyThrough(barrel: string, behind: string[]): number {
    const cut = new Set(behind);
    const reached = new Set(this.entries);
    for (const file of reached) {
      for (const next of this.importsOf(file)) if (file !== barrel || !cut.has(next)) reached.add(next);
    }
    return this.imports.size - reached.size;
  }

  /** By barrel, the imports of it that stayed as written, other than the `export *` of another barrel. */
  keptImports(): Map<Module, Kept[]> {
    const kept = new Map<Module, Kept[]>();
    for (const { module: importer, imports } of this.planned.values()) {
      for (const { edge, plan } of imports) {
        const isKept = plan.kind === 'keep' && plan.reason.code !== 'not-a-barrel' && edge.target.isBarrel;
        const isStar = (): boolean =>
          importer.facts.stars.some(({ from }) => importer.edgeAt(from).target === edge.target);
        if (isKept && !isStar()) addTo(kept, edge.target, { importer, reason: plan.reason });
      }
    }
    return kept;
  }
}

/** Follows the names that a program reads, from its entries through each barrel to their origins. */
class Needs {
  /** The paths of the modules whose own code is needed. */
  readonly needed = new Set<string>();
  /** The modules of which any export may be read. */
  private readonly whole = new Set<string>();

  constructor(
    private readonly usage: Usage,
    entries: string[],
  ) {
    for (const entry of entries) this.needWhole(entry);
    for (const file of this.needed) this.followImportsOf(file);
  }

  private followImportsOf(file: string): void {
    const { module, imports = [] } = this.usage.planned.get(file) ?? {};
    const passedOn = new Set(module ? [...passedOnBy(module)].filter(isOnlyPassedOn).map(pathOf) : []);
    /** The modules that a query or a re-export of this file accounts for. */
    const explained = new Set(passedOn);
    for (const { query, edge, plan } of imports) {
      explained.add(pathOf(edge));
      const loads = plan.kind === 'direct' ? [...plan.loads, ...plan.origins.flatMap(({ before = [] }) => before)] : [];
      for (const load of loads) explained.add(load.file);
      if (passedOn.has(pathOf(edge))) continue;
      if (query.names) for (const name of query.names) this.needName(edge.target, name);
      else this.needWhole(pathOf(edge));
    }
    // These are `import()`, a compiler's helpers and the like, for which nothing was planned.
    for (const other of this.usage.importsOf(file)) if (!explained.has(other)) this.needWhole(other);
  }

  private needName(module: Module, name: string): void {
    this.needed.add(module.path);
    if (!module.isBarrel) return;
    const trace = traceExport(module, name);
    if (trace.kind === 'opaque' || trace.kind === 'ambiguous') this.needWhole(module.path);
    if (trace.kind !== 'found') return;
    for (const { edge } of trace.hops) {
      this.needed.add(pathOf(edge));
      for (const bare of edge.from.edges) if (bare.request.isBare) this.needWhole(pathOf(bare));
    }
    const last = lastOf(trace.hops);
    if (nameTakenBy(last) === undefined) this.needWhole(pathOf(last.edge));
  }

  private needWhole(first: string): void {
    const queue = [first];
    for (const file of queue) {
      if (this.whole.has(file)) continue;
      this.whole.add(file);
      this.needed.add(file);
      const module = this.usage.planned.get(file)?.module;
      if (!module) continue;
      for (const { as } of module.facts.reexports) this.needName(module, as);
      for (const { from } of module.facts.stars) queue.push(pathOf(module.edgeAt(from)));
    }
  }
}

const pathOf = ({ target }: Edge): string => target.path;

/** Whether a barrel's own code has no use for one of the modules that it re-exports. */
function isOnlyPassedOn({ request, from }: Edge): boolean {
  // CommonJS reads a module as it loads in order to pass it on: `__exportStar(require('./a'), exports)`.
  return !request.isBare && (!request.isEager || from.facts.format !== 'module');
}
