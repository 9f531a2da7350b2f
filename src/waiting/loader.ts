import type { Use } from '../facts/facts';
import { isCode } from '../files/paths';
import { remember } from '../files/remember';
import { knownComponentOf } from '../graph/components';
import { isDeclaredPure } from '../graph/effects';
import { isLikelyBarrel } from '../graph/likely-barrel';
import { moduleAt, type Edge, type Module } from '../graph/module';
import { follow } from '../graph/reads';
import type { Account } from './accounts';
import { Placeholder } from './copies';
import { copies as copiesValues, decide, type Decision, type State } from './decide';
import type { Instance } from './host';
import type { Leftovers } from './leftovers';
import type { Turn } from './load-order';
import { isObject, type Exports } from './objects';
import type { Observer } from './observer';
import { passesOn, testCodeOf, usesOf } from './running-code';
import type { Sandbox } from './sandbox';
import { limitOf, type Frame } from './stack';
import { createNamespace, createView, hasOtherNames, type Context } from './views';
import type { WayBack } from './world';

/** A `require` that has been decided. Without `standIn`, the host now loads the module. */
export interface Call {
  edge: Edge;
  decision: Decision;
  context: Context;
  standIn?: unknown;
}

/** A module that is running. */
export interface Run extends Frame {
  module: Module;
  instance: Instance;
  context: Context;
  /** False for a manual mock, which runs outside the registry and has no turn. */
  isRegistered: boolean;
  /** Its turn, if that is now. */
  turn?: Turn;
  wayBack?: WayBack;
  /** How things stood outside it. */
  outer: { account: Account; isPeeking: boolean };
}

/**
 * Stands between one test file's modules and the host. The host calls it before and after each `require`, and before and
 * after each module runs. Nothing here stays on the call stack in between, so imports can nest as deeply as without us.
 */
export class Loader {
  observer?: Observer;
  /** Every module that has begun to run. */
  readonly ran = new Set<Module>();
  /** From each error that a late load threw to its module. Without us it would have come from the `require`. */
  readonly lateErrors = new Map<unknown, Module>();
  /** After an error of our own, every module loads at once. */
  hasFailed = false;
  private readonly states = new WeakMap<Context, State>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly leftovers: Leftovers,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Runs our own code, so that an error in it fails no test. */
  guarded<T>(work: () => T): T | undefined {
    const { accounts } = this.sandbox;
    const account = accounts.switchTo('own');
    try {
      return work();
    } catch (error) {
      if (error === this.sandbox.theirError) throw error;
      this.hasFailed = true;
      this.onFault(error);
      return undefined;
    } finally {
      accounts.switchTo(account);
    }
  }

  /** Undefined where the host is to load the module and need not call `afterRequire`. */
  beforeRequire(from: string, request: string): Call | undefined {
    if (this.hasFailed) return undefined;
    return this.guarded(() => {
      const importer = moduleAt(this.sandbox.project, from);
      return this.looksInto(importer) ? this.meet(importer.edgeTo(request, 'require')) : undefined;
    });
  }

  /** For a caller that needs the real module, as `jest.requireActual` does. */
  beforeRequireWhole(from: string, request: string): void {
    const { sandbox } = this;
    if (this.hasFailed) return;
    this.guarded(() => sandbox.prepare(moduleAt(sandbox.project, from).edgeTo(request, 'require'), sandbox.current()));
  }

  afterRequire({ edge, decision, context }: Call, exports: unknown): void {
    this.guarded(() => {
      const { use } = decision;
      this.observer?.onRequire(edge, use && [...use.names, ...(use.copied ?? [])], decision.kind === 'wait', decision);
      if (use && !use.isInline && this.sandbox.project.settings.waits === 'barrels' && !passesOn(edge))
        this.loadOrigins(edge, use, exports, context);
      this.watchWrites(edge, exports);
    });
  }

  /** Undefined where the host need not call `afterRun` or `afterThrow`. */
  beforeRun(file: string, instance: Instance): Run | undefined {
    if (this.hasFailed) return undefined;
    const { stack, copies, world, accounts, project } = this.sandbox;
    const found = this.guarded(() => this.findTurn(moduleAt(project, file), instance));
    if (!found) return undefined;
    const { module, context, isRegistered, turn, past } = found;
    const run: Run = {
      module,
      instance,
      context,
      isRegistered,
      turn,
      limit: Math.min(limitOf(stack), past?.finish ?? Infinity),
      wayBack: world.goTo(past?.moment),
      outer: { isPeeking: copies.setPeeking(false), account: accounts.switchTo('loading') },
    };
    stack.push(run);
    return run;
  }

  afterRun(run: Run): void {
    const { module, instance, turn, isRegistered } = run;
    const { registry, order } = run.context;
    const { copies } = this.sandbox;
    try {
      this.guarded(() => this.settle(run));
    } finally {
      this.leave(run);
    }
    if (!isRegistered) return;
    if (turn) order.end(turn);
    const namespace = registry.namespaces.get(module);
    if (namespace && instance.exports !== namespace.exports) namespace.forward();
    copies.withoutPeeking(() => {
      registry.noteLoaded(module.path);
      order.runChangers();
    });
  }

  afterThrow(run: Run, error: unknown): void {
    const { module, turn, isRegistered } = run;
    const { registry, order } = run.context;
    // An error that comes out of a module which runs on time reaches the same `require` as it would without us.
    if (!this.sandbox.world.isInPast) this.lateErrors.delete(error);
    else if (!this.lateErrors.has(error)) this.lateErrors.set(error, module);
    this.leave(run);
    if (turn) order.forget(module);
    if (isRegistered) registry.namespaces.get(module)?.forward();
  }

  /** Prepares for what a test file does to its surroundings. `beforeRun` does it, but for a file that was running before us. */
  readTestCode(module: Module): void {
    const { world, host, copies } = this.sandbox;
    for (const { source, path } of testCodeOf(module)?.writes ?? []) {
      if (source !== undefined) copies.stubbedNames.add(path[0] ?? '');
      else if (path[1] !== 'env') world.watchPath(host.global, path);
    }
  }

  /** Whether anything that a module requires may wait. Inside a package, only what is behind a barrel does. */
  private looksInto(importer: Module): boolean {
    if (this.sandbox.isNative(importer)) return false;
    return importer.isInstalled ? isLikelyBarrel(importer) : isCode(importer.path);
  }

  private meet(edge: Edge): Call | undefined {
    const context = this.sandbox.current();
    const state = remember(this.states, context, () => this.stateOf(context));
    const ordinal = this.count(edge);
    const findUse = (): Use | undefined => {
      const uses = usesOf(edge.from).get(edge.request.source);
      return uses?.[uses.length === 1 ? 0 : ordinal];
    };
    let decision = decide(edge, findUse, state);
    if (decision.kind === 'wait' && !context.registry.get(edge.target)) {
      context.order.reach(edge);
      // The effects behind the module have now run. One may have read it, or have mocked something that it passes on.
      decision = decide(edge, findUse, state);
    }
    if (decision.kind === 'wait') {
      this.leftovers.noteWaiting(edge, context);
      return { edge, decision, context, standIn: this.createStandIn(edge, decision, context) };
    }
    if (decision.reason === 'not code') return undefined;
    if (decision.reason === 'held') context.order.hold(edge.target);
    if (decision.reason === 'effect' && edge.isInner) context.order.enterCycle(edge.target);
    this.prepareToLoad(edge, context);
    return decision.reason === 'mocked' ? undefined : { edge, decision, context };
  }

  private stateOf(context: Context): State {
    const { sandbox } = this;
    return {
      isNative: (module) => sandbox.isNative(module),
      isMocked: (module) => !!sandbox.mocks.of(module),
      isUrgent: (edge) => context.order.isUrgent(edge) || !!this.observer?.holds(edge),
      instanceOf: (module) => context.registry.get(module),
      isAtTopLevel: (module) => sandbox.stack.at(-1)?.module === module,
      hasOtherNames: (barrel) => hasOtherNames(context, barrel),
    };
  }

  /** Counts a `require` at a module's top level, and returns how many of the same path came before it. Elsewhere, -1. */
  private count({ from, request }: Edge): number {
    const frame = this.sandbox.stack.at(-1);
    if (frame?.module !== from) return -1;
    frame.counts ??= new Map();
    const before = frame.counts.get(request.source) ?? 0;
    frame.counts.set(request.source, before + 1);
    return before;
  }

  /** What a `require` returns in place of a module that waits. */
  private createStandIn(edge: Edge, { use, keys }: Decision & { kind: 'wait' }, context: Context): unknown {
    const { registry } = context;
    const { stack } = this.sandbox;
    const frame = stack.at(-1);
    const copies = frame?.module === edge.from && copiesValues(use);
    if (frame && (copies || use.passes === 'module')) frame.hasPlaceholders = true;
    if (use.passes === 'module') return new Placeholder(() => context.exportsOf(edge), !edge.target.isInstalled);
    if (use.passes === 'namespace') {
      // Loose mode assigns `__esModule`, so it is among the keys. The two modules are taken to be compiled alike.
      const isLoose = Object.prototype.propertyIsEnumerable.call(registry.get(edge.from)?.exports ?? {}, '__esModule');
      return createNamespace(context, edge, keys ?? [], isLoose);
    }
    const isCopying = (): boolean => copies && stack.at(-1) === frame;
    const create = (): Exports => createView(context, { edge, use, keys, isCopying });
    return use.isInline ? remember(registry.views, edge, create) : create();
  }

  private prepareToLoad(edge: Edge, context: Context): void {
    const { stack, copies } = this.sandbox;
    const instance = context.registry.get(edge.target);
    if (!instance) return this.sandbox.prepare(edge, context);
    const running = instance.loaded ? undefined : stack.findLast((frame) => frame.instance === instance);
    if (!running) return;
    running.isShared = true;
    if (running.hasPlaceholders) copies.replacePlaceholders(instance.exports);
  }

  /** Where only barrels wait, what is imported through one loads with the import, as a direct import would. */
  private loadOrigins(edge: Edge, { names }: Use, exports: unknown, { order }: Context): void {
    if (!isLikelyBarrel(edge.target)) return;
    const limit = limitOf(this.sandbox.stack);
    const component = knownComponentOf(edge.from);
    const hasFinished = ({ target }: Edge): boolean =>
      !component?.isCycle ||
      knownComponentOf(target) !== component ||
      (order.turnOf(target)?.finish ?? Infinity) < limit;
    const isCyclic = edge.isInner && !!component && knownComponentOf(edge.target) === component;
    for (const name of names) {
      if (!isCyclic || follow(edge, name).way.every(hasFinished)) this.sandbox.asTheirs(() => memberOf(exports, name));
    }
  }

  /** Has the world follow what a test file changes in a module that it has required: `config.debug = true`. */
  private watchWrites({ from, request }: Edge, exports: unknown): void {
    const { world, copies } = this.sandbox;
    for (const { source, path } of testCodeOf(from)?.writes ?? []) {
      if (source !== request.source) continue;
      const [name = '', ...rest] = path;
      if (rest.length > 0) {
        copies.whenReady(
          () => memberOf(exports, name),
          (value) => world.watchPath(value, rest),
        );
        continue;
      }
      // `sinon.stub(lib, 'add')` must find an ordinary property, also where the barrel has `exports.add = math.add`.
      this.sandbox.asTheirs(() => copies.settle(exports, name));
      world.watch(exports, name);
    }
  }

  /** A module is about to run: either its turn is now, or that is `past`. */
  private findTurn(
    module: Module,
    instance: Instance,
  ): Pick<Run, 'module' | 'context' | 'isRegistered' | 'turn'> & { past?: Turn } {
    const { stack, copies } = this.sandbox;
    const context = this.sandbox.current();
    const { registry, order } = context;
    this.ran.add(module);
    this.observer?.onLoad(module);
    const outer = stack.at(-1);
    if (outer?.hasPlaceholders && outer.isShared) copies.replacePlaceholders(outer.instance?.exports);
    this.readTestCode(module);
    if (registry.get(module) !== instance) return { module, context, isRegistered: false };

    const past = order.turnOf(module);
    this.leftovers.noteRun(module, past?.moment);
    const turn = past ? undefined : order.begin(module);
    const namespace = registry.namespaces.get(module);
    namespace?.clear();
    if (namespace) instance.exports = namespace.exports;
    return { module, context, isRegistered: true, turn, past };
  }

  private leave({ wayBack, outer }: Run): void {
    const { stack, world, copies, accounts } = this.sandbox;
    stack.pop();
    world.goBack(wayBack);
    copies.setPeeking(outer.isPeeking);
    accounts.switchTo(outer.account);
  }

  /** A module's code has finished. */
  private settle({ module, instance, hasPlaceholders, isShared, context }: Run): void {
    const { copies, host } = this.sandbox;
    const waits = hasPlaceholders && copies.replacePlaceholders(instance.exports);
    const isHeldElsewhere =
      isShared || context.registry.namespaces.has(module) || typeof instance.exports === 'function';
    if (waits && !isHeldElsewhere && !module.isInstalled) instance.exports = copies.guard(instance.exports as Exports);
    if (!this.looksInto(module) || !module.isBarrel) return;
    if (isObject(instance.exports)) host.onBarrel(instance.exports, module);
    if (isDeclaredPure(module)) context.order.awaitAssembly(module);
  }
}

/** An export, or for `default` of CommonJS the module itself. */
function memberOf(exports: unknown, name: string): unknown {
  if (!isObject(exports)) return undefined;
  return name === 'default' && !exports.__esModule && !('default' in exports) ? exports : exports[name];
}
