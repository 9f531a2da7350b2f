import path from 'node:path';
import { lastOf, starIndexOf, traceExport, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Planner } from '../plan/planner';
import { isObject, type Exports, type Instance, type JestObject, type SandboxRequire } from './jest-types';
import { LoadOrder } from './load-order';
import { Mocked } from './mocked';
import { createReader, createView, type Reader, type Registry } from './view';

/** Requiring this file gives another object in each module registry, and so tells which one is in use. */
const MARKER = path.join(__dirname, '..', 'build.json');

export interface RegistryState extends Registry {
  order: LoadOrder;
  /** The barrels that imports have named, and gone past. */
  bypassed: Set<Module>;
  /** The mocked modules whose real code has run as well. */
  actuals: Set<Module>;
  /** What `jest.requireActual` gave for each barrel that it did not load. */
  lazyActuals: Map<Module, Exports>;
}

/** One test file's run. */
export class Sandbox {
  readonly mocked: Mocked;
  /** The objects that load an export when it is first read, each with its readers. */
  readonly lazyObjects = new WeakMap<object, Map<string, Reader>>();
  /** How many mock factories are running. */
  factories = 0;
  /** `jest.onGenerateMock` is in use, and expects to see each automock whole. */
  watchesAutomocks = false;
  /** Told of each `require` in a transformed module, once it has run. */
  observer?: (edge: Edge, names: string[] | undefined, isBypassed: boolean) => void;
  private readonly registries = new WeakMap<object, RegistryState>();
  private readonly requires = new Map<Module, SandboxRequire>();
  private readonly confirmed = new Map<Edge, boolean>();
  private readonly requireActual: (request: string) => unknown;
  private readonly createRequire: (file: string) => SandboxRequire;

  constructor(
    readonly planner: Planner,
    readonly global: typeof globalThis,
    private readonly anyRequire: SandboxRequire,
  ) {
    this.requireActual = (anyRequire('@jest/globals') as { jest: JestObject }).jest.requireActual;
    ({ createRequire: this.createRequire } = this.requireActual('module') as { createRequire: () => SandboxRequire });
    this.mocked = new Mocked(planner, (module) => this.requireFrom(module));
    this.registry();
    // The configuration says this too, where it could be read.
    this.mocked.isEverything ||= anyRequire(MARKER) !== this.requireActual(MARKER);
  }

  /** The `require` that Jest would give a module. */
  requireFrom(module: Module): SandboxRequire {
    let found = this.requires.get(module);
    if (!found) this.requires.set(module, (found = this.createRequire(module.path)));
    return found;
  }

  /** The registry that `require` uses now. `resetModules`, `isolateModules` and automocking each start another. */
  registry(): RegistryState {
    const marker = this.requireActual(MARKER) as object;
    let state = this.registries.get(marker);
    if (!state) this.registries.set(marker, (state = this.createRegistry(marker)));
    return state;
  }

  /** A `require` in a transformed module. `run` makes it as written. */
  require(edge: Edge, names: string[] | undefined, importer: SandboxRequire, run: () => unknown): unknown {
    const registry = this.registryIfAlive();
    if (!registry) return run();
    const chains = names && this.findChains(edge, names, importer, registry);
    const readers = chains && this.bypass(edge, chains, registry);
    const loadBarrel = (): unknown => registry.order.requireAsWritten(edge, run);
    const exports = readers ? createView(readers, !!edge.target.hasModuleFlag, loadBarrel) : loadBarrel();
    this.observer?.(edge, names, !!readers);
    // An origin behind a lazy mock loads now, as it would have, and not in the middle of some test.
    if (names && isObject(exports)) for (const name of names) this.lazyObjects.get(exports)?.get(name)?.();
    return exports;
  }

  /** The way to each name, where nothing that has happened in this test file stands against taking it. */
  findChains(
    edge: Edge,
    names: string[],
    importer: SandboxRequire,
    { order }: RegistryState,
  ): Map<string, Hop[]> | undefined {
    const route = this.planner.routes.find(edge, names);
    if (route.kind === 'keep' || order.hasFailed) return undefined;
    this.mocked.readSettings(importer);
    this.mocked.searchForeign(importer);
    if (this.mocked.isEverything || !this.confirms(edge)) return undefined;
    const { nodeInterop } = this.planner.project.settings.compilation;
    const isSound = ({ edge: next, access }: Hop): boolean =>
      this.confirms(next) && !(nodeInterop && (access.via === 'default' || access.via === 'namespace'));
    return [...route.hops.values()].every((hops) => hops.every(isSound)) ? route.hops : undefined;
  }

  /** Whether a name cannot be had without loading the installed barrel at the end of `start`. */
  needsEntry(start: Edge, hops: Hop[]): boolean {
    return start.target.isInstalled && this.packageSteps(start, [hops]).includes(start);
  }

  /** Loads the origin of one name of a mocked barrel's real module, and returns its reader. */
  readActual(start: Edge, all: Hop[], registry: RegistryState): Reader {
    registry.order.bypassActual(start.target, [all]);
    const hops = this.cut(all, registry, 1);
    this.loadFromPackages(start, [hops], registry);
    return createReader(hops, registry, false);
  }

  /** After the environment is torn down, Jest should answer a `require` with its own explanation. */
  private registryIfAlive(): RegistryState | undefined {
    try {
      return this.registry();
    } catch {
      return undefined;
    }
  }

  private bypass(start: Edge, chains: Map<string, Hop[]>, registry: RegistryState): Map<string, Reader> | undefined {
    if (this.hasTheSay(start.target, registry)) return undefined;
    registry.order.bypass(start, [...chains.values()]);
    registry.bypassed.add(start.target);
    // That may have loaded barrels on the way for real.
    if (this.hasTheSay(start.target, registry)) return undefined;
    if ([...chains.values()].some((hops) => hops.some((hop) => this.mockMayClash(hop, hops, registry))))
      return undefined;
    const cutChains = [...chains.values()].map((hops) => this.cut(hops, registry, 1));
    this.loadFromPackages(start, cutChains, registry);
    if (this.hasTheSay(start.target, registry)) return undefined;
    return new Map([...chains].map(([name, hops]) => [name, createReader(this.cut(hops, registry, 1), registry)]));
  }

  /** A barrel that is mocked, or has really loaded, is not passed. */
  private hasTheSay(barrel: Module, registry: RegistryState): boolean {
    return this.mocked.has(barrel) || registry.order.hasEntered(barrel) || !!registry.follow(barrel)();
  }

  /** Where a clash between stars does not throw, a mock behind another star may be the one that gives the name. */
  private mockMayClash({ edge, name, isCopy }: Hop, hops: Hop[], registry: RegistryState): boolean {
    const barrel = edge.from;
    if (barrel.namedExports.has(name) || (!isCopy && barrel.facts.format === 'module')) return false;
    return [...this.mocked.all()].some((module) => {
      if (module.territory !== barrel.territory || !starIndexOf(barrel).reachedBy.has(module)) return false;
      if (hops.some((hop) => hop.edge.target === module) && starIndexOf(barrel).declarers.get(name)?.length === 1)
        return false;
      const exports = registry.follow(module)()?.exports;
      return isObject(exports) ? name in exports : traceExport(module, name).kind !== 'missing';
    });
  }

  private cut(hops: Hop[], registry: RegistryState, from: number): Hop[] {
    const end = hops.findIndex(({ edge }, i) => i >= from && this.hasTheSay(edge.from, registry));
    return end < 0 ? hops : hops.slice(0, end);
  }

  /** Installed packages do not report their requests, so what to load from them is planned beforehand. */
  private loadFromPackages(start: Edge, chains: Hop[][], { order }: RegistryState): void {
    const byEntry = new Map<Edge, Hop[][]>();
    for (const hops of chains) {
      const first = hops.findIndex(({ edge }) => edge.from.isInstalled);
      const entry = hops[first - 1]?.edge ?? start;
      if (first >= 0) byEntry.set(entry, [...(byEntry.get(entry) ?? []), hops.slice(first)]);
    }
    for (const [entry, inside] of byEntry) for (const edge of this.packageSteps(entry, inside)) order.load(edge);
  }

  private packageSteps(entry: Edge, chains: Hop[][]): Edge[] {
    const steps = this.planner.steps(entry, chains);
    if (!Array.isArray(steps)) return [entry];
    const barrels = new Set(chains.flatMap((hops) => hops.map(({ edge }) => edge.from)));
    const territories = new Set([...barrels].map(({ territory }) => territory));
    const hasOthers = steps.some(({ edge }) => !chains.some((hops) => lastOf(hops).edge.target === edge.target));
    // A mock inside the package may hide what the plan would load.
    const isInTheWay = (module: Module): boolean =>
      module !== entry.target && (barrels.has(module) || (hasOthers && territories.has(module.territory)));
    return [...this.mocked.all()].some(isInTheWay) ? [entry] : steps.map(({ edge }) => edge);
  }

  /** Whether Jest resolves an edge as we did. It knows more: the environment's conditions, and haste names. */
  private confirms(edge: Edge): boolean {
    let isConfirmed = this.confirmed.get(edge);
    if (isConfirmed === undefined) {
      try {
        const { target, from, compiledSource } = edge;
        isConfirmed = target.kind === 'external' || this.requireFrom(from).resolve(compiledSource) === target.path;
      } catch {
        isConfirmed = false;
      }
      this.confirmed.set(edge, isConfirmed);
    }
    return isConfirmed;
  }

  private createRegistry(marker: object): RegistryState {
    const { cache } = this.anyRequire;
    const markerPath = this.anyRequire.resolve(MARKER);
    const order = new LoadOrder({
      planner: this.planner,
      mocked: this.mocked,
      load: (edge) => this.requireFrom(edge.from)(edge.compiledSource),
      packageSteps: (entry, chains) => this.packageSteps(entry, chains),
    });
    const follow = (module: Module): (() => Instance | undefined) => {
      const slot = order.slotOf(module);
      return () => {
        if (slot.instance || slot.isRetired || this.mocked.has(module)) return slot.instance;
        // Code that we do not transform may have loaded it. In Jest 29, `require.cache` ignores isolation.
        const cached = cache[module.path];
        return cached && cache[markerPath]?.exports === marker ? cached : undefined;
      };
    };
    const demand = (edge: Edge): void => {
      // During a walk, an origin whose turn has not come is as undefined as it would have been.
      if (!order.isWalking && !order.hasEntered(edge.target)) order.load(edge);
    };
    return {
      order,
      follow,
      demand,
      copies: new Map(),
      spied: new WeakMap(),
      bypassed: new Set(),
      actuals: new Set(),
      lazyActuals: new Map(),
    };
  }
}
