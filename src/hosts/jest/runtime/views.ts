import type { Use } from '../../../facts/facts';
import { isDeclaredPure } from '../../../graph/effects';
import { hasModuleFlag, lastOf, starIndexOf } from '../../../graph/export-map';
import { moduleAt, type Edge, type Module } from '../../../graph/module';
import { Placeholder, type Copies, type Reader } from './copies';
import { isObject, type Exports } from './internals';
import type { LoadOrder } from './load-order';
import type { MockTable } from './mock-table';
import type { Registry } from './registry';
import { take, type Shortcuts } from './shortcut';
import type { World } from './world';

export interface ViewContext {
  registry: Registry;
  order: LoadOrder;
  world: World;
  mocks: MockTable;
  copies: Copies;
  shortcuts: Shortcuts;
  /** The sandbox's `Object.prototype`. */
  prototype: object;
  /** The exports of an edge's target, which is loaded if need be. */
  exportsOf(edge: Edge): unknown;
}

/** One `require` of a module that waits. */
interface Wanted {
  edge: Edge;
  use: Use;
  /** Every key of the module, where the importer lists them. */
  names?: string[];
  /** Whether the importer's own code is running, which is when it copies. */
  isCopying(): boolean;
}

/**
 * What a `require` returns in place of a module that waits: an object with a getter for each name that the importer
 * reads. The importer does nothing else with it, so no code can tell it from the module.
 */
export function createView(context: ViewContext, { edge, use, names = [], isCopying }: Wanted): Exports {
  const { registry, prototype } = context;
  const module = edge.target;
  const view = Object.create(prototype) as Exports;
  let held: Exports | undefined;
  const hold = (): Exports => {
    const exports = context.exportsOf(edge);
    if (use.callsMethods && !held && isObject(exports)) Object.setPrototypeOf(view, exports);
    return (held ??= throughInterop(exports, use));
  };
  if (use.isSnapshot && !registry.get(module)) registry.onceLoaded(module, hold);

  const define = (name: string, enumerable: boolean): void => {
    let shortcut: Reader | undefined;
    const read = (): unknown => {
      if (held) return held[name];
      const isWhole = name === 'default' && !hasModuleFlag(module);
      if (!isWhole) shortcut ??= findShortcut(context, edge, name, () => (shortcut = undefined));
      return shortcut ? shortcut() : hold()[name];
    };
    const isCopied = use.star === 'copy' ? !use.names.includes(name) : use.copied?.includes(name);
    const get = isCopied ? () => (isCopying() ? new Placeholder(read, !module.isInstalled) : read()) : read;
    Object.defineProperty(view, name, { get, enumerable });
  };
  // An interop helper hands on what has this flag, and `throughInterop` does its work once the real flag is known.
  if (use.interop) Object.defineProperty(view, '__esModule', { value: true });
  for (const name of names) define(name, true);
  for (const name of [...use.names, ...(use.copied ?? [])]) if (!Object.hasOwn(view, name)) define(name, !use.star);
  return view;
}

function throughInterop(
  exports: unknown,
  { interop, isSnapshot, names, copied = [], unwrapped = [], star }: Use,
): Exports {
  if (!interop || (exports as Exports | undefined)?.__esModule) return exports as Exports;
  const members = interop === 'namespace' && isObject(exports) ? exports : {};
  const presented = Object.create(null) as Exports;
  for (const name of unwrapped) Object.defineProperty(presented, name, { get: () => (exports as Exports)[name] });
  for (const name of [...names, ...copied, ...(star ? Object.keys(members) : [])]) {
    const descriptor = name === 'default' ? undefined : Object.getOwnPropertyDescriptor(members, name);
    if (!descriptor || name in presented) continue;
    Object.defineProperty(presented, name, isSnapshot && !descriptor.get ? descriptor : { get: () => members[name] });
  }
  presented.default = exports;
  return presented;
}

/** A reader that goes past barrels which have not run. `onClose` is told when one of them runs after all. */
function findShortcut(context: ViewContext, edge: Edge, name: string, onClose: () => void): Reader | undefined {
  const { registry, order, world, shortcuts } = context;
  const barrel = edge.target;
  if (registry.get(barrel) || !shortcuts.isPassable(barrel)) return undefined;
  const all = shortcuts.find(barrel, name);
  return world.at(order.turnOf(barrel)?.moment, () => {
    const end = all.findIndex(({ edge: { from } }) => registry.get(from));
    const hops = end < 0 ? all : all.slice(0, end);
    const isMocked = ({ edge: next }: (typeof hops)[number]): boolean =>
      !!context.mocks.of(next.target) || hasOtherNames(context, next.from);
    if (hops.length === 0 || hops.some(isMocked)) return undefined;
    for (const { edge: next } of hops) {
      if (isDeclaredPure(next.from)) order.awaitAssembly(next.from);
      if (!next.isInner) order.noteRoot(next);
    }
    const { edge: last, access } = lastOf(hops);
    const exports = context.exportsOf(last);
    for (const { edge: next } of hops) registry.onceLoaded(next.from, onClose);
    if (!hops.some(({ isCopy }) => isCopy)) return () => take(exports, access);
    const copy = take(exports, access);
    return () => copy;
  });
}

/** Whether a mock or a cycle may give a barrel's stars other names than its source says. */
export function hasOtherNames({ mocks, order }: Pick<ViewContext, 'mocks' | 'order'>, barrel: Module): boolean {
  if (barrel.facts.stars.length === 0 || (mocks.isEmpty && order.partial.size === 0)) return false;
  const { reachedBy } = starIndexOf(barrel);
  if (order.partial.has(barrel) || [...order.partial].some((other) => reachedBy.has(other))) return true;
  return [...mocks.paths].some((file) => reachedBy.has(moduleAt(barrel.project, file)));
}

/**
 * For `export * as a`, which others can compare and spy on: the module's own future `exports`, with a getter for each
 * name. The first read removes the getters, and the module runs into the same object.
 */
export function createNamespace(context: ViewContext, edge: Edge, names: string[], isLoose: boolean): Exports {
  const known = context.registry.namespaces.get(edge.target);
  if (known) return known.exports;
  const exports = Object.create(context.prototype) as Exports;
  const real = (): Exports => context.exportsOf(edge) as Exports;
  const clear = (): void => [...names, '__esModule'].forEach((name) => Reflect.deleteProperty(exports, name));
  const forward = (): void => {
    Reflect.defineProperty(exports, '__esModule', { value: true, enumerable: isLoose, configurable: true });
    for (const name of names) {
      const [get, set] = [() => real()[name], (value: unknown) => void (real()[name] = value)];
      Reflect.defineProperty(exports, name, { get, set, enumerable: true, configurable: true });
    }
  };
  forward();
  context.registry.namespaces.set(edge.target, { exports, clear, forward });
  return exports;
}
