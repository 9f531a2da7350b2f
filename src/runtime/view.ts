import type { Access } from '../facts/facts';
import { lastOf, nameTakenBy, type Hop } from '../graph/export-map';
import { isObject, type Exports, type Instance } from './jest-types';
import type { Registry } from './registry';

export type Reader = () => unknown;

/** What a barrel takes from a module's exports, with Babel's interop. */
export function take(exports: unknown, access: Access): unknown {
  const isModule = isObject(exports) && !!exports.__esModule;
  switch (access.via) {
    case 'member':
      return (exports as Exports)[access.name];
    case 'default':
      return isModule ? exports.default : exports;
    case 'namespace':
      return isModule ? exports : toNamespace(exports);
    case 'module':
      return exports;
  }
}

function toNamespace(exports: unknown): Exports {
  const namespace = Object.create(null) as Exports;
  namespace.default = exports;
  for (const key of isObject(exports) ? Object.keys(exports) : []) {
    const descriptor = Object.getOwnPropertyDescriptor(exports, key);
    if (key === 'default' || !descriptor) continue;
    if (descriptor.get || descriptor.set) Object.defineProperty(namespace, key, descriptor);
    else namespace[key] = descriptor.value;
  }
  return namespace;
}

/** Reads the value at the end of `hops` as their barrels would give it: live through getters, fixed by a copy. */
export function createReader(hops: Hop[], registry: Registry, watchesFirst = true): Reader {
  const { edge, access } = lastOf(hops);
  const findOrigin = registry.follow(edge.target);
  let origin = findOrigin();
  let read: Reader = () => {
    if (!(origin ??= findOrigin())) registry.demand(edge);
    origin ??= findOrigin();
    return origin && take(origin.exports, access);
  };
  if (isLeftOutByStar(lastOf(hops), origin, registry)) read = () => undefined;
  const spy = isObject(origin?.exports)
    ? registry.spied.get(origin.exports)?.get(nameTakenBy(lastOf(hops)))
    : undefined;
  // A barrel that copies would have done so before the spy came.
  if (spy?.barrels.has((hops[0] as Hop).edge.from) && hops.some(({ isCopy }) => isCopy)) {
    read = () => spy.value;
  }
  const isSettled = (): boolean => !!origin && origin.loaded !== false;
  for (const hop of hops.toReversed()) {
    if (hop.isCopy) read = copyOnce(hop, read, isSettled, registry);
    const isWritable = hop.isCopy || hop.edge.from.facts.format === 'commonjs';
    if (isWritable && (watchesFirst || hop !== hops[0])) read = preferBarrel(hop, read, registry);
  }
  return read;
}

/** A star passes on only the keys that a mock listed when it was made, and so nothing of a proxy or a prototype. */
function isLeftOutByStar({ edge, name }: Hop, origin: Instance | undefined, { mocked }: Registry): boolean {
  if (!origin || !mocked.hasFactory(edge.target) || !isObject(origin.exports)) return false;
  const isStar = edge.from.facts.format === 'module' && !edge.from.namedExports.has(name);
  return isStar && origin.loaded !== false && !Object.prototype.propertyIsEnumerable.call(origin.exports, name);
}

function copyOnce({ edge, name }: Hop, read: Reader, isSettled: () => boolean, registry: Registry): Reader {
  const copies = registry.copies.get(edge.from) ?? new Map<string, unknown>();
  registry.copies.set(edge.from, copies);
  const readCopy = (): unknown => {
    if (copies.has(name)) return copies.get(name);
    const value = read();
    if (isSettled()) copies.set(name, value);
    return value;
  };
  if (isSettled()) readCopy();
  return readCopy;
}

/** A test may load the real barrel later and spy on it. From then on it has the say. */
function preferBarrel({ edge, name }: Hop, read: Reader, registry: Registry): Reader {
  const findBarrel = registry.follow(edge.from);
  let barrel: Instance | undefined;
  return () => {
    barrel ??= findBarrel();
    return barrel && barrel.loaded !== false ? (barrel.exports as Exports)[name] : read();
  };
}

/** All views share one prototype, as making a new one for each `require` is slow. */
class View {
  readonly #loadBarrel: () => unknown;

  constructor(loadBarrel: () => unknown) {
    this.#loadBarrel = loadBarrel;
  }

  static {
    const get = (target: object, key: string | symbol, view: object): unknown =>
      typeof key === 'string' && !(key in target) && #loadBarrel in view
        ? (view.#loadBarrel() as Exports)[key]
        : Reflect.get(target, key);
    Object.setPrototypeOf(this.prototype, new Proxy({}, { get }));
  }
}

/**
 * What a rewritten `require` returns. A function that is called as its method may ask `this` for a name that the
 * importer does not use, and `loadBarrel` serves that.
 */
export function createView(readers: Map<string, Reader>, isModule: boolean, loadBarrel: () => unknown): Exports {
  const view = new View(loadBarrel) as unknown as Exports;
  Object.defineProperty(view, '__esModule', { value: isModule || undefined, configurable: true });
  for (const [name, get] of readers) Object.defineProperty(view, name, { get, enumerable: true });
  return view;
}
