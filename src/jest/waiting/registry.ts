import { addTo } from '../../core/files/remember';
import type { Edge, Module } from '../../core/graph/module';
import type { Exports } from './objects';

/** A module in Jest's registry. */
export interface Instance {
  exports: unknown;
  /** False while the module is running. */
  loaded?: boolean;
}

/** The modules and the mocks that `require` sees. */
export interface Registries {
  modules: Map<string, Instance>;
  mocks: Map<string, unknown>;
  /** Inside `jest.isolateModules`: the mocks that were made outside it, which `require` still finds. */
  outerMocks?: Map<string, unknown>;
}

/** The object that `export * as` has handed out for a module that waits. See `createNamespace`. */
interface Namespace {
  exports: Exports;
  /** Empties the object, so that the module can run with it as its `exports`. */
  removeGetters(): void;
  /** Gives the object a getter for each name, which loads the module and reads from it. */
  addGetters(): void;
}

/** One of Jest's module registries. It outlives `resetModules` and `isolateModules` for as long as a module waits in it. */
export class Registry {
  readonly namespaces = new Map<Module, Namespace>();
  /** The views of requests that are made again at each use, as in `() => require('./lib').add`. */
  readonly inlineViews = new Map<Edge, Exports>();
  /** From a module's path to what is called when it has loaded. */
  private readonly listeners = new Map<string, (() => void)[]>();

  /**
   * Jest resets its registry by calling `clear` on the maps. Just before that, this registry takes copies of them,
   * into which the modules that wait here can still load, and calls `onReset`.
   */
  constructor(
    public maps: Registries,
    onReset: () => void,
  ) {
    const { modules, mocks, outerMocks = [] } = maps;
    for (const map of [modules, mocks]) {
      map.clear = (): void => {
        this.maps = { modules: new Map(modules), mocks: new Map([...outerMocks, ...mocks]) };
        for (const one of [modules, mocks]) Reflect.deleteProperty(one, 'clear');
        onReset();
        map.clear();
      };
    }
  }

  /** The module, once it has begun to run. */
  get({ path }: Module): Instance | undefined {
    return this.maps.modules.get(path);
  }

  hasMock(id: string): boolean {
    return this.maps.mocks.has(id) || !!this.maps.outerMocks?.has(id);
  }

  onceLoaded({ path }: Module, listener: () => void): void {
    addTo(this.listeners, path, listener);
  }

  noteLoaded(file: string): void {
    const listeners = this.listeners.get(file);
    if (!listeners) return;
    this.listeners.delete(file);
    for (const listener of listeners) listener();
  }
}
