// The adapter: every private member of Jest that we use is named here. Those of the runtime are checked as we attach to a
// test file; Jest 29 to 30.3 keep them on one object, and later versions on several. We can do without each of the others.
import { runsNativeModules } from '../config/engine';
import type { ProjectConfig } from '../config/jest-api';
import { path } from '../../core/files/builtins';
import type { Registries } from '../waiting/registry';
import type { Assignment, Exports } from '../waiting/objects';

export type { Exports } from '../waiting/objects';
export type Method = (...args: unknown[]) => unknown;

export interface LoadOptions {
  isInternalModule?: boolean;
}

/** The public methods of one test file's runtime, which are the same in every version. */
export interface JestRuntime {
  requireModule(from: string, request?: string, options?: LoadOptions, isActual?: boolean): unknown;
  requireModuleOrMock(from: string, request: string): unknown;
  setMock(from: string, request: string, factory: unknown, options?: unknown): void;
  unstable_shouldLoadAsEsm(file: string): boolean;
  getAllCoverageInfoCopy(): unknown;
  stopCollectingV8Coverage(): Promise<void>;
  teardown(): void;
}

const PUBLIC_METHODS: (keyof JestRuntime)[] = [
  'requireModule',
  'requireModuleOrMock',
  'setMock',
  'unstable_shouldLoadAsEsm',
  'getAllCoverageInfoCopy',
  'stopCollectingV8Coverage',
  'teardown',
];

export interface Environment {
  global: typeof globalThis;
  moduleMocker: ModuleMocker;
  getVmContext(): unknown;
  exportConditions?(): string[];
}

export interface ModuleMocker {
  spyOn: Method;
  replaceProperty?: Method;
  isMockFunction(value: unknown): boolean;
  getMetadata(value: unknown, refs?: Map<unknown, number>): object | null;
  generateFromMetadata(metadata: object): unknown;
}

/** What Jest's `shouldInstrument` takes. */
export interface CoverageOptions {
  collectCoverage?: boolean;
  coverageProvider?: string;
}

/** A field of one of Jest's objects. */
export type Field = [holder: Exports, key: string];

/** The parts that differ between versions. */
interface Layout {
  /** It is replaced whenever Jest has seen files change. */
  resolver: object;
  /** The method that runs a module: `(instance, from, request, file, options, registry)`. */
  loadModule: Field;
  /** The method that gives a file's text. */
  readFile: Field;
  /** The method that reads a file and gives the code to run: `(file, options)`. */
  transformFile: Field;
  /** The method that hands that code to `vm`: `(code, file)`. */
  compileScript: Field;
  /** From a module's id to whether it is mocked, and to its factory. */
  explicitMocks: Map<string, boolean>;
  factories: Map<string, unknown>;
  /** Whether every module is mocked. `jest.enableAutomock()` changes it. */
  automock: Field;
  registries(): Registries;
  /** The `jest` objects that modules have been given so far. */
  jestObjects(): object[];
  /** The assignments that make other registries the current ones. */
  entering(registries: Registries): Assignment[];
  /** The assignments that let Jest load a module between tests, or after the last. None inside a test. */
  reopening(): Assignment[];
  /** Whether the `v8` provider has begun to count. */
  isCountingWithV8(): boolean;
  /** Compiles a file as Jest would to run it. Jest keeps the result for that. */
  compile(file: string): string;
  /** The code of a file that has been compiled for this test file. */
  compiledCode(file: string): string | undefined;
}

export interface Internals extends Layout {
  config: ProjectConfig;
  testPath: string;
  environment: Environment;
  coverageOptions: CoverageOptions;
  /** The method that makes an automock: `(from, request)`. */
  generateMock: Field;
  /** The tables of what mock functions return and of their calls. `resetAllMocks` and `clearAllMocks` replace them. */
  mockFunctionTables: Field[];
  /** Makes the mock that a description asks for. It fills `made` by the description's ids, and leaves `links` to be called. */
  mockFromDescription(description: object, links: (() => void)[], made: object): unknown;
  /** From a name to its file in a `__mocks__` folder. Undefined for a module map that is not Jest's own. */
  manualMocks(): [name: string, file: string][] | undefined;
  /** Whether Jest runs a file as a native ES module. */
  isNative(file: string): boolean;
}

/** The configuration of a runtime that may not be as expected. */
export const configOf = (runtime: JestRuntime): ProjectConfig | undefined =>
  (runtime as unknown as { _config?: ProjectConfig })._config;

/** Replaces the configuration that Jest's ScriptTransformer hands to each transformer. Does nothing if it keeps none. */
export function replaceTransformerConfig(transformer: object, replace: (config: ProjectConfig) => ProjectConfig): void {
  const fields = transformer as { _config?: ProjectConfig };
  if (fields._config) fields._config = replace(fields._config);
}

/** Where a test's console prints. Only a `verbose` one has a stream there: the others keep a list of messages. */
export const consoleStreamOf = (testConsole: Console): Field => [testConsole as unknown as Exports, '_stdout'];

/** Makes a test's console drop its messages, also where code has kept one of its methods: `const { log } = console`. */
export const silenceConsole = (testConsole: Console): void => void Reflect.set(testConsole, '_log', () => undefined);

/** Each file that Jest's crawl has found. Undefined for a file map that is not Jest's own. */
export function filesListedIn(hasteFS: object): Map<string, [id: string, time: number, size: number]> | undefined {
  const files = (hasteFS as Exports)._files;
  return files instanceof Map ? files : undefined;
}

/** Throws where the runtime is not as expected, naming the first part that is missing. */
export function readInternals(runtime: JestRuntime): Internals {
  const fields = runtime as unknown as Exports;
  for (const name of PUBLIC_METHODS) part(runtime, name, 'function');
  const environment = part<Environment>(runtime, '_environment', 'object');
  const mocker = part(environment, 'moduleMocker', 'object');
  const mockFromDescription = part<Internals['mockFromDescription']>(mocker, '_generateMock', 'function');
  const layout = 'cjsLoader' in fields ? readSeveralObjects(fields) : readOneObject(fields);
  const isNative = runsNativeModules() ? (file: string) => runtime.unstable_shouldLoadAsEsm(file) : () => false;
  return {
    ...layout,
    config: part(runtime, '_config', 'object'),
    testPath: part(runtime, '_testPath', 'string'),
    environment,
    coverageOptions: part(runtime, '_coverageOptions', 'object'),
    generateMock: field(fields, '_generateMock', 'function'),
    mockFunctionTables: [field(mocker, '_mockConfigRegistry', 'object'), field(mocker, '_mockState', 'object')],
    mockFromDescription: mockFromDescription.bind(mocker),
    manualMocks: () => manualMocksOf(layout.resolver),
    isNative,
    compile(file) {
      // Jest would keep the CommonJS, and use it for the native module.
      if (isNative(file)) throw new Error(`${file} is a native module`);
      return layout.compiledCode(file) ?? layout.compile(file);
    },
  };
}

function manualMocksOf(resolver: object): [string, string][] | undefined {
  type ModuleMap = { getRawModuleMap?(): { mocks?: unknown; rootDir: string } };
  const raw = (resolver as { _moduleMap?: ModuleMap })._moduleMap?.getRawModuleMap?.();
  if (!(raw?.mocks instanceof Map)) return undefined;
  const mocks = [...(raw.mocks as Map<string, string>)].sort(([a], [b]) => (a < b ? -1 : 1));
  return mocks.map(([name, file]) => [name, path.resolve(raw.rootDir, file)]);
}

type Type = 'object' | 'function' | 'boolean' | 'string';

/** A member of one of Jest's objects. Throws unless it has the type. */
function part<T = Exports>(holder: object, name: string, type: Type): T {
  const value = (holder as Exports)[name];
  if (typeof value !== type || value === null) throw new Error(`its runtime has no ${name}`);
  return value as T;
}

function field(holder: Exports, name: string, type: Type): Field {
  part(holder, name, type);
  return [holder, name];
}

/** Jest 29 to 30.3. */
function readOneObject(runtime: Exports): Layout {
  const transformFile = part<(file: string) => string>(runtime, 'transformFile', 'function');
  const transforms = part<Map<string, { code: string }>>(runtime, '_fileTransforms', 'object');
  const jestObjects = part<Map<string, object>>(runtime, 'jestObjectCaches', 'object');
  for (const name of ['_moduleRegistry', '_mockRegistry']) part(runtime, name, 'object');
  const set = (key: string, value: unknown): Assignment => ({ holder: runtime, key, value });
  return {
    resolver: part(runtime, '_resolver', 'object'),
    loadModule: field(runtime, '_loadModule', 'function'),
    readFile: field(runtime, 'readFile', 'function'),
    transformFile: field(runtime, 'transformFile', 'function'),
    compileScript: field(runtime, 'createScriptFromCode', 'function'),
    explicitMocks: part(runtime, '_explicitShouldMock', 'object'),
    factories: part(runtime, '_mockFactories', 'object'),
    automock: field(runtime, '_shouldAutoMock', 'boolean'),
    registries: () =>
      ({
        modules: runtime._isolatedModuleRegistry ?? runtime._moduleRegistry,
        mocks: runtime._isolatedMockRegistry ?? runtime._mockRegistry,
        outerMocks: runtime._isolatedMockRegistry ? runtime._mockRegistry : undefined,
      }) as Registries,
    jestObjects: () => [...jestObjects.values()],
    entering: ({ modules, mocks }) => [
      set('_moduleRegistry', modules),
      set('_mockRegistry', mocks),
      set('_isolatedModuleRegistry', null),
      set('_isolatedMockRegistry', null),
    ],
    // Jest 29 has no `isInsideTestCode`, and the early releases of Jest 30 leave it unset until the first test.
    reopening: () => [
      ...(runtime.isInsideTestCode === false ? [set('isInsideTestCode', true)] : []),
      ...(runtime.isTornDown ? [set('isTornDown', false)] : []),
    ],
    isCountingWithV8: () => !!runtime._v8CoverageInstrumenter,
    compile: (file) => transformFile.call(runtime, file),
    compiledCode: (file) => transforms.get(file)?.code,
  };
}

/** Jest 30.4 and later. */
function readSeveralObjects(runtime: Exports): Layout {
  const registries = part(runtime, 'registries', 'object');
  const mockState = part(runtime, 'mockState', 'object');
  const testState = part(runtime, 'testState', 'object');
  const cache = part(runtime, 'transformCache', 'object');
  const v8Coverage = part(runtime, 'v8Coverage', 'object');
  const jestObjects = part<Map<string, object>>(part(runtime, 'jestGlobals', 'object'), 'cache', 'object');
  const transform = part<(file: string) => string>(cache, 'transform', 'function');
  const getCachedSource = part<Layout['compiledCode']>(cache, 'getCachedSource', 'function');
  for (const name of ['moduleRegistry', 'mockRegistry']) part(registries, name, 'object');
  part(testState, 'state', 'string');
  return {
    resolver: part(part(runtime, '_resolution', 'object'), 'resolver', 'object'),
    loadModule: field(part(runtime, 'cjsLoader', 'object'), 'loadModule', 'function'),
    readFile: field(part(runtime, 'fileCache', 'object'), 'readFile', 'function'),
    transformFile: field(cache, 'transform', 'function'),
    compileScript: field(part(runtime, 'executor', 'object'), 'compile', 'function'),
    explicitMocks: part(mockState, 'explicitCjsMock', 'object'),
    factories: part(mockState, 'cjsFactories', 'object'),
    automock: field(mockState, 'shouldAutoMock', 'boolean'),
    registries() {
      const isolation = registries.isolation as { cjs: unknown; mock: unknown } | null;
      return {
        modules: isolation?.cjs ?? registries.moduleRegistry,
        mocks: isolation?.mock ?? registries.mockRegistry,
        outerMocks: isolation ? registries.mockRegistry : undefined,
      } as Registries;
    },
    jestObjects: () => [...jestObjects.values()],
    entering: ({ modules, mocks }) => [
      { holder: registries, key: 'moduleRegistry', value: modules },
      { holder: registries, key: 'mockRegistry', value: mocks },
      { holder: registries, key: 'isolation', value: null },
    ],
    reopening: () =>
      testState.state === 'betweenTests' || testState.state === 'tornDown'
        ? [{ holder: testState, key: 'state', value: 'inTest' }]
        : [],
    isCountingWithV8: () => !!v8Coverage.instrumenter,
    compile: (file) => transform.call(cache, file),
    compiledCode: (file) => getCachedSource.call(cache, file),
  };
}
