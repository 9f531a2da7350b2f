import { componentOf, mustLoad } from '../graph/components';
import { isEffectEdge } from '../graph/effects';
import { lastOf, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Routes } from '../plan/routes';
import { mockMayClash } from './mock-clash';
import type { Mocked } from './mocked';

export const isOwnFile = (module: Module): boolean => module.territory === '';

/** Which modules of one registry must load when their turn comes. One too many costs time, never correctness. */
export class Needs {
  private readonly needed = new Set<Module>();
  /** From an installed barrel to the chains inside its package that some needed module will use. */
  private readonly packageChains = new Map<Module, Hop[][]>();
  private readonly surveyed = new Set<Module>();

  constructor(
    private readonly routes: Routes,
    private readonly mocked: Mocked,
  ) {}

  /** A mock's factory runs, as it may do anything. An automock runs the real module, with its effects. */
  isDue(module: Module): boolean {
    if (this.needed.has(module) || this.mocked.hasFactory(module)) return true;
    return this.mocked.has(module) && isOwnFile(module) && componentOf(module).hasEffects;
  }

  /** Marks modules as needed, with all that they will need. Returns those that were not marked before. */
  add(modules: Module[]): Module[] {
    const added: Module[] = [];
    const mark = (module: Module): void => {
      if (!this.needed.has(module)) added.push(module);
      this.needed.add(module);
    };
    modules.forEach(mark);
    for (const module of added) {
      // A mock may have been undone. That matters only in a cycle, where the real module could re-enter a barrel.
      if (!isOwnFile(module) || (this.mocked.has(module) && !componentOf(module).isCycle)) continue;
      for (const edge of module.edges) {
        if (edge.request.isConditional) continue;
        const route = this.routes.expected(edge);
        if (route.kind === 'keep' || this.willAskBarrel(module, route.hops)) mark(edge.target);
        else for (const hops of route.hops.values()) this.demand(edge, hops).forEach(mark);
      }
    }
    return added;
  }

  /** The edge to the module that a chain needs whole: its origin, or a mock. Undefined where it enters a package. */
  endOf(start: Edge, hops: Hop[]): Edge | undefined {
    const stop = this.stopOf(hops);
    if (stop < 0) return hops.length > 0 ? lastOf(hops).edge : start;
    const edge = hops[stop - 1]?.edge ?? start;
    return this.mocked.has(edge.target) ? edge : undefined;
  }

  /** The module at the end of a chain, if any. A chain into a package is noted for its entry instead. */
  demand(start: Edge, hops: Hop[]): Module[] {
    const end = this.endOf(start, hops);
    if (end) return [end.target];
    const inside = hops.slice(this.stopOf(hops));
    const entry = (inside[0] as Hop).edge.from;
    const chains = this.packageChains.get(entry) ?? [];
    this.packageChains.set(entry, chains);
    chains.push(inside);
    return [];
  }

  takePackageChains(entry: Module): Hop[][] | undefined {
    const chains = this.packageChains.get(entry);
    this.packageChains.delete(entry);
    return chains;
  }

  /** The modules with effects behind `edges`, unless a mock hides them. */
  findEffects(edges: Edge[]): Module[] {
    const effects: Module[] = [];
    const waiting = [...edges];
    for (let edge = waiting.pop(); edge; edge = waiting.pop()) {
      const module = edge.target;
      if (isEffectEdge(edge)) effects.push(module);
      if (!isOwnFile(module) || this.surveyed.has(module) || this.mocked.has(module)) continue;
      this.surveyed.add(module);
      if (!componentOf(module).hasEffects) continue;
      if (mustLoad(module)) effects.push(module);
      for (const next of module.edges) if (!next.request.isConditional) waiting.push(next);
    }
    return effects;
  }

  /** The mocks whose factories may load the actual module, and so re-enter a cycle that must then be ready. */
  findMocksInCycles(): Module[] {
    const isInCycle = (module: Module): boolean => isOwnFile(module) && componentOf(module).isCycle;
    return [...this.mocked.all()].filter((module) => this.mocked.hasFactory(module) && isInCycle(module));
  }

  /** A module's mock has changed, and with it what lies behind the module. */
  forget(module: Module): void {
    this.needed.delete(module);
    this.surveyed.clear();
  }

  /** In a cycle, a barrel that a mock will make the importer ask must load in its turn, and not from inside the importer. */
  private willAskBarrel(importer: Module, chains: Map<string, Hop[]>): boolean {
    if (!this.mocked.hasFactories || !componentOf(importer).isCycle) return false;
    return [...chains.values()].some((hops) => mockMayClash(hops, this.mocked));
  }

  /** The first hop whose barrel is mocked or installed, or -1. */
  private stopOf(hops: Hop[]): number {
    return hops.findIndex(({ edge: { from } }) => from.isInstalled || this.mocked.has(from));
  }
}
