import { isDeclaredPure } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import type { Project } from '../graph/project';
import type { Accounts } from './accounts';
import { Copies } from './copies';
import { DEEP, loadsBefore } from './deep-chains';
import { Globals } from './globals';
import type { Host, Mocks } from './host';
import { LoadOrder } from './load-order';
import { assign, type Assignment } from './objects';
import { Registry } from './registry';
import type { Shortcuts } from './shortcut';
import type { Frame } from './stack';
import { Stopwatch } from './stopwatch';
import type { Context } from './views';
import { World, type WayBack } from './world';

/** What must be undone when a load that we started is over. */
interface Excursion {
  assignments: Assignment[];
  wayBack?: WayBack;
}

/** The state of one test file's run, and the one way in which we start a module ourselves. */
export class Sandbox {
  readonly world: World;
  readonly mocks: Mocks;
  readonly copies: Copies;
  readonly globals: Globals;
  readonly stack: Frame[] = [];
  /** The last error that came from the code under test, rather than from ours. */
  theirError: unknown;
  private readonly stopwatch = new Stopwatch();
  private readonly contexts = new WeakMap<object, Context>();
  private readonly prototype: object;

  constructor(
    readonly host: Host,
    readonly project: Project,
    readonly accounts: Accounts,
    private readonly shortcuts: Shortcuts,
  ) {
    const { global } = host;
    this.prototype = global.Object.prototype;
    if (project.settings.waits === 'all') this.stopwatch.extendTimeouts(global);
    this.mocks = host.mocks;
    this.world = new World(global, host.cells);
    this.globals = new Globals(host, this.world);
    this.copies = new Copies(this.world);
  }

  isNative({ path }: Module): boolean {
    return this.host.isNative(path);
  }

  /** All that belongs to the registry which `require` uses now. */
  current(): Context {
    const { host, world, mocks, copies, shortcuts, prototype, stack, accounts } = this;
    const maps = host.registries();
    const known = this.contexts.get(maps.modules);
    if (known) return known;
    const registry: Registry = new Registry(maps, ({ modules }) => {
      this.contexts.delete(modules);
      this.contexts.set(registry.maps.modules, context);
    });
    const order = new LoadOrder({
      registry,
      world,
      globals: this.globals,
      host,
      stack,
      load: (edge) => this.load(edge, context),
      loadMock: (edge) => this.loadMock(edge, context),
    });
    const exportsOf = (edge: Edge): unknown => {
      const instance = registry.get(edge.target);
      // A module that is running late would have finished by now, so what it has so far is no value to copy.
      const isThere = instance && (instance.loaded || order.progressOf(edge.target) !== 'finished');
      if (!isThere) copies.refuseIfPeeking(edge.target, registry);
      return instance ? instance.exports : this.load(edge, context);
    };
    const context: Context = { registry, order, world, mocks, copies, shortcuts, prototype, accounts, exportsOf };
    this.contexts.set(maps.modules, context);
    return context;
  }

  /** Call it before the host is asked for a module. */
  prepare(edge: Edge, context: Context): void {
    const { registry, order } = context;
    const { target } = edge;
    if (registry.get(target)) return;
    if (this.stack.length >= DEEP)
      for (const inner of loadsBefore(edge, registry, this.mocks)) this.load(inner, context);
    if (!isDeclaredPure(target)) return;
    if (edge.isInner) order.enterPackageCycle(edge);
    else order.noteRoot(edge);
  }

  /** Runs a module in its own registry, and if its turn has passed, as things were then. */
  load(edge: Edge, context: Context): unknown {
    const excursion = this.setOut(edge, context);
    try {
      this.prepare(edge, context);
      try {
        return this.host.requireModule(edge.from.path, edge.compiledSource);
      } catch (error) {
        this.theirError = error;
        throw error;
      }
    } finally {
      this.comeBack(excursion);
    }
  }

  loadMock({ from, compiledSource }: Edge, { registry }: Context): void {
    const undo = assign(this.host.entering(registry.maps));
    try {
      this.asTheirs(() => this.host.requireModuleOrMock(from.path, compiledSource));
    } finally {
      assign(undo);
    }
  }

  /** Runs code under test, which is free to load and whose errors are not ours. */
  asTheirs<T>(run: () => T): T {
    try {
      return this.copies.withoutPeeking(run);
    } catch (error) {
      this.theirError = error;
      throw error;
    }
  }

  private setOut({ target }: Edge, { registry, order }: Context): Excursion {
    const turn = registry.get(target) ? undefined : order.turnOf(target);
    this.stopwatch.beginLoad();
    return { assignments: assign(this.host.entering(registry.maps)), wayBack: this.world.goTo(turn?.moment) };
  }

  private comeBack({ assignments, wayBack }: Excursion): void {
    this.world.goBack(wayBack);
    assign(assignments);
    this.stopwatch.endLoad();
  }
}
