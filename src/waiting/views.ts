import type { Use } from '../facts/facts';
import { isDeclaredPure } from '../graph/effects';
import { hasModuleFlag, lastOf, starIndexOf, type Hop } from '../graph/export-map';
import { moduleAt, type Edge, type Module } from '../graph/module';
import type { Accounts } from './accounts';
import { Placeholder, type Copies, type Reader } from './copies';
import type { Mocks } from './host';
import type { LoadOrder } from './load-order';
import { isObject, type Exports } from './objects';
import type { Registry } from './registry';
import { take, type Shortcuts } from './shortcut';
import type { Moment, World } from './world';

/** All that belongs to one registry, with what the registries of a test file share. */
export interface Context {
  registry: Registry;
  order: LoadOrder;
  world: World;
  mocks: Mocks;
  copies: Copies;
  shortcuts: Shortcuts;
  accounts: Accounts;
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
  keys?: string[];
  /** Whether the importer's own code is running, which is when it copies. */
  isCopying(): boolean;
}

/**
 * What a `require` returns in place of a module that waits: an object with a getter for each name that the importer
 * reads. The importer does nothing else with it, so no code can tell it from the module.
 */
export function createView(context: Context, { edge, use, keys = [], isCopying }: Wanted): Exports {
  const { registry, prototype } = context;
  const module = edge.target;
  const view = Object.create(prototype) as Exports;
  let held: Exports | undefined;
  const hold = (exports: unknown): Exports => {
    if (use.callsMethods && !held && isObject(exports)) Object.setPrototypeOf(view, exports);
    held ??= throughInterop(exports, use);
    return held;
  };
  if (use.isSnapshot && !registry.get(module)) registry.onceLoaded(module, () => hold(context.exportsOf(edge)));

  const define = (name: string, enumerable: boolean): void => {
    let shortcut: Shortcut | undefined;
    let readOrigin: Reader | undefined;
    const read = (): unknown => {
      if (held) return held[name];
      if (shortcut?.isClosed) readOrigin = undefined;
      if (readOrigin) return readOrigin();
      shortcut = findShortcut(context, edge, name);
      if (!shortcut) return hold(context.exportsOf(edge))[name];
      if (use.callsMethods) Object.setPrototypeOf(view, otherNamesOf(context, edge));
      readOrigin = takeShortcut(context, shortcut);
      return readOrigin();
    };
    const isCopied = use.star === 'copy' ? !use.names.includes(name) : use.copied?.includes(name);
    const get = isCopied ? () => (isCopying() ? new Placeholder(read, !module.isInstalled) : read()) : read;
    Object.defineProperty(view, name, { get, enumerable });
  };
  // An interop helper hands on what has this flag, and `throughInterop` does its work once the real flag is known.
  if (use.interop) Object.defineProperty(view, '__esModule', { value: true });
  for (const name of keys) define(name, true);
  for (const name of [...use.names, ...(use.copied ?? [])]) if (!Object.hasOwn(view, name)) define(name, !use.star);
  return view;
}

/** In `markup.html(text)` the view is `this`, so `this.escape` must find a name that the importer never reads. */
function otherNamesOf(context: Context, edge: Edge): object {
  const real = (): object => context.exportsOf(edge) as object;
  return new Proxy({}, { get: (_, key) => Reflect.get(real(), key), has: (_, key) => key in real() });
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

/** The way to a name past barrels which have not run. */
interface Shortcut {
  hops: Hop[];
  /** The turn of the first barrel. */
  moment?: Moment;
  /** One of the barrels has run after all. A test can change what that exports, so reads go through it again. */
  isClosed: boolean;
}

function findShortcut(context: Context, edge: Edge, name: string): Shortcut | undefined {
  const { registry, order, world, shortcuts, accounts } = context;
  const barrel = edge.target;
  if (registry.get(barrel)) return undefined;
  return accounts.book('own', () => {
    const isWhole = name === 'default' && !hasModuleFlag(barrel);
    if (isWhole || !shortcuts.isPassable(barrel)) return undefined;
    const all = shortcuts.find(barrel, name);
    const end = all.findIndex((hop) => registry.get(hop.edge.from));
    const hops = end < 0 ? all : all.slice(0, end);
    const isMocked = (hop: Hop): boolean =>
      !!context.mocks.of(hop.edge.target) || hasOtherNames(context, hop.edge.from);
    const moment = order.turnOf(barrel)?.moment;
    return hops.length === 0 || world.at(moment, () => hops.some(isMocked))
      ? undefined
      : { hops, moment, isClosed: false };
  });
}

/** Loads the origin, and returns what reads the name from it. */
function takeShortcut(context: Context, shortcut: Shortcut): Reader {
  const { registry, order, world } = context;
  const { hops, moment } = shortcut;
  const { edge: last, access } = lastOf(hops);
  const wayBack = world.goTo(moment);
  try {
    for (const { edge } of hops) {
      if (isDeclaredPure(edge.from)) order.awaitAssembly(edge.from);
      if (!edge.isInner) order.noteRoot(edge);
    }
    const exports = context.exportsOf(last);
    for (const { edge } of hops) registry.onceLoaded(edge.from, () => void Object.assign(shortcut, { isClosed: true }));
    if (!hops.some(({ isCopy }) => isCopy)) return () => take(exports, access);
    const copy = take(exports, access);
    return () => copy;
  } finally {
    world.goBack(wayBack);
  }
}

/** Whether a mock or a cycle may give a barrel's stars other names than its source says. */
export function hasOtherNames({ mocks, order }: Pick<Context, 'mocks' | 'order'>, barrel: Module): boolean {
  if (barrel.facts.stars.length === 0 || (mocks.isEmpty && order.partial.size === 0)) return false;
  const { reachedBy } = starIndexOf(barrel);
  if (order.partial.has(barrel) || [...order.partial].some((other) => reachedBy.has(other))) return true;
  return [...mocks.paths].some((file) => reachedBy.has(moduleAt(barrel.project, file)));
}

/**
 * For `export * as a`, which others can compare and spy on: the module's own future `exports`, with a getter for each
 * name. The first read removes the getters, and the module runs into the same object.
 */
export function createNamespace(context: Context, edge: Edge, names: string[], isLoose: boolean): Exports {
  const known = context.registry.namespaces.get(edge.target);
  if (known) return known.exports;
  const exports = Object.create(context.prototype) as Exports;
  const real = (): Exports => context.exportsOf(edge) as Exports;
  const clear = (): void => [...names, '__esModule'].forEach((name) => Reflect.deleteProperty(exports, name));
  const forward = (): void => {
    Reflect.defineProperty(exports, '__esModule', { value: true, enumerable: isLoose, configurable: true });
    for (const name of names) {
      const get = (): unknown => real()[name];
      const set = (value: unknown): void => {
        real()[name] = value;
      };
      Reflect.defineProperty(exports, name, { get, set, enumerable: true, configurable: true });
    }
  };
  forward();
  context.registry.namespaces.set(edge.target, { exports, clear, forward });
  return exports;
}
