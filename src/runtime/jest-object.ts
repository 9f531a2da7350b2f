import type { Module } from '../graph/module';
import { hasManualMock } from '../plan/mock-scan';
import { isObject, type JestMethod, type JestObject, type SandboxRequire } from './jest-types';
import { lazyActual, lazyAutomock, type BarrelCall } from './lazy-barrels';
import type { Sandbox } from './sandbox';

/**
 * Makes one module's jest object tell the sandbox what it mocks. Since the object itself is changed, it does not
 * matter how the module reaches it: as a global, imported, renamed, chained or passed to a helper.
 */
export function watchJestObject(sandbox: Sandbox, jest: JestObject, from: Module, importer: SandboxRequire): void {
  const { mocked } = sandbox;
  const { createMockFromModule } = jest;
  const isManualMock = /[\\/]__mocks__[\\/]/.test(from.path);
  const wrap = (names: string[], around: (original: JestMethod, args: unknown[]) => unknown): void => {
    for (const name of names) {
      const original = jest[name];
      if (original) jest[name] = (...args) => around(original, args);
    }
  };
  const callOf = (request: string, run: JestMethod): BarrelCall => ({
    sandbox,
    edge: from.edgeTo(request, 'require'),
    importer,
    run,
  });
  /** Returns what the path stands for, once everything that should have the module as it is now has got it. */
  const prepareChange = (request: unknown): Module[] => {
    const targets = typeof request === 'string' ? mocked.targetsOf(from, request) : [];
    const registry = sandbox.registry();
    const { order, actuals } = registry;
    for (const target of targets) {
      registry.readWaitingFor(target);
      if (order.hasEntered(target) && !mocked.has(target)) actuals.add(target);
      order.settle(target);
    }
    return targets;
  };
  const asFactory = (factory: JestMethod) => (): unknown => {
    sandbox.factories++;
    try {
      return factory();
    } finally {
      sandbox.factories--;
    }
  };

  wrap(['mock', 'doMock'], (original, [request, factory, options]) => {
    const targets = prepareChange(request);
    const [target] = targets;
    // Jest goes on using an earlier factory, or a manual mock, when none is given.
    const isAutomock = factory === undefined && targets.length === 1 && !!target && !mocked.hasFactory(target);
    const isGenerated = isAutomock && target.kind === 'file' && !hasManualMock(target);
    for (const module of targets) mocked.add(module, isGenerated ? 'automock' : 'factory');
    if (typeof factory === 'function') return original(request, asFactory(factory as JestMethod), options);
    if (!isGenerated || !target.isBarrel) return original(request, factory, options);
    const call = callOf(request as string, createMockFromModule);
    return original(request, () => lazyAutomock(call) ?? createMockFromModule(request), options);
  });
  wrap(['setMock', 'unstable_mockModule'], (original, args) => {
    for (const module of prepareChange(args[0])) mocked.add(module, 'factory');
    return original(...args);
  });
  wrap(['unmock', 'dontMock', 'deepUnmock'], (original, args) => {
    const [request] = args;
    if (typeof request === 'string' && mocked.targetsOf(from, request).some((module) => mocked.has(module)))
      prepareChange(request);
    return original(...args);
  });
  wrap(['enableAutomock', 'autoMockOn'], (original, args) => {
    sandbox.registry().order.settleAll();
    mocked.isEverything = true;
    return original(...args);
  });
  wrap(['resetModules'], (original, args) => {
    mocked.searchForeign(importer);
    return original(...args);
  });
  wrap(['spyOn', 'replaceProperty'], (original, args) => {
    const [object, key] = args;
    sandbox.lazyObjects.settle(object, key);
    const before = isObject(object) && Object.getOwnPropertyDescriptor(object, key as string);
    if (before && 'value' in before) {
      const { spied, bypassed } = sandbox.registry();
      const keys = spied.get(object) ?? new Map();
      if (!keys.has(key)) spied.set(object, keys.set(key, { value: before.value, barrels: new Set(bypassed) }));
    }
    return original(...args);
  });
  wrap(['onGenerateMock'], (original, args) => {
    sandbox.watchesAutomocks = true;
    return original(...args);
  });
  wrap(['createMockFromModule', 'genMockFromModule'], (original, [request]) => {
    return (typeof request === 'string' && lazyAutomock(callOf(request, original))) || original(request);
  });
  wrap(['requireActual'], (original, [request, names]) => {
    if (typeof request !== 'string') return original(request);
    const used = Array.isArray(names) ? (names as string[]) : undefined;
    const run = (): unknown => original(request);
    const call = callOf(request, run);
    const { target } = call.edge;
    if (!mocked.has(target)) return target.kind === 'file' ? sandbox.require(call.edge, used, importer, run) : run();
    // Outside a mock, nothing tells when the names will be read, and by then the registry may be another.
    const canWait = !!used || sandbox.factories > 0 || isManualMock;
    const actual = canWait ? lazyActual(call) : sandbox.registry().lazyActuals.get(target);
    if (used || !canWait) sandbox.lazyObjects.load(actual, used);
    if (!actual) sandbox.registry().actuals.add(target);
    return actual ?? run();
  });
}
