import type { Facts, Use } from '../../../facts/facts';
import { isCode } from '../../../files/paths';
import { remember } from '../../../files/remember';
import { knownComponentOf } from '../../../graph/components';
import { isDeclaredPure, isEffectEdge } from '../../../graph/effects';
import { hasModuleFlag } from '../../../graph/export-map';
import { isLikelyBarrel } from '../../../graph/likely-barrel';
import { moduleAt, type Edge, type Module } from '../../../graph/module';
import { follow } from '../../../graph/reads';
import { showFrom } from '../../../messages/describe';
import { describeMistyped } from '../../../messages/mistakes';
import { noticeOnce } from '../../../messages/notice';
import { Placeholder } from './copies';
import {
  intercept,
  isObject,
  type Exports,
  type Instance,
  type Internals,
  type JestRuntime,
  type LoadOptions,
} from './internals';
import { forSpreading } from './lazy-mocks';
import { listNames } from './names';
import { heldSourcesOf, passesOn, runningFactsOf, usesOf } from './running-code';
import type { Frame, Sandbox } from './sandbox';
import { createNamespace, createView, hasOtherNames, type ViewContext } from './views';

/** How the reporter, `verify` and DEBUG take part in a test file's run. */
export interface Observer {
  /** Whether an import must load on time. */
  holds(edge: Edge): boolean;
  /** `names` are the exports that the importer reads, or undefined where it uses the module as a whole. */
  onRequire(edge: Edge, names: string[] | undefined, waits: boolean): void;
  onLoad(module: Module): void;
  onEnd(): void;
}

interface LoaderOptions {
  /** It is told of an error of our own. From then on every module loads at once. */
  onFault(error: unknown): void;
  onEnd(): void;
}

/** Stands between one test file's modules and Jest: it decides at each `require` whether the module may wait. */
export class Loader {
  observer?: Observer;
  private hasFailed = false;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly options: LoaderOptions,
  ) {}

  install(runtime: JestRuntime, internals: Internals): void {
    const { sandbox } = this;
    type Request = [from: string, request?: string, options?: LoadOptions, isActual?: boolean];
    // Jest also loads a module to make a mock of it, and then needs all of it.
    let isForMock = false;
    intercept<Request>(runtime, 'requireModule', (original, ...args) => {
      const [from, request, options, isActual] = args;
      const isOrdinary = !isForMock;
      isForMock = false;
      if (!request || options?.isInternalModule || this.hasFailed || sandbox.isAutomocking) return original(...args);
      const plain = (): unknown => sandbox.asTheirs(() => original(...args));
      const importer = moduleAt(sandbox.project, from);
      const load = isActual || !isOrdinary ? this.requireWhole : this.require;
      const exports = this.guarded(() => load.call(this, importer, request, plain), plain);
      return isActual ? this.spreadable(importer, request, exports) : exports;
    });
    type Load = [instance: Instance, from: string, request: unknown, file: string, options: LoadOptions | undefined];
    intercept<Load>(...internals.loadModule, (original, ...args) => {
      const [instance, , , file, options] = args;
      if (options?.isInternalModule || this.hasFailed) return original(...args);
      return this.run(moduleAt(sandbox.project, file), instance, () => sandbox.asTheirs(() => original(...args)));
    });
    intercept(runtime, 'setMock', (original, from: string, request: string, factory: unknown, options?: unknown) => {
      const wrapped = typeof factory === 'function' ? this.wrapFactory(factory as () => unknown) : factory;
      return original(from, request, wrapped, options);
    });
    intercept(runtime, '_generateMock', (original, from: string, request: string) => {
      let mock: unknown;
      try {
        isForMock = true;
        mock = original(from, request);
      } finally {
        isForMock = false;
      }
      // Jest also comes here for a plain `require`, whose result is not spread.
      const importer = moduleAt(sandbox.project, from);
      const isWritten = sandbox.mocks.of(importer.edgeTo(request, 'require').target)?.isWritten;
      return isWritten ? this.spreadable(importer, request, mock, false) : mock;
    });
    intercept(runtime, 'teardown', (original) => {
      this.guarded(() => this.observer?.onEnd());
      this.guarded(this.options.onEnd);
      return original();
    });
    // The transformer and the plugin attach when a file is running already.
    const running = [...internals.registries().modules].filter(([, instance]) => instance.loaded === false);
    for (const [file] of running) this.watchGlobals(moduleAt(sandbox.project, file));
  }

  /** Has the world follow the globals that a test file changes. */
  private watchGlobals(module: Module): void {
    const { world, global } = this.sandbox;
    for (const { source, path } of this.testCodeOf(module)?.writes ?? []) {
      if (source === undefined && path[1] !== 'env') world.watchPath(global, path);
    }
  }

  private guarded<T>(work: () => T, otherwise?: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error === this.sandbox.theirError) throw error;
      this.hasFailed = true;
      this.options.onFault(error);
      return otherwise?.();
    }
  }

  private requireWhole(importer: Module, request: string, plain: () => unknown): unknown {
    this.sandbox.prepare(importer.edgeTo(request, 'require'), this.sandbox.current());
    return plain();
  }

  private require(importer: Module, request: string, plain: () => unknown): unknown {
    const { sandbox, observer } = this;
    if (!this.looksInto(importer)) return plain();
    const edge = importer.edgeTo(request, 'require');
    const { target } = edge;
    if (target.kind !== 'file' || !isCode(target.path) || sandbox.isNative(target)) return plain();
    if (sandbox.mocks.of(target)) return this.requireWhole(importer, request, plain);
    const context = sandbox.current();
    if (this.isHeld(edge, context)) {
      observer?.onRequire(edge, undefined, false);
      return context.order.force(edge);
    }
    const use = this.nextUse(edge);
    const view = use && this.wait(edge, use, context);
    if (!view) this.prepareToLoad(edge, context);
    const exports = view ?? plain();
    observer?.onRequire(edge, use && [...use.names, ...(use.copied ?? [])], !!view);
    if (use && !use.isInline && sandbox.project.settings.waits === 'barrels' && !passesOn(edge))
      this.loadOrigins(edge, use, exports, context);
    for (const { source, path } of this.testCodeOf(importer)?.writes ?? []) {
      if (source !== request) continue;
      const [name = '', ...rest] = path;
      if (rest.length === 0) sandbox.world.watch(exports, name);
      else
        sandbox.copies.whenReady(
          () => memberOf(exports, name),
          (value) => sandbox.world.watchPath(value, rest),
        );
    }
    return exports;
  }

  /** Whether anything that a module requires may wait. Inside a package, only what is behind a barrel does. */
  private looksInto(importer: Module): boolean {
    if (this.sandbox.isNative(importer)) return false;
    return importer.isInstalled ? isLikelyBarrel(importer) : isCode(importer.path);
  }

  private isHeld(edge: Edge, { order }: ViewContext): boolean {
    const { from, request } = edge;
    if (order.isUrgent(edge) || from.project.isIgnored(request.source) || this.observer?.holds(edge)) return true;
    const held = heldSourcesOf(from);
    return held === 'all' || held.has(request.source);
  }

  private nextUse(edge: Edge): Use | undefined {
    const { from, target, request } = edge;
    const { stack, project } = this.sandbox;
    if (project.settings.waits === 'barrels' && !isLikelyBarrel(target) && !passesOn(edge)) return undefined;
    if (target.isInstalled && project.settings.choices.ignoreNodeModules) return undefined;
    const uses = usesOf(from).get(request.source);
    if (!uses || uses.length === 1) return uses?.[0];
    const frame = stack.at(-1);
    if (frame?.module !== from) return undefined;
    const count = (frame.counts ??= new Map<string, number>()).get(request.source) ?? 0;
    frame.counts.set(request.source, count + 1);
    return uses[count];
  }

  /** What to return in place of the module, or undefined where it must load now or has loaded. */
  private wait(edge: Edge, use: Use, context: ViewContext): unknown {
    const { registry, order } = context;
    const { target } = edge;
    const frame = this.sandbox.stack.at(-1);
    const isOwnFrame = frame?.module === edge.from;
    const copies = isOwnFrame && (use.star === 'copy' || !!use.copied);
    // A method of CommonJS may need its own object as `this`.
    if (use.callsMethods && !use.interop && !registry.get(target) && !hasModuleFlag(target)) return undefined;
    if (use.passes === 'module' && !isOwnFrame) return undefined;
    if (use.passes === 'namespace' && !registry.get(target) && !hasModuleFlag(target)) return undefined;

    if (!registry.get(target) && (!isEffectEdge(edge) || edge.isInner)) order.reach(edge);
    else if (!registry.get(target)) return undefined;
    const instance = registry.get(target);
    if (instance && !(copies && instance.loaded && !use.passes && target.isBarrel)) return undefined;
    let names: string[] | undefined;
    if (use.star || use.passes === 'namespace') {
      if (instance) names = Object.keys(instance.exports as object);
      else if (!hasOtherNames(context, target)) names = listNames(target, use.isTsc ? 'as-tsc' : 'sorted');
      if (!names) return undefined;
    }
    if (frame && (copies || use.passes === 'module')) frame.hasPlaceholders = true;
    if (use.passes === 'module') return new Placeholder(() => context.exportsOf(edge), !target.isInstalled);
    if (use.passes === 'namespace') {
      // Loose mode assigns `__esModule`, so it is among the keys. The two modules are taken to be compiled alike.
      const isLoose = Object.prototype.propertyIsEnumerable.call(registry.get(edge.from)?.exports ?? {}, '__esModule');
      return createNamespace(context, edge, names ?? [], isLoose);
    }
    const isCopying = (): boolean => copies && this.sandbox.stack.at(-1) === frame;
    const create = (): Exports => createView(context, { edge, use, names, isCopying });
    return use.isInline ? remember(registry.views, edge, create) : create();
  }

  private prepareToLoad(edge: Edge, context: ViewContext): void {
    const { stack, copies } = this.sandbox;
    const instance = context.registry.get(edge.target);
    if (!instance) return this.sandbox.prepare(edge, context);
    const running = instance.loaded ? undefined : stack.findLast((frame) => frame.instance === instance);
    if (!running) return;
    running.isShared = true;
    if (running.hasPlaceholders) copies.replacePlaceholders(instance.exports);
  }

  /** Where only barrels wait, what is imported through one loads with the import, as a direct import would. */
  private loadOrigins(edge: Edge, { names }: Use, exports: unknown, { order }: ViewContext): void {
    const { limit } = this.sandbox;
    const hasFinished = ({ target }: Edge): boolean => {
      const isInCycle = !!knownComponentOf(target)?.isCycle && knownComponentOf(target) === knownComponentOf(edge.from);
      return !isInCycle || (order.turnOf(target)?.finish ?? Infinity) < limit;
    };
    const isCyclic =
      edge.isInner && !!knownComponentOf(edge.target) && knownComponentOf(edge.target) === knownComponentOf(edge.from);
    for (const name of isLikelyBarrel(edge.target) ? names : []) {
      if (!isCyclic || follow(edge, name).way.every(hasFinished)) this.sandbox.asTheirs(() => memberOf(exports, name));
    }
  }

  private run(module: Module, instance: Instance, load: () => unknown): unknown {
    const { sandbox } = this;
    const { stack, copies, world } = sandbox;
    const context = sandbox.current();
    const { registry, order } = context;
    this.observer?.onLoad(module);
    this.guarded(() => noticeMistyped(module));
    const outer = stack.at(-1);
    if (outer?.hasPlaceholders && outer.isShared) copies.replacePlaceholders(outer.instance?.exports);

    // A manual mock runs outside the registry, and has no turn.
    const isRegistered = registry.get(module) === instance;
    const past = isRegistered ? this.guarded(() => order.turnOf(module)) : undefined;
    const turn = isRegistered && !past ? this.guarded(() => order.begin(module)) : undefined;
    this.guarded(() => this.watchGlobals(module));
    const namespace = isRegistered ? registry.namespaces.get(module) : undefined;
    namespace?.clear();
    if (namespace) instance.exports = namespace.exports;

    const frame: Frame = { module, instance, limit: Math.min(sandbox.limit, past?.finish ?? Infinity) };
    const runAndSettle = (): void => {
      load();
      this.guarded(() => this.settle(frame, context));
    };
    stack.push(frame);
    try {
      world.at(past?.moment, runAndSettle);
    } catch (error) {
      if (turn) order.forget(module);
      namespace?.forward();
      throw error;
    } finally {
      stack.pop();
    }
    if (turn) order.end(turn);
    if (namespace && instance.exports !== namespace.exports) namespace.forward();
    if (!isRegistered) return undefined;
    registry.noteLoaded(module.path);
    return order.runChangers(sandbox.limit);
  }

  /** A module has run. */
  private settle({ module, instance, hasPlaceholders, isShared }: Frame, { registry, order }: ViewContext): void {
    if (!module || !instance) return;
    const { copies, automocks } = this.sandbox;
    const waits = hasPlaceholders && copies.replacePlaceholders(instance.exports);
    const isHeldElsewhere = isShared || registry.namespaces.has(module) || typeof instance.exports === 'function';
    if (waits && !isHeldElsewhere && !module.isInstalled) instance.exports = copies.guard(instance.exports as Exports);
    if (!this.looksInto(module) || !module.isBarrel) return;
    automocks.noteBarrel(instance.exports, module);
    if (isDeclaredPure(module)) order.awaitAssembly(module);
  }

  private wrapFactory(factory: () => unknown): () => unknown {
    const { stack, copies, mocks } = this.sandbox;
    const wrapped = (): unknown => {
      const frame: Frame = { limit: this.sandbox.limit };
      stack.push(frame);
      try {
        const mock = factory();
        return frame.hasPlaceholders && copies.replacePlaceholders(mock) ? copies.guard(mock as Exports) : mock;
      } finally {
        stack.pop();
      }
    };
    mocks.originals.set(wrapped, factory);
    return wrapped;
  }

  /** `{ ...jest.requireActual('./lib'), a }` would read every name, and so load every module behind the barrel. */
  private spreadable(importer: Module, request: string, exports: unknown, isReal = true): unknown {
    const frame = this.sandbox.stack.at(-1);
    const isManualMock = frame?.module === importer && /[\\/]__mocks__[\\/]/.test(importer.path);
    if (!frame || (frame.module && !isManualMock) || this.hasFailed) return exports;
    const spread = this.testCodeOf(importer)?.spreads.find(({ source }) => source === request);
    const { target } = importer.edgeTo(request, 'require');
    if (!spread || !target.isBarrel || this.sandbox.current().registry.isRunning(target)) return exports;
    frame.hasPlaceholders = true;
    return forSpreading(exports, spread.names, isReal && !target.isInstalled);
  }

  private testCodeOf(module: Module): Facts['testCode'] {
    return module.isInstalled || !isCode(module.path) || !module.facts.isTestCode
      ? undefined
      : runningFactsOf(module)?.testCode;
  }
}

/** An export, or for `default` of CommonJS the module itself. */
function memberOf(exports: unknown, name: string): unknown {
  if (!isObject(exports)) return undefined;
  return name === 'default' && !exports.__esModule && !('default' in exports) ? exports : exports[name];
}

function noticeMistyped(module: Module): void {
  const mistyped = module.isInstalled ? undefined : module.facts.mistyped;
  const { root, cacheDirectory } = module.project.settings;
  if (mistyped) noticeOnce(describeMistyped(showFrom(root)(module.path), mistyped), cacheDirectory);
}
