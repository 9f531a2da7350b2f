// All that we know of jest-runtime's private parts. Jest 29 to 30.3 keep them on one object, and later versions on several.
import { runsNativeModules } from '../../../config/jest/engine';
import type { ProjectConfig } from '../../../config/jest/jest-api';

/** What a module exports. Only the code under test knows more about it. */
export type Exports = Record<string, unknown>;

/** A module in Jest's registry. */
export interface Instance {
  exports: unknown;
  loaded?: boolean;
}

export type Method = (...args: unknown[]) => unknown;

export interface LoadOptions {
  isInternalModule?: boolean;
}

/** One test file's runtime. The members without an underscore are the same in every version. */
export interface JestRuntime {
  _config: ProjectConfig;
  _testPath: string;
  _environment: {
    global: typeof globalThis;
    moduleMocker: ModuleMocker;
    getVmContext(): unknown;
    exportConditions?(): string[];
  };
  requireModule(from: string, request?: string, options?: LoadOptions, isActual?: boolean): unknown;
  requireModuleOrMock(from: string, request: string): unknown;
  setMock(from: string, request: string, factory: unknown, options?: unknown): void;
  unstable_shouldLoadAsEsm(file: string): boolean;
  teardown(): void;
}

export interface ModuleMocker {
  spyOn: Method;
  replaceProperty?: Method;
  getMetadata(value: unknown, refs?: Map<unknown, number>): object | null;
  generateFromMetadata(metadata: object): unknown;
  _generateMock?(metadata: object, callbacks: (() => void)[], refs: object): unknown;
}

/** The modules and the mocks that `require` sees. `outerMocks` shine through `isolateModules`. */
export interface Registries {
  modules: Map<string, Instance>;
  mocks: Map<string, unknown>;
  outerMocks?: Map<string, unknown>;
}

/** A field of one of Jest's objects. */
type Field = [holder: Exports, key: string];
export type Assignment = [...Field, value: unknown];

export interface Internals {
  /** It is replaced whenever Jest has seen files change. */
  resolver: object;
  /** The method that runs a module: `(instance, from, request, file, options, registry)`. */
  loadModule: Field;
  /** The method that gives a file's text, if there is one. */
  readFile: Field;
  /** From a module's id to whether it is mocked, and to its factory. */
  explicitMocks: Map<string, boolean>;
  factories: Map<string, unknown>;
  automock: Field;
  registries(): Registries;
  /** The `jest` objects that modules have been given so far. */
  jestObjects(): object[];
  /** What makes other registries the current ones. */
  entering(registries: Registries): Assignment[];
  /** What makes Jest load a module between tests, or after the last. */
  reopening(): Assignment[];
  /** Whether Jest runs a file as a native ES module. */
  isNative(file: string): boolean;
  compile(file: string): string;
  /** The code of a file that has been compiled for this test file. */
  compiledCode(file: string): string | undefined;
}

/** Throws where the runtime is not as expected, naming the first part that is missing. */
export function readInternals(runtime: JestRuntime): Internals {
  for (const name of ['requireModule', 'requireModuleOrMock', 'setMock', '_generateMock', 'teardown'])
    part(runtime, name, 'function');
  part(runtime, '_config', 'object');
  part(part(runtime, '_environment', 'object'), 'moduleMocker', 'object');
  const fields = runtime as unknown as Exports;
  const found = 'cjsLoader' in fields ? readSeveralObjects(fields) : readOneObject(fields);
  const isNative = runsNativeModules() ? (file: string) => runtime.unstable_shouldLoadAsEsm(file) : () => false;
  const compile = (file: string): string => {
    // Jest would keep the CommonJS, and use it for the native module.
    if (isNative(file)) throw new Error(`${file} is a native module`);
    return found.compiledCode(file) ?? found.compile(file);
  };
  return { ...found, compile, isNative };
}

function part<T = Exports>(holder: object, name: string, type: 'object' | 'function' | 'boolean' | 'string'): T {
  const value = (holder as Exports)[name];
  if (typeof value !== type || value === null) throw new Error(`its runtime has no ${name}`);
  return value as T;
}

function field(holder: Exports, name: string, type: 'function' | 'boolean'): Field {
  part(holder, name, type);
  return [holder, name];
}

const valuesOf = (map: unknown): object[] => (map instanceof Map ? [...(map as Map<string, object>).values()] : []);

function readOneObject(runtime: Exports): Omit<Internals, 'isNative'> {
  const transformFile = part<(file: string) => string>(runtime, 'transformFile', 'function');
  const transforms = part<Map<string, { code: string }>>(runtime, '_fileTransforms', 'object');
  for (const name of ['_moduleRegistry', '_mockRegistry']) part(runtime, name, 'object');
  return {
    resolver: part(runtime, '_resolver', 'object'),
    loadModule: field(runtime, '_loadModule', 'function'),
    readFile: [runtime, 'readFile'],
    explicitMocks: part(runtime, '_explicitShouldMock', 'object'),
    factories: part(runtime, '_mockFactories', 'object'),
    automock: field(runtime, '_shouldAutoMock', 'boolean'),
    registries: () =>
      ({
        modules: runtime._isolatedModuleRegistry ?? runtime._moduleRegistry,
        mocks: runtime._isolatedMockRegistry ?? runtime._mockRegistry,
        outerMocks: runtime._isolatedMockRegistry ? runtime._mockRegistry : undefined,
      }) as Registries,
    jestObjects: () => valuesOf(runtime.jestObjectCaches),
    entering: ({ modules, mocks }) => [
      [runtime, '_moduleRegistry', modules],
      [runtime, '_mockRegistry', mocks],
      [runtime, '_isolatedModuleRegistry', null],
      [runtime, '_isolatedMockRegistry', null],
    ],
    reopening: () => [
      ...(runtime.isInsideTestCode === false ? [[runtime, 'isInsideTestCode', true] as Assignment] : []),
      ...(runtime.isTornDown ? [[runtime, 'isTornDown', false] as Assignment] : []),
    ],
    compile: (file) => transformFile.call(runtime, file),
    compiledCode: (file) => transforms.get(file)?.code,
  };
}

function readSeveralObjects(runtime: Exports): Omit<Internals, 'isNative'> {
  const [registries, mockState, testState, cache] = ['registries', 'mockState', 'testState', 'transformCache'].map(
    (name) => part(runtime, name, 'object'),
  ) as [Exports, Exports, Exports, Exports];
  const transform = part<(file: string) => string>(cache, 'transform', 'function');
  const getCachedSource = part<Internals['compiledCode']>(cache, 'getCachedSource', 'function');
  for (const name of ['moduleRegistry', 'mockRegistry']) part(registries, name, 'object');
  part(testState, 'state', 'string');
  return {
    resolver: part(part(runtime, '_resolution', 'object'), 'resolver', 'object'),
    loadModule: field(part(runtime, 'cjsLoader', 'object'), 'loadModule', 'function'),
    readFile: [(runtime.fileCache ?? {}) as Exports, 'readFile'],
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
    jestObjects: () => valuesOf((runtime.jestGlobals as Exports | undefined)?.cache),
    entering: ({ modules, mocks }) => [
      [registries, 'moduleRegistry', modules],
      [registries, 'mockRegistry', mocks],
      [registries, 'isolation', null],
    ],
    reopening: () =>
      /^(betweenTests|tornDown)$/.test(testState.state as string) ? [[testState, 'state', 'inTest']] : [],
    compile: (file) => transform.call(cache, file),
    compiledCode: (file) => getCachedSource.call(cache, file),
  };
}

export function withAssignments<T>(assignments: Assignment[], run: () => T): T {
  const before = assignments.map(([holder, key]) => holder[key]);
  for (const [holder, key, value] of assignments) holder[key] = value;
  try {
    return run();
  } finally {
    assignments.forEach(([holder, key], i) => (holder[key] = before[i]));
  }
}

/** Puts a method of our own on one object, in front of the one that it has. */
export function intercept<A extends unknown[]>(
  holder: object,
  name: string,
  around: (original: Method, ...args: A) => unknown,
): void {
  const original = (holder as Record<string, Method | undefined>)[name]?.bind(holder);
  if (original) (holder as Exports)[name] = (...args: A) => around(original, ...args);
}

export const isObject = (value: unknown): value is Exports =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
