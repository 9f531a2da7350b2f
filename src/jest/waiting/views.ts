import type { Use } from '../../core/facts/facts';
import { isDeclaredPure } from '../../core/graph/declared';
import { hasModuleFlag, lastOf, starIndexOf, type Hop } from '../../core/graph/export-map';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import type { LoadContext } from './context';
import { PendingCopy, whenToTakeFrom, type Reader } from './copies';
import { isObject, type Exports } from './objects';
import { takeFrom } from './shortcut';
import type { WorldState } from './world';

/** One `require` of a module that waits. */
interface WaitingRequire {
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
export function createView(context: LoadContext, { edge, use, keys = [], isCopying }: WaitingRequire): Exports {
  const { registry, sandbox } = context;
  const module = edge.target;
  const view = Object.create(sandbox.objectPrototype) as Exports;
  /** What the importer would have had in place of this view, once the module has loaded. */
  let loaded: Exports | undefined;
  const adopt = (exports: unknown): Exports => {
    // In `markup.html(text)` the view is `this`, so it must inherit the names that the importer never reads.
    if (use.callsMethods && !loaded && isObject(exports)) Object.setPrototypeOf(view, exports);
    loaded ??= throughInterop(exports, use);
    return loaded;
  };
  // Babel's `import * as` copies the values of CommonJS, and must do so before a test can change them.
  if (use.isSnapshot && !registry.get(module)) registry.onceLoaded(module, () => adopt(context.loadExports(edge)));

  const define = (name: string, enumerable: boolean): void => {
    let shortcut: Shortcut | undefined;
    let readOrigin: Reader | undefined;
    const read = (): unknown => {
      if (loaded) return loaded[name];
      if (shortcut?.isClosed) readOrigin = undefined;
      if (readOrigin) return readOrigin();
      shortcut = findShortcut(context, edge, name);
      if (!shortcut) return adopt(context.loadExports(edge))[name];
      if (use.callsMethods) Object.setPrototypeOf(view, otherNamesOf(context, edge));
      readOrigin = takeShortcut(context, shortcut);
      return readOrigin();
    };
    const isCopied = use.star === 'copy' ? !use.names.includes(name) : use.copied?.includes(name);
    const get = isCopied ? () => (isCopying() ? new PendingCopy(read, whenToTakeFrom(module)) : read()) : read;
    Object.defineProperty(view, name, { get, enumerable });
  };
  // An interop helper hands on what has this flag, and `throughInterop` does its work once the real flag is known.
  if (use.interop) Object.defineProperty(view, '__esModule', { value: true });
  // Loose mode writes `exports.__esModule = true`, so the flag can be among the keys too.
  for (const name of keys) if (!Object.hasOwn(view, name)) define(name, true);
  for (const name of [...use.names, ...(use.copied ?? [])]) if (!Object.hasOwn(view, name)) define(name, !use.star);
  return view;
}

/** A prototype for a view whose barrel has not run. If a method reads `this.escape`, it loads the barrel to find that. */
function otherNamesOf(context: LoadContext, edge: Edge): object {
  const real = (): object => context.loadExports(edge) as object;
  return new Proxy({}, { get: (_, key) => Reflect.get(real(), key), has: (_, key) => key in real() });
}

/**
 * What the importer's interop helper would have made of a module. A view always claims `__esModule`, so that the helper
 * leaves it alone. If the module turns out to be plain CommonJS, the helper's work is done here:
 *
 * import db from './db';           // `default` is the module itself
 * import * as db from './db';      // the same, and each member beside it
 */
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
  /** The world of the first barrel's turn. */
  worldState?: WorldState;
  /** One of the barrels has run after all. A test can change what that exports, so reads go through it again. */
  isClosed: boolean;
}

/**
 * Undefined where the read must go through the barrel, because:
 * - the barrel has run already, or may not be passed (see BarrelShortcuts);
 * - the name is `default` of CommonJS, which is the barrel's whole object;
 * - no hop on the way to the name can be left out;
 * - a mock or a cycle may change what one of the hops gives.
 */
function findShortcut(context: LoadContext, edge: Edge, name: string): Shortcut | undefined {
  const { registry, order } = context;
  const { world, mocks, shortcuts, accounts } = context.sandbox;
  const barrel = edge.target;
  if (registry.get(barrel)) return undefined;
  return accounts.book('own', () => {
    const isWhole = name === 'default' && !hasModuleFlag(barrel);
    if (isWhole || !shortcuts.isPassable(barrel)) return undefined;
    const all = shortcuts.find(barrel, name);
    const end = all.findIndex((hop) => registry.get(hop.edge.from));
    const hops = end < 0 ? all : all.slice(0, end);
    const isMocked = (hop: Hop): boolean => !!mocks.of(hop.edge.target) || hasOtherNames(context, hop.edge.from);
    const worldState = order.turns.of(barrel)?.worldState;
    if (hops.length === 0 || world.at(worldState, () => hops.some(isMocked))) return undefined;
    return { hops, worldState, isClosed: false };
  });
}

/** Loads the origin, and returns what reads the name from it. */
function takeShortcut(context: LoadContext, shortcut: Shortcut): Reader {
  const { registry, order } = context;
  const { world } = context.sandbox;
  const { hops, worldState } = shortcut;
  const { edge: last, access } = lastOf(hops);
  const wayBack = world.goTo(worldState);
  try {
    for (const { edge } of hops) {
      if (isDeclaredPure(edge.from)) order.scheduleDefaultExport(edge.from);
      if (!edge.isInner) order.packageCycles.noteEntry(edge);
    }
    const exports = context.loadExports(last);
    const close = (): void => {
      shortcut.isClosed = true;
    };
    for (const { edge } of hops) registry.onceLoaded(edge.from, close);
    if (!hops.some(({ isCopy }) => isCopy)) return () => takeFrom(exports, access);
    const copy = takeFrom(exports, access);
    return () => copy;
  } finally {
    world.goBack(wayBack);
  }
}

/** Whether a mock or a cycle may give a barrel's stars other names than its source says. */
export function hasOtherNames({ sandbox: { mocks }, order }: LoadContext, barrel: Module): boolean {
  const { partialBarrels } = order.cycles;
  if (barrel.facts.stars.length === 0 || (mocks.isEmpty && partialBarrels.size === 0)) return false;
  const { reachedBy } = starIndexOf(barrel);
  if (partialBarrels.has(barrel) || [...partialBarrels].some((other) => reachedBy.has(other))) return true;
  return [...mocks.paths].some((file) => reachedBy.has(moduleAt(barrel.project, file)));
}

/**
 * For `export * as a`, which others can compare and spy on: the module's own future `exports`, with a getter for each
 * name. The first read removes the getters, and the module runs into the same object.
 */
export function createNamespace(context: LoadContext, edge: Edge, names: string[], isLoose: boolean): Exports {
  const known = context.registry.namespaces.get(edge.target);
  if (known) return known.exports;
  const exports = Object.create(context.sandbox.objectPrototype) as Exports;
  const real = (): Exports => context.loadExports(edge) as Exports;
  const removeGetters = (): void => [...names, '__esModule'].forEach((name) => Reflect.deleteProperty(exports, name));
  const addGetters = (): void => {
    Reflect.defineProperty(exports, '__esModule', { value: true, enumerable: isLoose, configurable: true });
    for (const name of names) {
      const get = (): unknown => real()[name];
      const set = (value: unknown): void => {
        real()[name] = value;
      };
      Reflect.defineProperty(exports, name, { get, set, enumerable: true, configurable: true });
    }
  };
  addGetters();
  context.registry.namespaces.set(edge.target, { exports, removeGetters, addGetters });
  return exports;
}
