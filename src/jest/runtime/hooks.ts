// Where Jest's runtime calls the loader. A nested `require` has one frame of each of the first two functions on the call
// stack, so they stay small, and hand no callback to anyone.
import type { Instance } from '../waiting/registry';
import type { Loader } from '../waiting/loader';
import type { Sandbox } from '../waiting/sandbox';
import { intercept } from './intercept';
import type { LoadOptions, Method } from './internals';
import type { LazyMocks } from './lazy-mocks';
import { withSkippedParent, type Modules } from './skipped-parent';
import { hideOurFrames } from './traces';

/** Asks the loader about each `require` of a real module, and returns its stand-in where the module waits. */
export function hookRequire(loader: Loader, lazyMocks: LazyMocks): void {
  const { runtime, internals, barrels, requireModule } = loader.sandbox;
  const [automockHolder, automockKey] = internals.automock;
  const { collectCoverage, coverageProvider } = internals.coverageOptions;
  const countsWithV8 = !!collectCoverage && coverageProvider === 'v8';
  // Nothing waits while `automock` is on, nor before V8 has begun to count coverage.
  // V8 does not count what `setupFiles` load, but would count it if it loaded late.
  const isOff = (): boolean => !!automockHolder[automockKey] || (countsWithV8 && !internals.isCountingWithV8());

  const requireWhole = (from: string, request: string, options?: LoadOptions, isActual?: boolean): unknown => {
    loader.beforeRequireWhole(from, request);
    const exports = requireModule(from, request, options, isActual);
    return isActual ? lazyMocks.spreadable(from, request, exports, 'actual') : exports;
  };
  runtime.requireModule = (from, request, options, isActual) => {
    if (!request || options?.isInternalModule || isOff()) return requireModule(from, request, options, isActual);
    if (isActual || lazyMocks.isMakingAutomock()) return requireWhole(from, request, options, isActual);
    const call = loader.beforeRequire(from, request);
    const exports = call?.standIn ?? requireModule(from, request, options);
    if (call) loader.afterRequire(call, exports);
    else if (barrels.has(exports as object)) loader.afterRequireOfBarrel(from, request);
    return exports;
  };
}

/** Tells the loader when each module begins to run, and how that ends. */
export function hookRun(loader: Loader): void {
  const { runtime, internals, stack, global } = loader.sandbox;
  const [holder, key] = internals.loadModule;
  const loadModule = (holder[key] as Method).bind(holder);
  const begin = (instance: Instance, file: string, options?: LoadOptions): ReturnType<Loader['beforeRun']> => {
    if (options?.isInternalModule) return undefined;
    if (stack.length === 0) hideOurFrames(global);
    return loader.beforeRun(file, instance);
  };
  const forParent = (registry: Modules, from: string): Modules =>
    !registry.get(from) && loader.hasSkipped(from) ? withSkippedParent(registry, from, runtime) : registry;
  holder[key] = (
    instance: Instance,
    from: string,
    request: unknown,
    file: string,
    options: LoadOptions,
    registry: Modules,
  ) => {
    const run = begin(instance, file, options);
    try {
      loadModule(instance, from, request, file, options, run && request ? forParent(registry, from) : registry);
    } catch (error) {
      if (run) loader.afterThrow(run, error);
      throw error;
    }
    if (run) loader.afterRun(run);
  };
}

/** Before a spy changes a property, makes it an ordinary one, and has the world watch it. */
export function hookSpies({ internals, copies, world }: Sandbox): void {
  const prepare = (holder: unknown, key: string, isAccessor: boolean): void => {
    try {
      // After `export * as math`, a read of `math.add` runs the module, which replaces our accessor by its own property.
      if (!isAccessor && Object.getOwnPropertyDescriptor(holder, key)?.set) Reflect.get(holder as object, key);
    } catch {
      return; // Jest explains what is wrong with the arguments.
    }
    copies.makeOrdinary(holder, key);
    world.watch(holder, key);
  };
  // A `jest` object that was made before we attached has its methods bound already.
  for (const mocker of [internals.environment.moduleMocker, ...internals.jestObjects()]) {
    for (const name of ['spyOn', 'replaceProperty']) {
      intercept(mocker, name, (original, holder: unknown, key: string, ...rest: unknown[]) => {
        prepare(holder, key, rest[0] === 'get' || rest[0] === 'set');
        return original(holder, key, ...rest);
      });
    }
  }
}
