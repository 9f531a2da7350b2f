import { remember } from '../../core/files/remember';
import type { Host } from '../waiting/host';
import type { Assignment } from '../waiting/objects';
import { valueCell } from '../waiting/world';
import { countsHelpers } from './coverage';
import type { Internals, JestRuntime } from './internals';
import type { MockTable } from './mock-table';

/** One test file's runtime, as `waiting` sees it. Call it before any method of the runtime is replaced. */
export function createHost(
  runtime: JestRuntime,
  internals: Internals,
  mocks: MockTable,
  onBarrel: Host['onBarrel'],
): Host {
  const { config, environment, testPath } = internals;
  const { global, moduleMocker } = environment;
  const context = environment.getVmContext();
  /** What a torn-down environment lacks for running a module. */
  const revival: Assignment[] = [
    { holder: environment, key: 'global', value: global },
    { holder: environment, key: 'getVmContext', value: () => context },
  ];
  const withCountedHelpers = new Map<string, boolean>();
  return {
    testPath,
    hasSecondRun: !!config.barrelBoost?.fallback,
    global,
    mocks,
    // A late module gets the mock tables of its turn, so that its `jest.fn(() => 42)` is reset if it would have been by now.
    cells: [mocks, ...[internals.automock, ...internals.mockFunctionTables].map((field) => valueCell(...field))],
    isNative: internals.isNative,
    countsHelpers: (file) => remember(withCountedHelpers, file, () => countsHelpers(internals, file)),
    isMockFunction: (value) => moduleMocker.isMockFunction(value),
    registries: internals.registries,
    assignmentsToEnter(registries) {
      // A module may be read after `resetModules`, outside the `isolateModules` of its import, or after the last test.
      const isElsewhere = internals.registries().modules !== registries.modules;
      const reopening = internals.reopening();
      const entering = isElsewhere ? internals.entering(registries) : [];
      return reopening.length > 0 ? [...entering, ...reopening, ...revival] : entering;
    },
    requireModule: runtime.requireModule.bind(runtime),
    requireModuleOrMock: (from, request) => runtime.requireModuleOrMock(from, request),
    onBarrel,
  };
}
