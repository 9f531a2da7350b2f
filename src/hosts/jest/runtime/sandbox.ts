import { isDeclaredPure } from '../../../graph/effects';
import type { Edge, Module } from '../../../graph/module';
import type { Project } from '../../../graph/project';
import { Copies } from './copies';
import {
  intercept,
  withAssignments,
  type Assignment,
  type Instance,
  type Internals,
  type JestRuntime,
} from './internals';
import { LazyAutomocks } from './lazy-mocks';
import { LoadOrder } from './load-order';
import { MockTable } from './mock-table';
import { Registry } from './registry';
import type { Shortcuts } from './shortcut';
import { Stopwatch } from './stopwatch';
import type { ViewContext } from './views';
import { valueCell, World } from './world';

/** Code that is running and may be handed placeholders: a module, or a mock's factory. */
export interface Frame {
  module?: Module;
  instance?: Instance;
  /** Of the modules on the stack, the first turn at which one would have finished. */
  limit: number;
  /** How many times it has required each path. */
  counts?: Map<string, number>;
  hasPlaceholders?: boolean;
  /** Another module has got its exports while it was running. */
  isShared?: boolean;
}

/** One test file's run: it loads modules for Jest, on time or late. */
export class Sandbox {
  readonly global: typeof globalThis;
  readonly world: World;
  readonly mocks: MockTable;
  readonly copies: Copies;
  readonly automocks: LazyAutomocks;
  readonly stack: Frame[] = [];
  /** The last error that came from the code under test, rather than from ours. */
  theirError: unknown;
  private readonly stopwatch = new Stopwatch();
  private readonly contexts = new WeakMap<object, ViewContext>();
  private readonly requireModule: JestRuntime['requireModule'];
  private readonly prototype: object;
  /** What a torn-down environment lacks for running a module. */
  private readonly environment: Assignment[];

  constructor(
    private readonly runtime: JestRuntime,
    private readonly internals: Internals,
    readonly project: Project,
    private readonly shortcuts: Shortcuts,
  ) {
    const { _environment: environment } = runtime;
    const context = environment.getVmContext();
    this.global = environment.global;
    this.prototype = this.global.Object.prototype;
    this.requireModule = runtime.requireModule.bind(runtime);
    this.environment = [
      [environment, 'global', this.global],
      [environment, 'getVmContext', () => context],
    ];
    if (project.settings.waits === 'all') this.stopwatch.extendTimeouts(this.global);
    this.world = new World(this.global);
    this.world.add((this.mocks = new MockTable(internals)));
    this.world.add(valueCell(...internals.automock));
    this.copies = new Copies(this.world);
    this.automocks = new LazyAutomocks(environment.moduleMocker, this.copies, this.world);
    // A `jest` object that was made before we attached has its methods bound already.
    for (const mocker of [environment.moduleMocker, ...internals.jestObjects()]) {
      for (const name of ['spyOn', 'replaceProperty']) {
        intercept(mocker, name, (original, holder: unknown, key: string, ...rest: unknown[]) => {
          this.prepareChange(holder, key, rest[0] === 'get' || rest[0] === 'set');
          return original(holder, key, ...rest);
        });
      }
    }
  }

  get isAutomocking(): boolean {
    const [holder, key] = this.internals.automock;
    return !!holder[key];
  }

  isNative({ path }: Module): boolean {
    return this.internals.isNative(path);
  }

  get limit(): number {
    return this.stack.at(-1)?.limit ?? Infinity;
  }

  /** All that belongs to the registry which `require` uses now. */
  current(): ViewContext {
    const maps = this.internals.registries();
    const known = this.contexts.get(maps.modules);
    if (known) return known;
    const { world, mocks, copies, shortcuts, prototype } = this;
    const registry: Registry = new Registry(maps, ({ modules }) => {
      this.contexts.delete(modules);
      this.contexts.set(registry.maps.modules, context);
    });
    const load = (edge: Edge): unknown => this.load(edge, context);
    const loadMock = ({ from, compiledSource }: Edge): void =>
      void this.asTheirs(() => this.runtime.requireModuleOrMock(from.path, compiledSource));
    const isNative = (module: Module): boolean => this.isNative(module);
    const order = new LoadOrder({ registry, world, mocks, load, loadMock, isNative });
    const exportsOf = (edge: Edge): unknown => {
      const instance = registry.get(edge.target);
      // A module that is running late would have finished by now, so what it has so far is no value to copy.
      const isThere = instance && (instance.loaded || order.progressOf(edge.target) !== 'finished');
      if (!isThere) copies.refuseIfPeeking(edge.target, registry);
      return instance ? instance.exports : load(edge);
    };
    const context = { registry, order, world, mocks, copies, shortcuts, prototype, exportsOf };
    this.contexts.set(maps.modules, context);
    return context;
  }

  /** Call it before Jest is asked for a module. */
  prepare(edge: Edge, { registry, order }: ViewContext): void {
    const { target } = edge;
    if (!target.isInstalled || registry.get(target) || !isDeclaredPure(target)) return;
    if (edge.isInner) order.enterPackageCycle(edge);
    else order.noteRoot(edge);
  }

  asTheirs<T>(run: () => T): T {
    try {
      return this.copies.withoutPeeking(run);
    } catch (error) {
      this.theirError = error;
      throw error;
    }
  }

  /** Runs a module in its own registry, and if its turn has passed, as things were then. */
  private load(edge: Edge, context: ViewContext): unknown {
    const { internals, world } = this;
    const { registry, order } = context;
    const isElsewhere = internals.registries().modules !== registry.maps.modules;
    const reopening = internals.reopening();
    const assignments = [
      ...(isElsewhere ? internals.entering(registry.maps) : []),
      ...(reopening.length > 0 ? [...reopening, ...this.environment] : []),
    ];
    const run = (): unknown => {
      this.prepare(edge, context);
      return this.asTheirs(() => this.requireModule(edge.from.path, edge.compiledSource));
    };
    const turn = registry.get(edge.target) ? undefined : order.turnOf(edge.target);
    return this.stopwatch.time(() => withAssignments(assignments, () => world.at(turn?.moment, run)));
  }

  private prepareChange(holder: unknown, key: string, isAccessor: boolean): void {
    try {
      // A namespace that waits has other properties once its module has run.
      if (!isAccessor && Object.getOwnPropertyDescriptor(holder, key)?.set) Reflect.get(holder as object, key);
    } catch {
      return; // Jest explains what is wrong with the arguments.
    }
    this.copies.settle(holder, key);
    this.world.watch(holder, key);
  }
}
