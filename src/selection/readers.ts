import { addTo } from '../files/remember';
import { lastOf, traceExport, type Hop } from '../graph/export-map';
import type { Module } from '../graph/module';
import type { ImportGraph, Link } from './import-graph';
import type { ChainStep } from './reason';

/** `link.from` uses the code of `origin`, by `name` and through the barrels of `hops`. */
interface Use {
  link: Link;
  name?: string;
  hops: Hop[];
  origin: Module;
}

/**
 * The readers of a change: the modules whose code may behave differently, because the names that they import lead to it.
 *
 *     // index.js
 *     export * from './add';
 *     export * from './chart';
 *
 * A change to chart.js reaches whoever imports `Chart` from index.js, or uses it as a whole, but not those who import `add`.
 */
export class Readers {
  /** The changed modules, and the readers that may run changed code while they load. */
  readonly atLoad: Set<Module>;
  /** From each reader, nearest first, to the use that leads on towards the change. A starting point has none. */
  private readonly next = new Map<Module, Use | undefined>();

  constructor(graph: ImportGraph, changed: Module[]) {
    this.atLoad = new Set(changed);
    const uses = this.addReaders(changed, findUses(graph, changed, new Set(changed)));
    for (const { link, origin } of uses) {
      // A file that is not code is parsed as its importer loads, and may fail then.
      if (link.isEager || origin.facts.format === 'opaque') this.atLoad.add(link.from);
    }
    // A module with `require(name)` may load a changed file, so it and its readers count as readers too.
    this.addReaders(graph.loadingAnything, findUses(graph, graph.loadingAnything, new Set()));
  }

  /** The changed modules, then their readers, then the modules that may load anything with their readers. */
  get all(): Iterable<Module> {
    return this.next.keys();
  }

  has(module: Module): boolean {
    return this.next.has(module);
  }

  /** The way from a reader to a changed module, or else to one that may load anything. Empty for any other module. */
  chainFrom(start: Module): ChainStep[] {
    if (!this.next.has(start)) return [];
    const chain: ChainStep[] = [];
    let module = start;
    for (let use = this.next.get(module); use; use = this.next.get(module)) {
      chain.push({ file: module.path, name: use.name });
      for (const { edge, access } of use.hops) {
        chain.push({ file: edge.from.path, name: 'name' in access ? access.name : nameOfDefault(access.via) });
      }
      module = use.origin;
    }
    return [...chain, { file: module.path }];
  }

  /** Adds `starts`, the modules that use them, those that use these, and so on. Returns the uses that it followed. */
  private addReaders(starts: Module[], usesByOrigin: Map<Module, Use[]>): Use[] {
    const followed: Use[] = [];
    const reached = new Set(starts);
    for (const start of starts) if (!this.next.has(start)) this.next.set(start, undefined);
    for (const module of reached) {
      for (const use of usesByOrigin.get(module) ?? []) {
        const { from } = use.link;
        followed.push(use);
        if (!this.next.has(from)) this.next.set(from, use);
        reached.add(from);
      }
    }
    return followed;
  }
}

const nameOfDefault = (via: string): string | undefined => (via === 'default' ? via : undefined);

/** The uses that may lead to `starts`, by origin. A changed barrel counts as the origin of each name that passes it. */
function findUses(graph: ImportGraph, starts: Module[], changed: Set<Module>): Map<Module, Use[]> {
  const usesByOrigin = new Map<Module, Use[]>();
  for (const target of graph.loadersOf(starts)) {
    for (const link of graph.linksTo(target)) {
      for (const name of link.names ?? [undefined]) {
        const hops = name === undefined ? [] : hopsOf(target, name);
        const cut = hops.findIndex(({ edge }) => changed.has(edge.from));
        const way = cut < 0 ? hops : hops.slice(0, cut);
        const origin = way.length > 0 ? lastOf(way).edge.target : target;
        addTo(usesByOrigin, origin, { link, name, hops: way, origin });
      }
    }
  }
  return usesByOrigin;
}

/** The re-exports that a name passes. With none, the module counts as the origin, and so as a user of all that it imports. */
function hopsOf(module: Module, name: string): Hop[] {
  const trace = module.isBarrel ? traceExport(module, name) : undefined;
  if (trace?.kind !== 'found') return [];
  // In `lib.total()`, a function that calls `this.sum()` reaches another name of the barrel.
  const origin = lastOf(trace.hops).edge.target;
  return origin.isOwn && origin.facts.usesThis ? [] : trace.hops;
}
