// The parts of Vite 7 and 8, and of Vitest 3 to 5, that the plugin uses. Neither is a dependency of this package.

export interface ResolvedId {
  id: string;
  external?: boolean | string;
}

/** Vite's resolver, with every plugin and alias. */
export type Resolve = (source: string, importer: string) => Promise<ResolvedId | null>;

export interface ModuleNode {
  id: string | null;
  file: string | null;
  importers: Set<ModuleNode>;
  importedModules: Set<ModuleNode>;
}

export interface PluginInfo {
  name: string;
  enforce?: string;
  api?: unknown;
  resolveId?: { order?: string | null };
}

/** One place where code runs, such as the browser or Node, with a resolver and a module graph of its own. */
export interface Environment {
  name: string;
  plugins: readonly PluginInfo[];
  config: {
    root: string;
    cacheDir: string;
    /** Vite 8 */
    isBundled?: boolean;
    resolve: {
      alias: { find: string | RegExp }[];
      external?: true | string[];
      extensions: string[];
      conditions: string[];
      mainFields: string[];
      preserveSymlinks: boolean;
    };
  };
}

export interface DevEnvironment extends Environment {
  pluginContainer: { resolveId: Resolve };
  moduleGraph: {
    getModuleById(id: string): ModuleNode | undefined;
    getModulesByFile(file: string): Set<ModuleNode> | undefined;
    getModuleByUrl(url: string): Promise<ModuleNode | undefined>;
    ensureEntryFromUrl(url: string): Promise<ModuleNode>;
    invalidateModule(module: ModuleNode): void;
  };
  reloadModule(module: ModuleNode): Promise<void>;
}

export interface Watcher {
  add(files: string[]): void;
  on(event: 'change' | 'add' | 'unlink', listener: (file: string) => void): void;
  emit(event: 'change', file: string): void;
}

export interface DevServer {
  config: { root: string; configFile?: string; configFileDependencies: string[] };
  watcher: Watcher;
  environments: Record<string, DevEnvironment>;
}

export interface PluginContext {
  environment: Environment;
  resolve: Resolve;
}

export interface Transformed {
  code: string;
  map: object;
}

interface Externalizer {
  shouldExternalize(id: string): Promise<string | false | undefined>;
}

export interface TestProject {
  name: string;
  vite: DevServer;
  config: {
    pool: string;
    isolate?: boolean;
    /** Vitest 3 also has `isolate` for each pool. */
    poolOptions?: Record<string, { isolate?: boolean } | undefined>;
    setupFiles: string[];
    globalSetup?: string | string[];
    snapshotSerializers?: string[];
    /** Each of these may name a file of the project's. */
    diff?: unknown;
    environment?: string;
    runner?: string;
    snapshotEnvironment?: string;
    browser?: { enabled?: boolean };
    deps?: { interopDefault?: boolean };
    experimental?: { recordDependencies?: boolean; viteModuleRunner?: boolean };
  };
  /** Private. Vitest 4 and 5 have the first, and Vitest 3 the second. */
  _resolver?: Externalizer;
  vitenode?: Externalizer;
}

export interface TestSpecification {
  moduleId: string;
  project: TestProject;
}

export interface Vitest {
  vite: DevServer;
  projects: TestProject[];
  logger: { error(message: string): void };
  config: {
    watch: boolean;
    coverage: { enabled: boolean };
    reporters: unknown[];
    changed?: boolean | string;
    related?: string[];
    forceRerunTriggers: string[];
    experimental?: { vcsProvider?: unknown };
  };
  /** Private. */
  specifications?: { filterTestsBySource?(all: TestSpecification[]): Promise<TestSpecification[]> };
  close(): Promise<void>;
}

export interface VitestPluginContext {
  vitest: Vitest;
  project: TestProject;
  /** Vitest 5 has the first, and Vitest 4 the second. */
  defineCacheKeyGenerator?(generate: () => string): void;
  experimental_defineCacheKeyGenerator?(generate: () => string): void;
}
