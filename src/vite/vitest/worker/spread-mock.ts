import type { SpreadMock } from '../protocol';
import type { Exports } from './adapter';

type ImportOriginal = () => Promise<Exports>;

/**
 * A test file's mock of a barrel that replaces some names and spreads the rest, as the compiled file has left it on the
 * mocker. Vitest calls its factory only when a module wants the whole barrel. Until then we run the factory ourselves,
 * with only the names that it reads, and importers take every name that it does not replace from its origin.
 */
export interface RunningSpreadMock extends SpreadMock {
  /** The user's factory. `getOriginal` is called in place of `importOriginal`, and is given that call. */
  createFactory(getOriginal: (load: ImportOriginal) => unknown): (importOriginal?: ImportOriginal) => Promise<Exports>;
  /** Vitest has called for the whole mock. */
  isWanted?: true;
  /** Set once we have run the factory, which must not run twice. Vitest's call then comes here. */
  complete?(importOriginal: ImportOriginal): Promise<Exports>;
  running?: Promise<Exports>;
  /** What our run of the factory returned, and the whole mock if that has been made from it. */
  replaced?: Exports;
  whole?: Exports;
}

/** Runs the factory with a stand-in for the original barrel, unless it has run. */
export async function runFactory(mock: RunningSpreadMock, original: Exports): Promise<void> {
  mock.running ??= mock.createFactory(() => original)();
  const { running } = mock;
  mock.complete = async (importOriginal) => {
    const whole = { ...(await importOriginal()) };
    const descriptors = Object.getOwnPropertyDescriptors(await running);
    for (const key of mock.keys) Object.defineProperty(whole, key, descriptors[key] as PropertyDescriptor);
    mock.whole = whole;
    return whole;
  };
  mock.replaced = await running;
}
