import { remember } from '../files/remember';
import type { Host } from './host';
import { isObject } from './objects';
import type { Moment, World } from './world';

/** One property on the way to a global that a module reads: `location`, then `href`. */
interface PathProperty {
  holder: object;
  key: string;
  /** Undefined where there is no such property. */
  descriptor?: PropertyDescriptor;
  isInherited: boolean;
}

/** Makes a module that reads globals as it loads see them as they were at its turn, where that can be done. */
export class Globals {
  private readonly known = new WeakMap<Moment, Map<string, boolean>>();

  constructor(
    private readonly host: Host,
    private readonly world: World,
  ) {}

  /**
   * Has the world follow each path, such as `location.href`, from now on. False if one leads to state that cannot be put
   * back, so that its reader must load now.
   */
  follow(paths: Iterable<string>, moment: Moment): boolean {
    const known = remember(this.known, moment, () => new Map<string, boolean>());
    for (const path of paths) if (!remember(known, path, () => this.followOne(path))) return false;
    return true;
  }

  /** Text that differs where a branch on the global could go another way. */
  describe(path: string): string {
    const { descriptor } = this.stepsTo(path).at(-1) ?? {};
    const value: unknown = descriptor?.get ?? descriptor?.value;
    return isObject(value) ? typeof value : String(value);
  }

  private followOne(path: string): boolean {
    const steps = this.stepsTo(path);
    if (steps.some((step) => this.hasHiddenState(step))) return false;
    for (const { holder, key } of steps) this.world.watch(holder, key);
    return true;
  }

  private hasHiddenState({ holder, descriptor, isInherited }: PathProperty): boolean {
    const { host } = this;
    // A test changes what `getFlag('beta')` returns without touching any property.
    if (host.isMockFunction(descriptor?.value) || host.isMockFunction(descriptor?.get)) return true;
    if (holder === host.global || typeof holder === 'function' || Array.isArray(holder)) return false;
    // `location.href` and `localStorage.getItem('theme')` come from inside their objects.
    return !!descriptor?.set || (isInherited && typeof descriptor?.value === 'function');
  }

  private stepsTo(path: string): PathProperty[] {
    const keys = path.split('.');
    // The world has all of `process.env` already.
    if (keys[0] === 'process' && keys[1] === 'env') return [];
    const steps: PathProperty[] = [];
    let holder: unknown = this.host.global;
    for (const [index, key] of keys.entries()) {
      if (!isObject(holder)) break;
      const step = findProperty(holder, key);
      steps.push(step);
      if (index === keys.length - 1 || this.hasHiddenState(step)) break;
      try {
        holder = holder[key];
      } catch {
        break; // `localStorage` throws where the page has no origin. So will the module, if it ever runs.
      }
    }
    return steps;
  }
}

function findProperty(holder: object, key: string): PathProperty {
  for (let owner: object | null = holder; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return { holder, key, descriptor, isInherited: owner !== holder };
  }
  return { holder, key, isInherited: false };
}
