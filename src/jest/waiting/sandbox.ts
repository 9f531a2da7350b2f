import type { Module } from '../../core/graph/module';
import type { Project } from '../../core/graph/project';
import type { Internals, JestRuntime } from '../runtime/internals';
import { MockTable } from '../runtime/mock-table';
import type { Accounts } from './accounts';
import { Copies } from './copies';
import { Globals } from './globals';
import { assign, type Assignment } from './objects';
import type { Registry } from './registry';
import type { BarrelShortcuts } from './shortcut';
import type { RunningCode } from './stack';
import { Stopwatch } from './stopwatch';
import { valueCell, World } from './world';

/** The state of one test file's run that all its module registries share. */
export class Sandbox {
  /** The global object that the modules see. */
  readonly global: typeof globalThis;
  /** The sandbox's `Object.prototype`, which is not ours. */
  readonly objectPrototype: object;
  readonly world: World;
  readonly mocks: MockTable;
  readonly copies: Copies;
  readonly globals: Globals;
  readonly stopwatch = new Stopwatch();
  /** The modules and factories that are running, outermost first. */
  readonly stack: RunningCode[] = [];
  /** From the exports of each barrel that has run to that barrel. */
  readonly barrels = new WeakMap<object, Module>();
  /** What the project's code has thrown while we were calling it. It is passed on as it is, so it cannot carry a mark. */
  readonly projectErrors = new Set<unknown>();
  /** Loads the real module, without asking us whether it may wait. */
  readonly requireModule: JestRuntime['requireModule'];
  /** What a torn-down environment lacks for running a module. */
  private readonly revival: Assignment[];

  /** Make it before any method of the runtime is replaced. */
  constructor(
    readonly runtime: JestRuntime,
    readonly internals: Internals,
    readonly project: Project,
    readonly accounts: Accounts,
    readonly shortcuts: BarrelShortcuts,
  ) {
    const { environment, automock, mockFunctionTables } = internals;
    const { global, moduleMocker } = environment;
    const vmContext = environment.getVmContext();
    this.global = global;
    this.objectPrototype = global.Object.prototype;
    this.requireModule = runtime.requireModule.bind(runtime);
    this.revival = [
      { holder: environment, key: 'global', value: global },
      { holder: environment, key: 'getVmContext', value: () => vmContext },
    ];
    // The transformer and the plugin may attach when the timers are fake already.
    if (!moduleMocker.isMockFunction(global.setTimeout) && !('clock' in Object(global.setTimeout)))
      this.stopwatch.extendTimeouts(global);
    this.mocks = new MockTable(internals);
    // A late module gets the mock tables of its turn, so that its `jest.fn(() => 42)` is reset if it would have been by now.
    this.world = new World(global, [this.mocks, ...[automock, ...mockFunctionTables].map((one) => valueCell(...one))]);
    this.globals = new Globals(global, moduleMocker, this.world);
    this.copies = new Copies(this.world);
  }

  /**
   * Makes `require` use a registry, and returns the assignments that undo that. A module may be read after `resetModules`,
   * outside the `isolateModules` of its import, between tests, or after the last.
   */
  enter({ maps }: Registry): Assignment[] {
    const { internals } = this;
    const entering = internals.registries().modules === maps.modules ? [] : internals.entering(maps);
    const reopening = internals.reopening();
    return assign(reopening.length > 0 ? [...entering, ...reopening, ...this.revival] : entering);
  }

  /** Runs a factory or a getter of the project's. It may load modules, and what it throws is no fault of ours. */
  runProjectCode<T>(run: () => T): T {
    try {
      return this.copies.withLoads(true, run);
    } catch (error) {
      this.projectErrors.add(error);
      throw error;
    }
  }
}
