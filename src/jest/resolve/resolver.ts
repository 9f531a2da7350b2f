import { path } from '../../core/files/builtins';
import { crawl } from '../../core/files/crawl';
import { isInstalled, isRelative, realPathOf, toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import type { Snapshot } from '../../core/files/snapshot';
import { jestMajorVersion, requireFromJest } from './jest-packages';
import type { JestRules } from './rules';
import { agreeOn, asBuiltin, type RequestForm, type Resolution, type Resolver } from '../../core/resolve/resolver';
import { Search } from '../../core/resolve/search';

type Find = (request: string, directory: string) => string | undefined;

interface JestResolvePackage {
  default: { findNodeModule(request: string, options: object): string | null };
}

interface JestResolverMode {
  /** `import` statements run as native modules. */
  isNativeEsm: boolean;
  /** The answer is not checked at run time, so it must hold in an environment that a docblock picks as well. */
  forAnyEnvironment: boolean;
  /** From a name to its file in a `__mocks__` folder, where the running Jest has said. It saves a crawl of the project. */
  manualMocks?: [name: string, file: string][];
}

/** Whether Jest offers `module-sync` depends on its minor version, and on Node's. */
const OTHER_ENVIRONMENTS = [['node', 'module-sync'], ['browser']];

/** On a disk that ignores case, `./Button` finds button.js. Jest knows it by the name that the system gives back. */
const spelledAsOnDisk = (file: string): string => (/^(darwin|win32)$/.test(process.platform) ? realPathOf(file) : file);

export class JestResolver implements Resolver {
  readonly id: string;
  readonly isReproducible: boolean;
  private readonly mapper: [RegExp, string[]][];
  /** For each form, one search for each environment. */
  private readonly finders: Record<RequestForm, Find[]>;
  /** By folder, and then by request. Both forms share their answers under CommonJS. */
  private readonly answers = new Map<string, Map<string, Resolution>>();
  private manualMocks?: Map<string, string>;

  constructor(
    private readonly files: Snapshot,
    private readonly rules: JestRules,
    mode: JestResolverMode,
  ) {
    // From Jest 30 on, `require` has the `node` condition in a browser's environment too.
    const always = rules.conditions.includes('node') || jestMajorVersion(rules.rootDir) < 30 ? [] : ['node'];
    this.id = JSON.stringify([rules, mode, always, process.env.NODE_PATH]);
    this.manualMocks = mode.manualMocks && new Map(mode.manualMocks);
    this.isReproducible = !rules.resolver;
    this.mapper = rules.mapper.map(([pattern, targets]) => [new RegExp(pattern), targets]);
    const environments = mode.forAnyEnvironment ? [rules.conditions, ...OTHER_ENVIRONMENTS] : [rules.conditions];
    const findersFor = (...first: string[]): Find[] =>
      environments.map((conditions) => this.createFinder([...first, 'default', ...conditions]));
    const required = findersFor('require', ...always);
    this.finders = { require: required, import: mode.isNativeEsm ? findersFor('import') : required };
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const directory = path.dirname(importer);
    const search = (): Resolution => this.search(request, directory, form);
    if (this.finders[form] !== this.finders.require) return search();
    return remember(
      remember(this.answers, directory, () => new Map()),
      request,
      search,
    );
  }

  private search(request: string, directory: string, form: RequestForm): Resolution {
    // Jest serves this name itself, before any mapping. The file of that name throws as it loads.
    if (request === '@jest/globals') return { kind: 'external', id: request };
    const mapped = this.map(request);
    const builtin = asBuiltin(mapped?.[0] ?? request);
    if (builtin) return builtin;
    const manualMock = isRelative(request) ? undefined : this.manualMockNamed(request);
    if (manualMock) return { kind: 'external', id: manualMock };

    const findFirst = (find: Find): string | undefined => {
      for (const candidate of mapped ?? [request]) {
        const found = find(candidate, directory);
        if (found) return spelledAsOnDisk(found);
      }
      return undefined;
    };
    return agreeOn(this.finders[form].map(findFirst));
  }

  /** The targets of the first `moduleNameMapper` entry that matches. */
  private map(request: string): string[] | undefined {
    for (const [pattern, targets] of this.mapper) {
      const match = pattern.exec(request);
      if (match) return targets.map((target) => target.replace(/\$(\d+)/g, (_, group: string) => match[+group] ?? ''));
    }
    return undefined;
  }

  /** Jest serves `<any folder>/__mocks__/kit.js` for `kit`, with no `jest.mock` call. */
  private manualMockNamed(request: string): string | undefined {
    if (!this.manualMocks) {
      this.manualMocks = new Map();
      const folder = `${path.sep}__mocks__${path.sep}`;
      for (const file of crawl(this.files, this.rules.roots)) {
        const name = file.split(folder)[1];
        if (name) this.manualMocks.set(toSlashes(name).replace(/\.[^./]+$/, ''), file);
      }
    }
    return this.manualMocks.get(request) ?? this.manualMocks.get(`${request}/index`);
  }

  private createFinder(conditions: string[]): Find {
    const { extensions, moduleDirectories, modulePaths, resolver, rootDir } = this.rules;
    const nodePaths = (process.env.NODE_PATH ?? '').split(path.delimiter).filter(Boolean);
    const modules = [...moduleDirectories, ...nodePaths.map((folder) => path.resolve(folder)), ...modulePaths];
    const search = new Search(this.files, { extensions, conditions, mainFields: ['main'], modules });
    if (!resolver) return (request, directory) => search.find(request, directory);

    // A custom resolver is handed Jest's default one, with options that only Jest's own code honours.
    const jestResolve = (requireFromJest('jest-resolve', rootDir) as JestResolvePackage).default;
    const options = { conditions, extensions, moduleDirectory: moduleDirectories, paths: modulePaths, rootDir };
    const resolverPath = require.resolve(resolver, { paths: [rootDir] });
    // Conclusions rest on what the snapshot has seen, and must not outlive an edit to the resolver.
    this.files.entry(resolverPath);
    return (request, basedir) => {
      // The snapshot must see the paths that decide a relative request, to notice a new file there. In an installed package
      // files come and go with its package.json, and React Native's endings would make that some twenty paths a request.
      if (isRelative(request) && !isInstalled(basedir + path.sep)) search.find(request, basedir);
      try {
        const found = jestResolve.findNodeModule(request, { ...options, basedir, resolver: resolverPath });
        return found && this.files.isFile(found) ? found : undefined;
      } catch {
        return undefined;
      }
    };
  }
}
