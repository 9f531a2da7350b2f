import { addTo } from '../files/remember';
import type { Edge, Module } from '../graph/module';
import type { Instance, Registries } from './host';
import type { Exports } from './objects';

/** One of the host's module registries. It outlives `resetModules` and `isolateModules` for as long as a module waits in it. */
export class Registry {
  /** The future `exports` of modules that are exported as namespaces, with what clears each for its module to run. */
  readonly namespaces = new Map<Module, { exports: Exports; clear(): void; forward(): void }>();
  readonly views = new Map<Edge, Exports>();
  private readonly listeners = new Map<string, (() => void)[]>();

  /** `onRetire` is told just before the host empties the maps. From then on this registry has copies of them. */
  constructor(
    public maps: Registries,
    onRetire: (before: Registries) => void,
  ) {
    const { modules, mocks, outerMocks = [] } = maps;
    for (const map of [modules, mocks]) {
      map.clear = (): void => {
        this.maps = { modules: new Map(modules), mocks: new Map([...outerMocks, ...mocks]) };
        for (const one of [modules, mocks]) Reflect.deleteProperty(one, 'clear');
        onRetire(maps);
        map.clear();
      };
    }
  }

  /** The module, once it has begun to run. */
  get({ path }: Module): Instance | undefined {
    return this.maps.modules.get(path);
  }

  isRunning(module: Module): boolean {
    return this.get(module)?.loaded === false;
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
