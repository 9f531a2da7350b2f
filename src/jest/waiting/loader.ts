import type { Use } from '../../core/facts/facts';
import { isCode } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { knownComponentOf } from '../../core/graph/components';
import { conductOf } from '../../core/graph/conduct';
import { isDeclaredPure } from '../../core/graph/declared';
import { isLikelyBarrel } from '../../core/graph/likely-barrel';
import { moduleAt, oncePerModule, type Edge, type Module } from '../../core/graph/module';
import { follow } from '../../core/graph/reads';
import { namesForOwnCode, testCodeOf, usesOf } from '../../core/graph/running-code';
import { countsHelpers } from '../runtime/coverage';
import type { Account } from './accounts';
import { LoadContext } from './context';
import { PendingCopy, whenToTakeFrom } from './copies';
import type { CoverageFiller } from './coverage';
import { copiesValues, decide, type Decision, type Situation } from './decide';
import { isObject, type Exports } from './objects';
import type { Observer } from './observer';
import { Registry, type Instance } from './registry';
import type { Sandbox } from './sandbox';
import { earliestFinishOf, type RunningCode } from './stack';
import type { Turn } from './turns';
import { createNamespace, createView, hasOtherNames } from './views';
import type { WayBack } from './world';

/** A `require` that has been decided. */
interface DecidedRequire {
  edge: Edge;
  decision: Decision;
  context: LoadContext;
  /** What the `require` returns if the module waits. Without it, Jest now loads the module. */
  standIn?: unknown;
}

/** How a module that is about to run stands in its registry. */
interface Start {
  module: Module;
  context: LoadContext;
  /** False for a manual mock, which runs outside the registry and has no turn. */
  isRegistered: boolean;
  /** Its turn, if it runs on time. */
  currentTurn?: Turn;
  /** Its turn, if it loads late. */
  pastTurn?: Turn;
}

/** A module that is running. */
interface RunningModule extends RunningCode, Omit<Start, 'pastTurn'> {
  module: Module;
  instance: Instance;
  /** What `leave` puts back. */
  outer: { wayBack?: WayBack; account: Account; readsMayLoad: boolean };
}

/**
 * Stands between one test file's modules and Jest. Jest calls it before and after each `require`, and before and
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
  /** Whether any module has waited. */
  hasWaited = false;
  /** Each loads what one import of the test file names. See `loadImportsOfTest`. */
  private readonly importsOfTest: (() => void)[] = [];
  /** From Jest's map of modules to its context. */
  private readonly contexts = new WeakMap<object, LoadContext>();
  private readonly situations = new WeakMap<LoadContext, Situation>();

  constructor(
    readonly sandbox: Sandbox,
    private readonly coverage: CoverageFiller | undefined,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** The context of the registry which `require` uses now. */
  currentContext(): LoadContext {
    const { contexts, sandbox } = this;
    const maps = sandbox.internals.registries();
    const known = contexts.get(maps.modules);
    if (known) return known;
    // `jest.resetModules()` empties Jest's map and goes on using it. This context moves to the registry's copy.
    const registry: Registry = new Registry(maps, () => {
      contexts.delete(maps.modules);
      contexts.set(registry.maps.modules, context);
    });
    const context = new LoadContext(sandbox, registry);
    contexts.set(maps.modules, context);
    return context;
  }

  /** Runs our own code, so that an error in it fails no test. After such an error the result is undefined. */
  guarded<T>(work: () => T): T | undefined {
    const { accounts } = this.sandbox;
    const account = accounts.switchTo('own');
    try {
      return work();
    } catch (error) {
      if (this.sandbox.projectErrors.has(error)) throw error;
      this.hasFailed = true;
      this.onFault(error);
      return undefined;
    } finally {
      accounts.switchTo(account);
    }
  }

  /**
   * Decides a `require`. Undefined means that Jest loads the module and does not call `afterRequire`. That is so:
   * - after an internal error;
   * - for an importer whose imports never wait (see `mayImportsWait`);
   * - for a module that is mocked, or is not code.
   */
  beforeRequire(from: string, request: string): DecidedRequire | undefined {
    if (this.hasFailed) return undefined;
    return this.guarded(() => {
      const importer = moduleAt(this.sandbox.project, from);
      return this.mayImportsWait(importer) ? this.decideRequire(importer.edgeTo(request, 'require')) : undefined;
    });
  }

  /** For a caller that needs the real module, as `jest.requireActual` does. */
  beforeRequireWhole(from: string, request: string): void {
    if (this.hasFailed) return;
    this.guarded(() => this.currentContext().prepare(moduleAt(this.sandbox.project, from).edgeTo(request, 'require')));
  }

  afterRequire({ edge, decision, context }: DecidedRequire, exports: unknown): void {
    this.guarded(() => {
      const { use } = decision;
      this.observer?.onRequire(edge, decision);
      if (use && !use.isInline) {
        const { project, internals } = this.sandbox;
        const load = (): void => this.loadOrigins(edge, namesForOwnCode(edge, use), exports, context);
        if (project.policy.waits === 'barrels') load();
        else if (edge.from.path === internals.testPath && !internals.config.barrelBoost?.fallback)
          this.importsOfTest.push(load);
      }
      this.watchWrites(edge, exports);
    });
  }

  /**
   * For a `require` that was not decided, and gave a barrel. Where only barrels wait, a package that takes its own barrel
   * whole gets all behind it now. It would else load that in the middle of a test, and hold up the test's timers:
   *
   * import * as queries from './queries';
   * export const bindAll = (element) => Object.values(queries).map((query) => query.bind(null, element));
   */
  afterRequireOfBarrel(from: string, request: string): void {
    const { sandbox } = this;
    if (this.hasFailed || sandbox.project.policy.waits !== 'barrels') return;
    this.guarded(() => {
      const edge = moduleAt(sandbox.project, from).edgeTo(request, 'require');
      if (edge.from.isInstalled && edge.isInner && !usesOf(edge.from).has(request))
        this.currentContext().order.forceBarrel(edge.target);
    });
  }

  /** Undefined after an internal error. Jest then calls neither `afterRun` nor `afterThrow`. */
  beforeRun(file: string, instance: Instance): RunningModule | undefined {
    if (this.hasFailed) return undefined;
    const { stack, copies, world, accounts, project } = this.sandbox;
    const start = this.guarded(() => this.noteStart(moduleAt(project, file), instance));
    if (!start) return undefined;
    const { module, context, isRegistered, currentTurn, pastTurn } = start;
    const earliestFinish = Math.min(earliestFinishOf(stack), pastTurn?.finish ?? Infinity);
    const wayBack = world.goTo(pastTurn?.worldState);
    const { readsMayLoad } = copies;
    copies.readsMayLoad = true;
    const account = accounts.switchTo('loading');
    const outer = { wayBack, readsMayLoad, account };
    const run: RunningModule = { module, instance, context, isRegistered, currentTurn, earliestFinish, outer };
    stack.push(run);
    world.noteCode(importsQuietly(module));
    return run;
  }

  afterRun(run: RunningModule): void {
    const { module, instance, currentTurn, isRegistered } = run;
    const { registry, order } = run.context;
    const { copies } = this.sandbox;
    try {
      this.guarded(() => this.finishExports(run));
    } finally {
      this.leave(run);
    }
    if (!isRegistered) return;
    if (currentTurn) order.turns.end(currentTurn);
    // After `module.exports = {…}`, the object that `export * as` has handed out is no longer the module's.
    const namespace = registry.namespaces.get(module);
    if (namespace && instance.exports !== namespace.exports) namespace.addGetters();
    copies.withLoads(true, () => {
      registry.noteLoaded(module.path);
      order.loadOverdue();
    });
    if (module.path === this.sandbox.internals.testPath) this.loadImportsOfTest();
  }

  afterThrow(run: RunningModule, error: unknown): void {
    const { module, currentTurn, isRegistered } = run;
    const { registry, order } = run.context;
    // An error that comes out of a module which runs on time reaches the same `require` as it would without us.
    if (!this.sandbox.world.isInPast) this.lateErrors.delete(error);
    else if (!this.lateErrors.has(error)) this.lateErrors.set(error, module);
    this.leave(run);
    if (currentTurn) order.forget(module);
    if (isRegistered) registry.namespaces.get(module)?.addGetters();
  }

  /**
   * Prepares for what a test file or a helper is seen to change. Call it for a file that was running before we attached;
   * `beforeRun` does it for the others.
   *
   * sinon.stub(lib, 'add');      // `add` must be an ordinary property of a mock
   * window.fetch = fake;         // a late load must see the `fetch` of its turn
   */
  noteTestCode(module: Module): void {
    const { world, global, copies } = this.sandbox;
    for (const { source, path } of testCodeOf(module)?.writes ?? []) {
      // A write without a source is to a global. The world has all of `process.env` already.
      if (source !== undefined) copies.stubbedNames.add(path[0] ?? '');
      else if (path[1] !== 'env') world.watchPath(global, path);
    }
  }

  /** Whether plain Jest would be running an importer that is not in the registry. */
  hasSkipped(importer: string): boolean {
    if (this.sandbox.internals.isNative(importer)) return false;
    const module = moduleAt(this.sandbox.project, importer);
    // One that has run may be outside this registry in plain Jest too: a test file that calls `jest.isolateModules`.
    return !this.ran.has(module) || module.isBarrel || !!this.currentContext().order.turns.progressOf(module);
  }

  /**
   * What a test file imports by name is nearly always read. Where no second run would put a failure right, it loads before
   * the tests begin: in the middle of one, a long load would hold up the timers that the test has set.
   */
  private loadImportsOfTest(): void {
    for (const load of this.importsOfTest.splice(0)) if (!this.hasFailed) this.guarded(load);
  }

  /** Whether anything that a module requires may wait. Inside a package, only what is behind a barrel does. */
  private mayImportsWait(importer: Module): boolean {
    if (this.sandbox.internals.isNative(importer.path)) return false;
    return importer.isInstalled ? isLikelyBarrel(importer) : isCode(importer.path);
  }

  /** Undefined for a module that is mocked, or is not code. */
  private decideRequire(edge: Edge): DecidedRequire | undefined {
    const context = this.currentContext();
    const situation = remember(this.situations, context, () => this.situationIn(context));
    const ordinal = this.countRequire(edge);
    const findUse = (): Use | undefined => {
      const uses = usesOf(edge.from).get(edge.request.source);
      if (uses?.length === 1) return uses[0];
      return ordinal === undefined ? undefined : uses?.[ordinal];
    };
    let decision = decide(edge, findUse, situation);
    if (decision.kind === 'wait' && !context.registry.get(edge.target)) {
      context.order.reach(edge);
      // The effects behind the module have now run. One may have read it, or have mocked something that it passes on.
      decision = decide(edge, findUse, situation);
    }
    if (decision.kind === 'wait') {
      this.hasWaited = true;
      this.coverage?.noteWaiting(edge, context);
      return { edge, decision, context, standIn: this.createStandIn(edge, decision, context) };
    }
    if (decision.reason === 'not code') return undefined;
    if (decision.reason === 'forced') context.order.forceBarrel(edge.target);
    if (decision.reason === 'effect' && edge.isInner) context.order.cycles.rehearseFrom(edge.target);
    this.prepareToLoad(edge, context);
    return decision.reason === 'mocked' ? undefined : { edge, decision, context };
  }

  private situationIn(context: LoadContext): Situation {
    const { sandbox } = this;
    return {
      isNative: (module) => sandbox.internals.isNative(module.path),
      countsHelpers: sandbox.internals.coverageOptions.collectCoverage
        ? oncePerModule((module) => module.isOwn && countsHelpers(sandbox.internals, module.path))
        : () => false,
      isMocked: (module) => !!sandbox.mocks.of(module),
      isUrgent: (edge) => context.order.isUrgent(edge) || !!this.observer?.mustLoadOnTime(edge),
      instanceOf: (module) => context.registry.get(module),
      isAtTopLevel: (module) => sandbox.stack.at(-1)?.module === module,
      hasOtherNames: (barrel) => hasOtherNames(context, barrel),
    };
  }

  /**
   * Counts a `require`, and returns how many of the same path its module has made before. Undefined once that module's
   * top level is over. The count tells which use a call has, where a path is required twice:
   *
   * const a = require('./lib');     // 0: `a.add` is read
   * const b = require('./lib');     // 1: `b.sub` is read
   */
  private countRequire({ from, request }: Edge): number | undefined {
    const frame = this.sandbox.stack.at(-1);
    if (frame?.module !== from) return undefined;
    frame.requireCounts ??= new Map();
    const before = frame.requireCounts.get(request.source) ?? 0;
    frame.requireCounts.set(request.source, before + 1);
    return before;
  }

  /** What a `require` returns in place of a module that waits. */
  private createStandIn(edge: Edge, { use, keys }: Decision & { kind: 'wait' }, context: LoadContext): unknown {
    const { registry } = context;
    const { stack } = this.sandbox;
    const frame = stack.at(-1);
    const copiesAtTopLevel = frame?.module === edge.from && copiesValues(use);
    if (frame && (copiesAtTopLevel || use.passes === 'module')) frame.hasPendingCopies = true;
    // `exports.math = require('./math')`
    if (use.passes === 'module') return new PendingCopy(() => context.loadExports(edge), whenToTakeFrom(edge.target));
    // `export * as math from './math'`
    if (use.passes === 'namespace') {
      // Loose mode assigns `__esModule`, so it is among the keys. The two modules are taken to be compiled alike.
      const isLoose = Object.prototype.propertyIsEnumerable.call(registry.get(edge.from)?.exports ?? {}, '__esModule');
      return createNamespace(context, edge, keys ?? [], isLoose);
    }
    const isCopying = (): boolean => copiesAtTopLevel && stack.at(-1) === frame;
    const create = (): Exports => createView(context, { edge, use, keys, isCopying });
    return use.isInline ? remember(registry.inlineViews, edge, create) : create();
  }

  /** Jest is about to answer a `require` with the real module. */
  private prepareToLoad(edge: Edge, context: LoadContext): void {
    const { stack, copies } = this.sandbox;
    const instance = context.registry.get(edge.target);
    if (!instance) return context.prepare(edge);
    // In a cycle the importer gets the exports of a module that is still running, and must find no PendingCopy there.
    const running = instance.loaded ? undefined : stack.findLast((frame) => frame.instance === instance);
    if (!running) return;
    running.isShared = true;
    if (running.hasPendingCopies) copies.replacePendingCopies(instance.exports);
  }

  /**
   * Loads the modules that define an import's names. Where only barrels wait, that is done with the import, as for a direct
   * one. In a cycle a name is left for its first read, unless plain Jest would by now have finished each module on the way.
   */
  private loadOrigins(edge: Edge, names: string[], exports: unknown, context: LoadContext): void {
    const { order, registry } = context;
    if (names.length === 0) return;
    const isBarrel = isLikelyBarrel(edge.target);
    if (!isBarrel && registry.get(edge.target)) return;
    const earliestFinish = earliestFinishOf(this.sandbox.stack);
    const component = knownComponentOf(edge.from);
    const isCyclic = edge.isInner && !!component && knownComponentOf(edge.target) === component;
    const firstUnfinished = (way: Edge[]): Module | undefined => {
      for (const { target } of way) {
        if (!component?.isCycle || knownComponentOf(target) !== component) continue;
        if ((order.turns.of(target)?.finish ?? Infinity) >= earliestFinish) return target;
      }
      return undefined;
    };
    for (const name of names) {
      if (isCyclic && firstUnfinished(follow(edge, name).way)) continue;
      // Only a barrel's names are read: any other module's getter is the user's code.
      this.sandbox.runProjectCode(() => (isBarrel ? memberOf(exports, name) : context.loadExports(edge)));
    }
  }

  /** Has the world watch what a test file changes in a module that it has required. */
  private watchWrites({ from, request }: Edge, exports: unknown): void {
    const { world, copies } = this.sandbox;
    for (const { source, path } of testCodeOf(from)?.writes ?? []) {
      if (source !== request.source) continue;
      const [name = '', ...rest] = path;
      // `config.debug = true` changes an object inside an export, which is there only once its module has loaded.
      if (rest.length > 0) {
        copies.whenLoaded(
          () => memberOf(exports, name),
          (value) => world.watchPath(value, rest),
        );
        continue;
      }
      // `sinon.stub(lib, 'add')` must find an ordinary property, also where the barrel has `exports.add = math.add`.
      this.sandbox.runProjectCode(() => copies.makeOrdinary(exports, name));
      world.watch(exports, name);
    }
  }

  /** Tells all who keep track that a module is about to run, and begins its turn unless that has passed. */
  private noteStart(module: Module, instance: Instance): Start {
    const { stack, copies } = this.sandbox;
    const context = this.currentContext();
    const { registry, order } = context;
    this.ran.add(module);
    this.observer?.onLoad(module);
    // This module may reach the exports of its importer through a cycle, and must find no PendingCopy there.
    const importer = stack.at(-1);
    if (importer?.hasPendingCopies && importer.isShared) copies.replacePendingCopies(importer.instance?.exports);
    this.noteTestCode(module);
    if (registry.get(module) !== instance) return { module, context, isRegistered: false };

    const pastTurn = order.turns.of(module);
    this.coverage?.noteRun(module, pastTurn?.worldState);
    const currentTurn = pastTurn ? undefined : order.beginTurn(module);
    const namespace = registry.namespaces.get(module);
    if (namespace) {
      namespace.removeGetters();
      instance.exports = namespace.exports;
    }
    return { module, context, isRegistered: true, currentTurn, pastTurn };
  }

  private leave({ module, outer }: RunningModule): void {
    const { stack, world, copies, accounts } = this.sandbox;
    stack.pop();
    if (!importsQuietly(module) || module.facts.runsCode) world.noteCode(false);
    const importer = stack.at(-1)?.module;
    world.noteCode(!!importer && importsQuietly(importer));
    world.goBack(outer.wayBack);
    copies.readsMayLoad = outer.readsMayLoad;
    accounts.switchTo(outer.account);
  }

  /** A module's code has finished. This makes its exports fit for other code to see. */
  private finishExports({ module, instance, hasPendingCopies, isShared, requireCounts, context }: RunningModule): void {
    const { copies, barrels } = this.sandbox;
    const hasGetters = hasPendingCopies && copies.replacePendingCopies(instance.exports);
    // A proxy is another object, so it cannot stand in for exports that some code has already.
    const mustKeepIdentity =
      isShared || context.registry.namespaces.has(module) || typeof instance.exports === 'function';
    if (hasGetters && !mustKeepIdentity && !module.isInstalled)
      instance.exports = copies.guard(instance.exports as Exports);
    // A package's file is read only if it may be a barrel, and one that has required nothing is none.
    if ((module.isInstalled && !requireCounts) || !this.mayImportsWait(module) || !module.isBarrel) return;
    if (isObject(instance.exports)) barrels.set(instance.exports, module);
    if (isDeclaredPure(module)) context.order.scheduleDefaultExport(module);
  }
}

/** Whether a module leaves the world as it is while it makes its imports. */
const importsQuietly = oncePerModule((module): boolean => {
  if (!module.isOwn) return false;
  const { format, effect, isTestCode } = module.facts;
  return format === 'module' && !effect && !isTestCode && !conductOf(module).effect;
});

/** An export, or for `default` of CommonJS the module itself. */
function memberOf(exports: unknown, name: string): unknown {
  if (!isObject(exports)) return undefined;
  return name === 'default' && !exports.__esModule && !('default' in exports) ? exports : exports[name];
}
