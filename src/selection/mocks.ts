import { remember } from '../core/files/remember';
import { conductOf } from '../core/graph/conduct';
import { moduleAt, oncePerModule, type Module } from '../core/graph/module';
import { readsOf } from '../core/graph/reads';
import type { ImportGraph } from './import-graph';

/** What each test file may mock: by its own calls, those of the set-up files, and those of the test code that it imports. */
export class Mocks {
  private readonly testCode = new Map<Module, Module[]>();
  private readonly byTest = new Map<Module, Set<Module>>();
  /** The imported modules that have mock calls or other test code, each with the modules that may load it. */
  private readonly helpers: { helper: Module; loaders: Set<Module> }[];

  constructor(
    graph: ImportGraph,
    private readonly setups: Module[],
  ) {
    const isHelper = (module: Module): boolean =>
      !!(module.facts.mocks ?? module.facts.isTestCode) && graph.linksTo(module).length > 0;
    this.helpers = [...graph.modules]
      .filter(isHelper)
      .map((helper) => ({ helper, loaders: graph.loadersOf([helper]) }));
  }

  /** The modules that a test file may mock. */
  of(test: Module): Set<Module> {
    return remember(this.byTest, test, () => new Set(this.testCodeOf(test).flatMap(mockedBy)));
  }

  /** Whether a file's own calls mock the module at `path`. */
  isMadeBy(file: Module, path: string): boolean {
    return mockedBy(file).some((mock) => mock.path === path);
  }

  /**
   * Whether a module may use one of a test file's mocks as it loads. The test can see that, though it never reads the
   * module: `export const client = connect()` counts as a call of a mocked `connect`, or of `global.connect = jest.fn()`.
   */
  areUsedBy(module: Module, test: Module): boolean {
    for (const { path } of this.of(test)) if (touchedBy(module).has(path)) return true;
    const globals = globalNamesOf(module);
    return this.testCodeOf(test).some((code) => globals.some((name) => namesSetBy(code).has(name)));
  }

  private testCodeOf(test: Module): Module[] {
    return remember(this.testCode, test, () => {
      const starts = [test, ...this.setups];
      const helpers = this.helpers.filter(({ loaders }) => starts.some((start) => loaders.has(start)));
      return [...starts, ...helpers.map(({ helper }) => helper)];
    });
  }
}

/**
 * The names in the globals that a module reads as it loads: `navigator` and `language` for `window.navigator.language`.
 * Reads of `process.env` are left out.
 */
export const globalNamesOf = oncePerModule((module): string[] => {
  const paths = conductOf(module).globals.filter(([first, second]) => first !== 'process' || second !== 'env');
  return paths.flat().filter((name) => !/^(window|global|globalThis|self)$/.test(name));
});

/** The names of the properties that a file may replace: `window.fetch = …`, `{ fetch: … }`, `spyOn(window, 'fetch')`. */
const namesSetBy = oncePerModule(({ project, path }): Set<string> => {
  const matches = project.files.textOrEmpty(path).matchAll(/\b(\w+)\s*[=:](?![=>])|['"`](\w+)['"`]/g);
  return new Set(Array.from(matches, ([, assigned, quoted]) => assigned ?? quoted ?? ''));
});

const mockedBy = oncePerModule((module): Module[] =>
  (module.facts.mocks ?? []).flatMap(({ source }) =>
    source === undefined ? [] : [module.edgeTo(source, 'import').target],
  ),
);

/** The paths of the modules that a module may call or read as it loads. */
export const touchedBy = oncePerModule((module): Set<string> => {
  const ways = readsOf(module).flatMap(({ way }) => way);
  const eager = module.edges.filter(({ request }) => request.isEager);
  const called = conductOf(module).runs.flatMap((file) => moduleAt(module.project, file).edges);
  return new Set([...ways, ...eager, ...called].map(({ target }) => target.path));
});
