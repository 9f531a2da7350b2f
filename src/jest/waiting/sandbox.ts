import { isDeclaredPure } from '../../core/graph/declared';
import type { Edge } from '../../core/graph/module';
import type { Project } from '../../core/graph/project';
import type { Accounts } from './accounts';
import type { Context } from './context';
import { Copies } from './copies';
import { DEEP, loadsBefore } from './deep-chains';
import { Globals } from './globals';
import type { Host, Mocks, Registries } from './host';
import { LoadOrder } from './load-order';
import { assign } from './objects';
import { Registry } from './registry';
import type { BarrelShortcuts } from './shortcut';
import type { Frame } from './stack';
import { Stopwatch } from './stopwatch';
import { World } from './world';

/** The state of one test file's run, and the one way in which we start a module ourselves. */
export class Sandbox {
  readonly world: World;
  readonly mocks: Mocks;
  readonly copies: Copies;
  readonly globals: Globals;
  /** The modules and factories that are running, outermost first. */
  readonly stack: Frame[] = [];
  /** What the project's code has thrown while we were calling it. It is passed on as it is, so it cannot carry a mark. */
  private readonly projectErrors = new Set<unknown>();
  private readonly stopwatch = new Stopwatch();
  /** From the host's map of modules to its context. */
  private readonly contexts = new WeakMap<object, Context>();
  private readonly objectPrototype: object;

  constructor(
    readonly host: Host,
    readonly project: Project,
    readonly accounts: Accounts,
    private readonly shortcuts: BarrelShortcuts,
  ) {
    const { global } = host;
    this.objectPrototype = global.Object.prototype;
    // The transformer and the plugin may attach when the timers are fake already.
    if (!host.isMockFunction(global.setTimeout) && !('clock' in Object(global.setTimeout)))
      this.stopwatch.extendTimeouts(global);
    this.mocks = host.mocks;
    this.world = new World(global, host.cells);
    this.globals = new Globals(host, this.world);
    this.copies = new Copies(this.world);
  }

  /** The context of the registry which `require` uses now. */
  currentContext(): Context {
    const maps = this.host.registries();
    return this.contexts.get(maps.modules) ?? this.createContext(maps);
  }

  /** Call it before the host is asked for a module. It loads those that must run ahead of that one. */
  prepare(edge: Edge, context: Context): void {
    const { registry, order } = context;
    const { target } = edge;
    if (registry.get(target)) return;
    if (this.stack.length >= DEEP)
      for (const inner of loadsBefore(edge, registry, this.mocks)) this.load(inner, context);
    if (!isDeclaredPure(target)) return;
    if (edge.isInner) order.packageCycles.enter(edge);
    else order.packageCycles.noteEntry(edge);
  }

  /** Runs a module in the registry of `context`, and if its turn has passed, in the world of that turn. */
  load(edge: Edge, context: Context): unknown {
    const { registry, order } = context;
    const turn = registry.get(edge.target) ? undefined : order.turns.of(edge.target);
    this.stopwatch.beginLoad();
    const undo = assign(this.host.assignmentsToEnter(registry.maps));
    const wayBack = this.world.goTo(turn?.worldState);
    try {
      this.prepare(edge, context);
      try {
        return this.host.requireModule(edge.from.path, edge.compiledSource);
      } catch (error) {
        this.projectErrors.add(error);
        throw error;
      }
    } finally {
      this.world.goBack(wayBack);
      assign(undo);
      this.stopwatch.endLoad();
    }
  }

  /** Has the host make a module's mock, in the registry of the context. */
  loadMock({ from, compiledSource }: Edge, { registry }: Context): void {
    const undo = assign(this.host.assignmentsToEnter(registry.maps));
    try {
      this.runProjectCode(() => this.host.requireModuleOrMock(from.path, compiledSource));
    } finally {
      assign(undo);
    }
  }

  /** Runs a factory or a getter of the project's. It may load modules, and what it throws is no fault of ours. */
  runProjectCode<T>(run: () => T): T {
    try {
      return this.copies.allowingLoads(run);
    } catch (error) {
      this.projectErrors.add(error);
      throw error;
    }
  }

  /** Whether an error came from the project's code, and so must reach the test, rather than from ours. */
  isProjectError(error: unknown): boolean {
    return this.projectErrors.has(error);
  }

  private createContext(maps: Registries): Context {
    const { host, world, globals, mocks, copies, shortcuts, objectPrototype, stack, accounts } = this;
    // `jest.resetModules()` empties the host's map and goes on using it. This context moves to the registry's copy.
    const registry: Registry = new Registry(maps, () => {
      this.contexts.delete(maps.modules);
      this.contexts.set(registry.maps.modules, context);
    });
    const load = (edge: Edge): unknown => this.load(edge, context);
    const loadMock = (edge: Edge): void => this.loadMock(edge, context);
    const order = new LoadOrder({ registry, world, globals, host, stack, load, loadMock });
    const loadExports = (edge: Edge): unknown => {
      const instance = registry.get(edge.target);
      // A module that is running late would have finished by now, so what it has so far is no value to copy.
      const isThere = instance && (instance.loaded || order.turns.progressOf(edge.target) !== 'finished');
      if (!isThere) copies.assertMayLoad(edge.target, registry);
      return instance ? instance.exports : load(edge);
    };
    const context: Context = {
      registry,
      order,
      world,
      mocks,
      copies,
      shortcuts,
      objectPrototype,
      accounts,
      loadExports,
    };
    this.contexts.set(maps.modules, context);
    return context;
  }
}
