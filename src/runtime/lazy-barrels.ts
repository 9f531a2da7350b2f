import { accessedName } from '../facts/facts';
import { componentOf, mustLoad } from '../graph/components';
import { effectOf, isDeclaredPure } from '../graph/effects';
import { copiesReexports, exportNames, lastOf, starIndexOf } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Exports, SandboxRequire } from './jest-types';
import type { Source } from './lazy-objects';
import { isOwnFile } from './needs';
import type { Sandbox } from './sandbox';
import { take } from './view';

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
  const isModule = barrel.facts.format === 'module';
  const isLoose = copiesReexports(barrel);
  const actual = createLazyObject(sandbox, names, (name) => {
    const named = barrel.namedExports.get(name);
    return {
      origin: ownOriginOf(barrel, name),
      isFixed: isModule && !isLoose && named !== 'local' && named?.access.via !== 'namespace',
      open() {
        const current = sandbox.registry();
        const hops = sandbox.findChains(edge, [name], importer, current)?.get(name);
        const read = hops && sandbox.bypass.actualReader(edge, hops, current);
        if (read) return { read, isCopy: !!hops[0]?.isCopy };
        const real = call.run(edge.request.source) as Exports;
        return { read: () => real[name], isCopy: false };
      },
    };
  });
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
  const valueOf = (name: string): unknown => {
    const hops = sandbox.findChains(edge, [name], importer, sandbox.registry())?.get(name);
    const steps =
      hops && !hops.some((hop) => sandbox.mocked.has(hop.edge.target)) && sandbox.planner.steps(edge, [hops]);
    const last = hops && Array.isArray(steps) && steps.length === 1 ? lastOf(hops) : undefined;
    return last && resolvesToItself(importer, last.edge.target)
      ? take(mockOf(last.edge.target, last.edge.target.path), last.access)
      : (mockOf(edge.target, edge.request.source) as Exports)[name];
  };
  const automock = createLazyObject(sandbox, names, (name) => ({
    open: () => ({ read: () => valueOf(name), isCopy: true }),
  }));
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

function createLazyObject(sandbox: Sandbox, names: string[], sourceOf: (name: string) => Source): Exports {
  const object = new sandbox.global.Object() as Exports;
  const registry = sandbox.registry();
  for (const name of names) sandbox.lazyObjects.define(object, name, sourceOf(name), registry);
  return object;
}

/** The module behind a barrel that declares a name. It stops at a package, where tracing each name would read each file. */
function ownOriginOf(barrel: Module, wanted: string): Module | undefined {
  const seen = new Set<Module>();
  let [module, name]: [Module | undefined, string | undefined] = [barrel, wanted];
  while (module && name !== undefined && isOwnFile(module) && !seen.has(module)) {
    seen.add(module);
    const named = module.namedExports.get(name);
    if (named === 'local') return module === barrel ? undefined : module;
    if (named) [module, name] = [module.edgeAt(named.from).target, accessedName(named.access)];
    else module = starIndexOf(module).declarers.get(name)?.[0];
  }
  return undefined;
}
