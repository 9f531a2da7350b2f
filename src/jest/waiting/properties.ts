// Looking at what a test can see, without running any of its code. A getter of the user's may count its calls, or load a
// module, which would have us look again:
//
//     Object.defineProperty(globalThis, 'app', { get: () => require('./app') });
import { isObject } from './objects';

/** One property on the way to a global that a module reads: `location`, then `href`. */
export interface PathProperty {
  holder: object;
  key: string;
  /** Undefined where there is no such property. */
  descriptor?: PropertyDescriptor;
  isInherited: boolean;
}

export function findProperty(holder: object, key: string): PathProperty {
  for (let owner: object | null = holder; owner; owner = Object.getPrototypeOf(owner) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return { holder, key, descriptor, isInherited: owner !== holder };
  }
  return { holder, key, isInherited: false };
}

/**
 * The user's functions are made in the sandbox, or are spies. The environment's, such as the getter of jsdom's `navigator`,
 * are made where ours are.
 */
export function hasUserGetter({ get }: PropertyDescriptor = {}): boolean {
  return !!get && (!(get instanceof Function) || Object.hasOwn(get, 'mock'));
}

/** A property's value, or undefined where only a getter of the user's could tell. */
export function readWithoutUserCode(holder: unknown, key: string): unknown {
  const descriptor = isObject(holder) ? findProperty(holder, key).descriptor : undefined;
  if (!descriptor?.get) return descriptor?.value;
  try {
    return hasUserGetter(descriptor) ? undefined : descriptor.get.call(holder);
  } catch {
    return undefined; // `localStorage` throws where the page has no origin. So will the module, if it ever runs.
  }
}
