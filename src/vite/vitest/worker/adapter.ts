// Every private member of Vitest's worker that we use. Vitest 4 and 5 run modules with Vite's module runner, and
// Vitest 3 with vite-node.
import { fileURLToPath } from 'node:url';
import { path } from '../../../core/files/builtins';
import { decode, encode, type WorkerQuestion } from '../protocol';

export type Exports = Record<string, unknown>;

/** A module in the runner's cache. `vi.resetModules` empties these two fields in each. */
interface CachedModule {
  exports?: unknown;
  promise?: Promise<Exports>;
}

interface Runner {
  /** Runs a module that is not in the cache. Its second argument is the module, or under Vitest 3 its id. */
  directRequest(url: string, module: string | { id: string }, callstack: string[]): Promise<Exports>;
  /** Serves each import, from the cache if it can. */
  cachedRequest(url: string, module: string | { id: string }, ...rest: unknown[]): Promise<Exports>;
}

interface ModuleRunner extends Runner {
  evaluator: { runExternalModule(url: string): Promise<Exports> };
  evaluatedModules: { idToModuleMap: Map<string, CachedModule>; ensureModule(id: string, url: string): CachedModule };
  concurrentModuleNodePromises: Map<string, unknown>;
}

interface Executor extends Runner {
  options: ResolvingOptions;
  moduleCache: Map<string, CachedModule>;
  interopedImport(url: string): Promise<Exports>;
}

interface ResolvingOptions {
  resolveId(id: string): Promise<{ id: string } | null>;
}

export interface Mocker {
  constructor: { pendingIds: { id: string; importer: string }[] };
  options?: ResolvingOptions;
  moduleRunner?: ModuleRunner;
  executor?: Executor;
  resolveMocks(): Promise<void>;
  getDependencyMock(id: string): { type: string; raw: string } | undefined;
  getMockerRegistry(): { registryById: Map<string, unknown> };
}

interface WorkerState {
  filepath?: string;
  ctx: { projectName?: string };
  /** Vitest 5 with `experimental.recordDependencies`. */
  dependencies?: Set<string>;
}

const STATE_ID = 'barrel-boost:state';

const workerState = (): WorkerState => (globalThis as unknown as { __vitest_worker__: WorkerState }).__vitest_worker__;

/** The runner's id for a module may be a URL, have a query, or have forward slashes on Windows. */
function toFile(id: string): string {
  const bare = id.replace(/\?v=\w+$/, '');
  return path.normalize(bare.startsWith('file://') ? fileURLToPath(bare) : bare);
}

export class VitestAdapter {
  private constructor(
    private readonly mocker: Mocker,
    private readonly runner: ModuleRunner | Executor,
    private readonly resolving: ResolvingOptions,
  ) {}

  /** Undefined where this version of Vitest lacks a member that we need. */
  static open(mocker: Mocker): VitestAdapter | undefined {
    const { moduleRunner, executor } = mocker;
    const runner = moduleRunner ?? executor;
    const resolving = moduleRunner ? mocker.options : executor?.options;
    const members = [
      runner?.directRequest,
      runner?.cachedRequest,
      resolving?.resolveId,
      mocker.resolveMocks,
      mocker.getDependencyMock,
      mocker.constructor.pendingIds,
      mocker.getMockerRegistry?.().registryById,
      workerState()?.ctx,
      moduleRunner ? moduleRunner.concurrentModuleNodePromises : executor?.moduleCache,
      moduleRunner ? moduleRunner.evaluatedModules?.idToModuleMap : executor?.moduleCache,
    ];
    return runner && resolving && members.every(Boolean) ? new VitestAdapter(mocker, runner, resolving) : undefined;
  }

  get testFile(): string {
    return workerState().filepath ?? '';
  }

  get project(): string {
    return workerState().ctx.projectName ?? '';
  }

  /** The ids of the modules that are mocked now. */
  get mocks(): string[] {
    // Vitest 3 leaves an id in this list after `vi.unmock`.
    return [...this.mocker.getMockerRegistry().registryById.keys()].filter((id) => this.mocker.getDependencyMock(id));
  }

  isMocked(file: string): boolean {
    return !!this.mocker.getDependencyMock(file.replaceAll(path.sep, '/'));
  }

  /** Whether a file is mocked now by a factory, in a call that names it by this path. */
  hasFactoryFor(file: string, request: string): boolean {
    const mock = this.mocker.getDependencyMock(file.replaceAll(path.sep, '/'));
    return mock?.type === 'manual' && mock.raw === request;
  }

  /** The calls of `vi.mock`, `vi.doMock` and their opposites that take effect at the next import. */
  get pendingMockCalls(): [request: string, importer: string][] {
    return this.mocker.constructor.pendingIds.map(({ id, importer }) => [id, importer]);
  }

  applyPendingMocks(): Promise<void> {
    return this.mocker.resolveMocks();
  }

  /** Puts `around` in the place of the step that applies pending mocks. It is given that step. */
  interceptPendingMocks(around: (apply: () => Promise<void>) => Promise<void>): void {
    const apply = this.mocker.resolveMocks.bind(this.mocker);
    this.mocker.resolveMocks = () => around(apply);
  }

  /**
   * Lets an import start anew. The runner makes a second import of a URL wait for the first, which may itself be
   * waiting for the barrel that we are about to load.
   */
  forgetImportsUnderWay(): void {
    this.mocker.moduleRunner?.concurrentModuleNodePromises.clear();
  }

  /** A value that lasts until `vi.resetModules`. */
  untilReset<T>(create: () => T): T {
    const { runner } = this;
    const module =
      'evaluatedModules' in runner
        ? runner.evaluatedModules.ensureModule(STATE_ID, STATE_ID)
        : (runner.moduleCache.get(STATE_ID) as CachedModule);
    module.exports ??= create();
    return module.exports as T;
  }

  /** Calls `listener` for each module that has started to load, and for each that starts later. */
  onModule(listener: (file: string, loading: Promise<Exports>) => void): void {
    const { runner } = this;
    const cache = 'evaluatedModules' in runner ? runner.evaluatedModules.idToModuleMap : runner.moduleCache;
    for (const [id, { promise }] of cache) if (promise) listener(toFile(id), promise);
    const run = runner.directRequest.bind(runner);
    runner.directRequest = (url, module, callstack) => {
      const loading = run(url, module, callstack);
      listener(toFile(typeof module === 'string' ? module : module.id), loading);
      return loading;
    };
  }

  /** Puts `around` in the place of each request for a module. It is given that request. */
  interceptRequests(around: (file: string, request: () => Promise<Exports>) => Promise<Exports>): void {
    const request = this.runner.cachedRequest.bind(this.runner);
    this.runner.cachedRequest = (url, module, ...rest) =>
      around(toFile(typeof module === 'string' ? module : module.id), () => request(url, module, ...rest));
  }

  /** Has Node load a file, past all mocks and plugins. */
  importNatively(url: string): Promise<Exports> {
    const { runner } = this;
    return 'evaluatedModules' in runner ? runner.evaluator.runExternalModule(url) : runner.interopedImport(url);
  }

  addDependencies(files: string[]): void {
    for (const file of files) workerState().dependencies?.add(file);
  }

  /** The plugin's reply, or undefined where there is none. */
  async ask(question: WorkerQuestion): Promise<unknown> {
    const reply = await this.resolving.resolveId(encode(question)).catch(() => null);
    return reply ? decode(reply.id) : undefined;
  }
}
