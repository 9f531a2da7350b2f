// What waiting needs from whatever runs the modules. jest/runtime provides it for Jest.
import type { Module } from '../../core/graph/module';
import type { Assignment, Exports } from './objects';
import type { Cell } from './world';

/** A module in the host's registry. */
export interface Instance {
  exports: unknown;
  /** False while the module is running. */
  loaded?: boolean;
}

/** The modules and the mocks that `require` sees. */
export interface Registries {
  modules: Map<string, Instance>;
  mocks: Map<string, unknown>;
  /** Inside `jest.isolateModules`: the mocks that were made outside it, which `require` still finds. */
  outerMocks?: Map<string, unknown>;
}

/** One mocked module. */
export interface Mock {
  /** Its key in `Registries.mocks`. */
  id: string;
  /** A factory or a file in `__mocks__` makes it, and may do anything. Otherwise it is an automock. */
  isWritten: boolean;
  /** The factory or the file mentions `requireActual`, and so may load the real module into the same registry. */
  loadsActual: boolean;
}

/** Which modules the test file has mocked. */
export interface Mocks {
  readonly isEmpty: boolean;
  readonly paths: Iterable<string>;
  of(module: Module): Mock | undefined;
}

/** The host's side of one test file's run. */
export interface Host {
  testPath: string;
  /** Whether a run that fails is made again with nothing skipped. */
  hasSecondRun: boolean;
  /** The global object that the modules see. */
  global: typeof globalThis;
  mocks: Mocks;
  /** The host's own state that a test can change and a loading module can see. */
  cells: Cell[];
  /** Whether a file runs as a native ES module. */
  isNative(file: string): boolean;
  /** Whether coverage counts the helpers that the compiler has put in a file which is running. */
  countsHelpers(file: string): boolean;
  isMockFunction(value: unknown): boolean;
  registries(): Registries;
  /** The assignments that make `require` use these registries, even between tests or after the last. */
  assignmentsToEnter(registries: Registries): Assignment[];
  /** Loads the real module, without asking us whether it may wait. */
  requireModule(from: string, request: string): unknown;
  /** Does what a `require` in the file `from` does. */
  requireModuleOrMock(from: string, request: string): unknown;
  /** Is given the exports of each barrel that has run. */
  onBarrel(exports: Exports, barrel: Module): void;
}
