import { remember } from '../../core/files/remember';
import type { ModuleMocker } from '../runtime/internals';
import { isObject } from './objects';
import { findProperty, hasUserGetter, readWithoutUserCode, type PathProperty } from './properties';
import type { WorldState, World } from './world';

/** Makes a module that reads globals as it loads see them as they were at its turn, where that can be done. */
export class Globals {
  /** What `tryToWatch` has answered for each path, while the world was in one state. */
  private readonly known = new WeakMap<WorldState, Map<string, boolean>>();

  constructor(
    private readonly global: object,
    private readonly mocker: ModuleMocker,
    private readonly world: World,
  ) {}

  /**
   * Has the world watch each path, such as `navigator.language`, from now on. It stops and returns false at one that
   * cannot be put back, such as `location.href`. The module that reads it must then load now.
   */
  tryToWatch(paths: Iterable<string>, worldState: WorldState): boolean {
    const known = remember(this.known, worldState, () => new Map<string, boolean>());
    for (const path of paths) if (!remember(known, path, () => this.tryToWatchOne(path))) return false;
    return true;
  }

  /** A global's present value as text, for a key: a primitive as it is, an object or a getter by its type alone. */
  describe(path: string): string {
    const { descriptor } = this.propertiesOn(path).at(-1) ?? {};
    const value: unknown = descriptor?.get ?? descriptor?.value;
    return isObject(value) ? typeof value : String(value);
  }

  private tryToWatchOne(path: string): boolean {
    const properties = this.propertiesOn(path);
    if (properties.some((property) => this.hasHiddenState(property))) return false;
    for (const { holder, key } of properties) this.world.watch(holder, key);
    return true;
  }

  /** Whether what a property gives can change while its descriptor stays the same. */
  private hasHiddenState({ holder, descriptor, isInherited }: PathProperty): boolean {
    const { mocker } = this;
    if (hasUserGetter(descriptor)) return true;
    // A test changes what `getFlag('beta')` returns without touching any property.
    if (mocker.isMockFunction(descriptor?.value) || mocker.isMockFunction(descriptor?.get)) return true;
    if (holder === this.global || typeof holder === 'function' || Array.isArray(holder)) return false;
    // `location.href` and `localStorage.getItem('theme')` come from inside their objects.
    return !!descriptor?.set || (isInherited && typeof descriptor?.value === 'function');
  }

  /** The properties along a path, as far as they can be read. */
  private propertiesOn(path: string): PathProperty[] {
    const keys = path.split('.');
    // The world has all of `process.env` already.
    if (keys[0] === 'process' && keys[1] === 'env') return [];
    const properties: PathProperty[] = [];
    let holder: unknown = this.global;
    for (const [index, key] of keys.entries()) {
      if (!isObject(holder)) break;
      const property = findProperty(holder, key);
      properties.push(property);
      if (index === keys.length - 1 || this.hasHiddenState(property)) break;
      holder = readWithoutUserCode(holder, key);
    }
    return properties;
  }
}
