import { fs, path } from '../../core/files/builtins';
import { remember } from '../../core/files/remember';
import { hasManualMock, manualMockPathOf } from '../../core/graph/manual-mock';
import type { Module } from '../../core/graph/module';
import type { Cell } from '../waiting/world';
import { intercept } from './intercept';
import type { Internals } from './internals';

interface Mock {
  /** Its key in `Registries.mocks`. */
  id: string;
  /** A factory or a file in `__mocks__` makes it, and may do anything. Otherwise it is an automock. */
  isWritten: boolean;
  /** The factory or the file mentions `requireActual`, and so may load the real module into the same registry. */
  loadsActual: boolean;
}

/** A copy of Jest's tables of mocks at one time, with what we derive from them. */
interface Tables {
  /** From a module's id to whether it is mocked, and to its factory. */
  explicit: Map<string, boolean>;
  factories: Map<string, unknown>;
  /** From each path or name in the id of a mocked module to that id. */
  ids: Map<string, string>;
  /** What `of` has answered. */
  mocks: Map<Module, Mock>;
}

/**
 * Splits one of Jest's module ids, which joins a kind, the module's path or name, the path of its manual mock, and the
 * export conditions as JSON: `user:/app/kit/index.js:/app/__mocks__/kit.js:{…}`. On Windows it joins them with `;`.
 */
const SEPARATOR = path.delimiter === ':' ? /^(?:user|node):|:(?=[/{]|$)/ : /;/;

/** Which modules the test file has mocked, as Jest's own tables say, whoever made the call. */
export class MockTable implements Cell<Tables> {
  /** From each factory of our making to the test's own. */
  readonly originals = new WeakMap<object, unknown>();
  /** Dropped whenever Jest writes to a table, and copied anew when next needed. */
  private tables?: Tables;

  constructor(private readonly internals: Pick<Internals, 'explicitMocks' | 'factories'>) {
    for (const table of [internals.explicitMocks, internals.factories]) {
      for (const name of ['set', 'clear']) {
        intercept(table, name, (original, ...args) => {
          this.tables = undefined;
          return original(...args);
        });
      }
    }
  }

  get isEmpty(): boolean {
    return this.read().ids.size === 0;
  }

  get paths(): Iterable<string> {
    return this.read().ids.keys();
  }

  /** Undefined unless the module is mocked. */
  of(module: Module): Mock | undefined {
    const { ids, mocks, factories } = this.read();
    if (ids.size === 0) return undefined;
    const id =
      ids.get(module.path) ?? (module.kind === 'external' ? ids.get(module.path.slice('node:'.length)) : undefined);
    if (id === undefined) return undefined;
    return remember(mocks, module, () => {
      const factory = factories.get(id) as object | undefined;
      const code = factory ? String(this.originals.get(factory) ?? factory) : manualMockOf(module, id);
      return { id, isWritten: code !== undefined, loadsActual: /requireActual/.test(code ?? '') };
    });
  }

  read(): Tables {
    if (this.tables) return this.tables;
    const [explicit, factories] = [new Map(this.internals.explicitMocks), new Map(this.internals.factories)];
    const ids = new Map<string, string>();
    for (const [id, isMocked] of explicit) {
      for (const piece of isMocked ? id.split(SEPARATOR) : []) if (piece && piece[0] !== '{') ids.set(piece, id);
    }
    this.tables = { explicit, factories, ids, mocks: new Map() };
    return this.tables;
  }

  write(tables: Tables): void {
    refill(this.internals.explicitMocks, tables.explicit);
    refill(this.internals.factories, tables.factories);
    this.tables = tables;
  }
}

function refill<T>(table: Map<string, T>, contents: Map<string, T>): void {
  table.clear();
  for (const [key, value] of contents) table.set(key, value);
}

/** The text of the file in `__mocks__` that stands for a module, if there is one. One that the id names is not read: ''. */
function manualMockOf(module: Module, id: string): string | undefined {
  if (id.includes(`${path.sep}__mocks__${path.sep}`)) return '';
  if (module.kind !== 'file' || !hasManualMock(module)) return undefined;
  return fs.readFileSync(manualMockPathOf(module), 'utf8');
}
