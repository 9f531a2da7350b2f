import { lastOf, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Planner } from '../plan/planner';
import { mockMayClash } from './mock-clash';
import type { Mocked } from './mocked';
import type { Registry } from './registry';
import { createReader, type Reader } from './view';

/** Takes one test file's imports past their barrels, as far as its mocks allow. */
export class Bypass {
  constructor(
    private readonly planner: Planner,
    private readonly mocked: Mocked,
  ) {}

  /** Loads what an import needs, and returns a reader for each name. Undefined means that the barrel must be asked. */
  readers(start: Edge, chains: Map<string, Hop[]>, registry: Registry): Map<string, Reader> | undefined {
    const all = [...chains.values()];
    if (registry.mustAsk(start.target)) return undefined;
    registry.order.bypass(start, all);
    registry.bypassed.add(start.target);
    const exportsOf = (module: Module): unknown => registry.follow(module)()?.exports;
    // Each of these two steps may load barrels on the way for real.
    if (registry.mustAsk(start.target) || all.some((hops) => mockMayClash(hops, this.mocked, exportsOf)))
      return undefined;
    this.loadFromPackages(start, all, registry);
    if (registry.mustAsk(start.target)) return undefined;
    return new Map([...chains].map(([name, hops]) => [name, createReader(cut(hops, registry), registry)]));
  }

  /** The same for one name of the real module behind a mocked barrel. */
  actualReader(start: Edge, hops: Hop[], registry: Registry): Reader | undefined {
    if (start.target.isInstalled && this.packageSteps(start, [hops]).includes(start)) return undefined;
    registry.order.bypassActual(start.target, [hops]);
    this.loadFromPackages(start, [hops], registry);
    return createReader(cut(hops, registry), registry, false);
  }

  /** Installed packages do not report their requests, so what to load from them is planned beforehand. */
  packageSteps(entry: Edge, chains: Hop[][]): Edge[] {
    const steps = this.planner.steps(entry, chains);
    if (!Array.isArray(steps)) return [entry];
    const barrels = new Set(chains.flatMap((hops) => hops.map(({ edge }) => edge.from)));
    const territories = new Set([...barrels].map(({ territory }) => territory));
    const origins = new Set(chains.map((hops) => lastOf(hops).edge.target));
    const hasOthers = steps.some(({ edge }) => !origins.has(edge.target));
    // A mock inside the package may hide what the plan would load.
    const isInTheWay = (module: Module): boolean =>
      module !== entry.target && (barrels.has(module) || (hasOthers && territories.has(module.territory)));
    return [...this.mocked.all()].some(isInTheWay) ? [entry] : steps.map(({ edge }) => edge);
  }

  private loadFromPackages(start: Edge, chains: Hop[][], registry: Registry): void {
    const byEntry = new Map<Edge, Hop[][]>();
    for (const hops of chains.map((whole) => cut(whole, registry))) {
      const first = hops.findIndex(({ edge }) => edge.from.isInstalled);
      const entry = hops[first - 1]?.edge ?? start;
      if (first >= 0) byEntry.set(entry, [...(byEntry.get(entry) ?? []), hops.slice(first)]);
    }
    for (const [entry, inside] of byEntry)
      for (const edge of this.packageSteps(entry, inside)) registry.order.load(edge);
  }
}

/** A chain, up to the first barrel after its first that must be asked. */
function cut(hops: Hop[], registry: Registry): Hop[] {
  const end = hops.findIndex(({ edge }, i) => i > 0 && registry.mustAsk(edge.from));
  return end < 0 ? hops : hops.slice(0, end);
}
