import { addTo } from '../core/files/remember';
import { lastOf, traceExport, type Hop } from '../core/graph/export-map';
import type { Module } from '../core/graph/module';
import { passesOn, type Earlier } from './earlier';
import type { ImportGraph, Link } from './import-graph';
import type { ChainStep } from './reason';

/** `link.from` uses the code of `origin`, by `name` and through the barrels of `hops`. */
interface CodeUse {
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
  /** The modules that import a name which now leads elsewhere, or all of a module that now has other names. */
  readonly redirected = new Set<Module>();
  /** From each reader, nearest first, to the use that leads on towards the change. A starting point has none. */
  private readonly next = new Map<Module, CodeUse | undefined>();
  private readonly usesByOrigin: Map<Module, CodeUse[]>;
  private readonly redirectedAtLoad: Module[] = [];

  /** `withOtherExports` is what `Earlier` gives by that name. */
  constructor(graph: ImportGraph, changed: Module[], earlier: Earlier, withOtherExports: Set<Module>) {
    const changedSet = new Set(changed);
    // A barrel with other code counts as the origin of each name that passes it. One with only other lines does not.
    const mayAlterNames = (barrel: Module): boolean =>
      changedSet.has(barrel) && earlier.extentOf(barrel) !== 're-exports';
    this.usesByOrigin = findUses(graph, changed, (link, name) => {
      const { target } = link;
      const isRedirected =
        withOtherExports.has(target) &&
        (name === undefined ? !passesOn(link) : earlier.leadsElsewhere(target, name, withOtherExports));
      if (!isRedirected) return useOf(link, name, mayAlterNames);
      this.redirected.add(link.from);
      if (link.isEager) this.redirectedAtLoad.push(link.from);
      return useOf(link, name, (barrel) => changedSet.has(barrel));
    });
    // A name may have come from a changed file that its way no longer passes, so its importer is a starting point too.
    const uses = [changed, [...this.redirected]].flatMap((starts) => this.addReaders(starts, this.usesByOrigin));
    this.atLoad = new Set([...changed, ...this.redirectedAtLoad, ...eagerUsers(uses)]);
    // A module with `require(name)` may load a changed file, so it and its readers count as readers too.
    const { usingAnyFile } = graph;
    this.addReaders(
      usingAnyFile,
      findUses(graph, usingAnyFile, (link, name) => useOf(link, name, () => false)),
    );
  }

  /** `starts`, and the modules that may meet, as they load, a value of theirs or a name that now leads elsewhere. */
  atLoadAfter(starts: Module[]): Set<Module> {
    const uses = followUses([...starts, ...this.redirected], this.usesByOrigin);
    return new Set([...starts, ...this.redirectedAtLoad, ...eagerUsers(uses)]);
  }

  /** The changed modules, then their readers, then the modules that may use any file with their readers. */
  get all(): Iterable<Module> {
    return this.next.keys();
  }

  has(module: Module): boolean {
    return this.next.has(module);
  }

  /** The way from a reader to a changed module, or else to another starting point. Empty for any other module. */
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

  /** Adds `starts` and their readers. Returns the uses that it followed. */
  private addReaders(starts: Module[], usesByOrigin: Map<Module, CodeUse[]>): CodeUse[] {
    for (const start of starts) if (!this.next.has(start)) this.next.set(start, undefined);
    const uses = followUses(starts, usesByOrigin);
    for (const use of uses) if (!this.next.has(use.link.from)) this.next.set(use.link.from, use);
    return uses;
  }
}

/** The uses of `starts`, then those of the modules that use them, and so on. */
function followUses(starts: Module[], usesByOrigin: Map<Module, CodeUse[]>): CodeUse[] {
  const followed: CodeUse[] = [];
  const reached = new Set(starts);
  for (const module of reached) {
    for (const use of usesByOrigin.get(module) ?? []) {
      followed.push(use);
      reached.add(use.link.from);
    }
  }
  return followed;
}

const eagerUsers = (uses: CodeUse[]): Module[] => uses.filter(({ link }) => link.isEager).map(({ link }) => link.from);

const nameOfDefault = (via: string): string | undefined => (via === 'default' ? via : undefined);

/** The uses that may lead to `starts`, by origin. */
function findUses(
  graph: ImportGraph,
  starts: Module[],
  find: (link: Link, name?: string) => CodeUse,
): Map<Module, CodeUse[]> {
  const usesByOrigin = new Map<Module, CodeUse[]>();
  for (const target of graph.loadersOf(starts)) {
    for (const link of graph.linksTo(target)) {
      for (const use of (link.names ?? [undefined]).map((name) => find(link, name)))
        addTo(usesByOrigin, use.origin, use);
    }
  }
  return usesByOrigin;
}

/** Follows one name of a link, up to the first barrel at which it `ends`. */
function useOf(link: Link, name: string | undefined, ends: (barrel: Module) => boolean): CodeUse {
  const all = name === undefined ? [] : hopsOf(link.target, name);
  const cut = all.findIndex(({ edge }) => ends(edge.from));
  const hops = cut < 0 ? all : all.slice(0, cut);
  return { link, name, hops, origin: hops.length > 0 ? lastOf(hops).edge.target : link.target };
}

/** The re-exports that a name passes. With none, the module counts as the origin, and so as a user of all that it imports. */
function hopsOf(module: Module, name: string): Hop[] {
  const trace = module.isBarrel ? traceExport(module, name) : undefined;
  if (trace?.kind !== 'found') return [];
  // In `lib.total()`, a function that calls `this.sum()` reaches another name of the barrel.
  const origin = lastOf(trace.hops).edge.target;
  return origin.isOwn && origin.facts.usesThis ? [] : trace.hops;
}
