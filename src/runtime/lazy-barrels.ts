import { componentOf, mustLoad } from '../graph/components';
import { effectOf, isDeclaredPure } from '../graph/effects';
import { exportNames, lastOf } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { isObject, type Exports, type SandboxRequire } from './jest-types';
import type { Sandbox } from './sandbox';
import { take, type Reader } from './view';

/** A call of the jest object that names a barrel. */
export interface BarrelCall {
  sandbox: Sandbox;
  edge: Edge;
  importer: SandboxRequire;
  /** Makes the call as written, for this or another path. */
  run(request: string): unknown;
}

/** The names of a barrel that can be served one by one: it is in no cycle, and does nothing itself. */
function namesToServe({ sandbox, edge }: BarrelCall, allowsEffects: boolean): string[] | undefined {
  const barrel = edge.target;
  if (sandbox.mocked.isEverything || !barrel.isBarrel || barrel.facts.isPinned || effectOf(barrel)) return undefined;
  if (sandbox.planner.project.isIgnored(edge.request.source)) return undefined;
  if (isDeclaredPure(barrel))
    return barrel.facts.requests.some(({ isBare }) => isBare) ? undefined : exportNames(barrel);
  const { isCycle, hasEffects } = componentOf(barrel);
  if (isCycle || mustLoad(barrel) || (hasEffects && (!allowsEffects || barrel.isInstalled))) return undefined;
  return exportNames(barrel);
}

/** `jest.requireActual(barrel)`: the effects load now, and each origin when its name is first read. */
export function lazyActual(call: BarrelCall): Exports | undefined {
  const { sandbox, edge, importer } = call;
  const barrel = edge.target;
  const registry = sandbox.registry();
  const known = registry.lazyActuals.get(barrel);
  if (known || registry.actuals.has(barrel) || !sandbox.mocked.has(barrel)) return known;
  const names = namesToServe(call, true);
  if (!names) return undefined;

  registry.order.bypassActual(barrel, []);
  const actual = createLazyObject(sandbox, names, (name) => {
    const current = sandbox.registry();
    const hops = sandbox.findChains(edge, [name], importer, current)?.get(name);
    const reader = hops && sandbox.bypass.actualReader(edge, hops, current);
    if (reader) return reader;
    const real = call.run(edge.request.source) as Exports;
    return () => real[name];
  });
  const isLoose = barrel.facts.format === 'module' && !!barrel.project.settings.compilation.copiesReexports;
  if (barrel.hasModuleFlag) Object.defineProperty(actual, '__esModule', { value: true, enumerable: isLoose });
  registry.lazyActuals.set(barrel, actual);
  return actual;
}

/** An automock of a barrel, made from the automocks of its origins as their names are first read. */
export function lazyAutomock(call: BarrelCall): Exports | undefined {
  const { sandbox, edge, importer } = call;
  const names = sandbox.watchesAutomocks ? undefined : namesToServe(call, false);
  if (!names) return undefined;
  /** One automock for each module, so that two names for one function share a mock. */
  const mocks = new Map<Module, unknown>();
  const mockOf = (module: Module, request: string): unknown => {
    if (!mocks.has(module)) mocks.set(module, call.run(request));
    return mocks.get(module);
  };
  const automock = createLazyObject(sandbox, names, (name) => {
    const hops = sandbox.findChains(edge, [name], importer, sandbox.registry())?.get(name);
    const steps =
      hops && !hops.some((hop) => sandbox.mocked.has(hop.edge.target)) && sandbox.planner.steps(edge, [hops]);
    const last = hops && Array.isArray(steps) && steps.length === 1 ? lastOf(hops) : undefined;
    const value =
      last && resolvesToItself(importer, last.edge.target)
        ? take(mockOf(last.edge.target, last.edge.target.path), last.access)
        : (mockOf(edge.target, edge.request.source) as Exports)[name];
    return () => value;
  });
  if (edge.target.hasModuleFlag) automock.__esModule = true;
  return automock;
}

function resolvesToItself(importer: SandboxRequire, { kind, path }: Module): boolean {
  try {
    return kind === 'file' && importer.resolve(path) === path;
  } catch {
    return false;
  }
}

function createLazyObject(sandbox: Sandbox, names: string[], open: (name: string) => Reader): Exports {
  const object = new sandbox.global.Object() as Exports;
  for (const name of names) {
    let reader: Reader | undefined;
    defineLazy(sandbox, object, name, () => (reader ??= open(name))());
  }
  return object;
}

/** A property that becomes an ordinary one when it is first read or written, as `jest.spyOn` expects. */
function defineLazy(sandbox: Sandbox, object: Exports, name: string, read: Reader): void {
  const readers = sandbox.lazyObjects.get(object) ?? new Map<string, Reader>();
  sandbox.lazyObjects.set(object, readers);
  const set = (value: unknown): unknown => {
    if (readers.get(name) === get) readers.delete(name);
    Reflect.defineProperty(object, name, { value, enumerable: true, configurable: true, writable: true });
    return value;
  };
  let settled: { value: unknown } | undefined;
  const get = (): unknown => (settled ??= { value: set(read()) }).value;
  readers.set(name, get);
  Object.defineProperty(object, name, { get, set, enumerable: true, configurable: true });
}

/** `Object.assign`, except that what has not been loaded yet stays unloaded. */
export function spread(sandbox: Sandbox, target: Exports, sources: unknown[]): Exports {
  for (const source of sources) {
    const readers = isObject(source) ? sandbox.lazyObjects.get(source) : undefined;
    if (!readers) Object.assign(target, source);
    for (const name of readers ? Object.keys(source as Exports) : []) {
      const read = readers?.get(name);
      if (read) defineLazy(sandbox, target, name, read);
      else target[name] = (source as Exports)[name];
    }
  }
  return target;
}
