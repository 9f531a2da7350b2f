import { path } from '../files/builtins';
import type { Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Planner } from '../plan/planner';
import { Bypass } from './bypass';
import type { JestObject, SandboxRequire } from './jest-types';
import { LazyObjects } from './lazy-objects';
import type { LoadContext } from './load-order';
import { Mocked } from './mocked';
import { Registry } from './registry';
import { createView } from './view';

/** Requiring this file gives another object in each module registry, and so tells which one is in use. */
const MARKER = path.join(__dirname, '..', 'build.json');

/** One test file's run. */
export class Sandbox {
  readonly mocked: Mocked;
  readonly bypass: Bypass;
  readonly lazyObjects = new LazyObjects(() => this.registry());
  /** How many mock factories are running. */
  factories = 0;
  /** `jest.onGenerateMock` is in use, and expects to see each automock whole. */
  watchesAutomocks = false;
  /** Told of each `require` in a transformed module, once it has run. */
  observer?: (edge: Edge, names: string[] | undefined, isBypassed: boolean) => void;
  private readonly registries = new WeakMap<object, Registry>();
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
    this.bypass = new Bypass(planner, this.mocked);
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
  registry(): Registry {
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
    const readers = chains && this.bypass.readers(edge, chains, registry);
    const loadBarrel = (): unknown => registry.order.requireAsWritten(edge, run);
    const exports = readers ? createView(readers, !!edge.target.hasModuleFlag, loadBarrel) : loadBarrel();
    this.observer?.(edge, names, !!readers);
    // An origin behind a lazy mock loads now, as it would have, and not in the middle of some test.
    if (names) this.lazyObjects.load(exports, names);
    registry.runDue();
    return exports;
  }

  /** The way to each name, where nothing that has happened in this test file stands against taking it. */
  findChains(
    edge: Edge,
    names: string[],
    importer: SandboxRequire,
    { order }: Registry,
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

  /** After the environment is torn down, Jest should answer a `require` with its own explanation. */
  private registryIfAlive(): Registry | undefined {
    try {
      return this.registry();
    } catch {
      return undefined;
    }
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

  private createRegistry(marker: object): Registry {
    const { cache } = this.anyRequire;
    const markerPath = this.anyRequire.resolve(MARKER);
    const context: Omit<LoadContext, 'onLoad'> = {
      planner: this.planner,
      mocked: this.mocked,
      load: (edge) => this.requireFrom(edge.from)(edge.compiledSource),
      packageSteps: (entry, chains) => this.bypass.packageSteps(entry, chains),
    };
    return new Registry(context, (file) => {
      const cached = cache[file];
      // In Jest 29, `require.cache` ignores isolation.
      return cached && cache[markerPath]?.exports === marker ? cached : undefined;
    });
  }
}
