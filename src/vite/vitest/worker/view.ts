import type { NameSource } from '../protocol';
import type { Exports } from './adapter';
import type { RunningSpreadMock } from './spread-mock';

/**
 * The object that an importer gets in place of a barrel's exports. `loaded` has, by file, the exports of each module
 * that has finished loading. `mocks` are those of the barrels on the way.
 */
export function createView(
  names: NameSource[],
  origins: Exports[],
  loaded: Map<string, Exports>,
  mocks: RunningSpreadMock[],
): Exports {
  const view: Exports = Object.create(null);
  for (const { name, load, member, barrels, isCopy } of names) {
    const origin = origins[load] as Exports;
    const readOrigin = (): unknown => (member === undefined ? origin : readExport(origin, member));
    // A spread mock copies each value once, so `export let count` is not live through `{ ...original }`.
    const isCopied = isCopy || barrels.some(([file]) => mocks.some(({ barrel }) => barrel === file));
    const copy = isCopied ? readOrigin() : undefined;
    const get = (): unknown => {
      // `import * as lib from './lib'; vi.spyOn(lib, 'add')` changes the barrel's own object, which may load at any time.
      for (const [file, nameThere] of barrels) {
        const mock = mocks.find((one) => one.barrel === file);
        const replaced = mock?.keys.includes(nameThere) ? mock.replaced : undefined;
        const barrel = mock ? (mock.whole ?? replaced) : loaded.get(file);
        if (barrel) return barrel[nameThere];
      }
      return isCopied ? copy : readOrigin();
    };
    Object.defineProperty(view, name, { enumerable: true, get });
  }
  return view;
}

/** A mock throws when it is asked for a name that its factory left out. Through a barrel, that name is undefined. */
function readExport(origin: Exports, name: string): unknown {
  try {
    return origin[name];
  } catch {
    return undefined;
  }
}
