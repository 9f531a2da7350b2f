// This folder runs in each test's worker, so it imports nothing that is slow to load.
import { path } from '../../../core/files/builtins';
import { encode, type BarrelImport, type Bypass } from '../protocol';
import { VitestAdapter, type Exports, type Mocker } from './adapter';
import { catchUpBeforeMocks, type PassedBarrel } from './catch-up';
import { PartialBarrel } from './partial-barrels';
import { runFactory, type RunningSpreadMock } from './spread-mock';
import { BarrelQueue } from './barrel-queue';
import { createView } from './view';

/** A compiled file's import of one barrel. */
interface BarrelRequest {
  url: string;
  importer: string;
  /** All of the file's imports of barrels, which are asked about at once. */
  imports: BarrelImport[];
  /** The importer's own `import()`, so that Vitest applies mocks and notices cycles as it always does. */
  load(url: string): Promise<Exports>;
}

interface Importing {
  import(request: BarrelRequest): Promise<Exports>;
  /** What a barrel gets for a module that it only passes on, or undefined where that is to load. */
  defer(request: BarrelRequest, isStar: boolean): Exports | undefined;
}

/** What is known of one set of module instances. `vi.resetModules` starts another. */
interface Registry {
  /** From a file to its exports, once it has finished loading. */
  loaded: Map<string, Exports>;
  /** By file, the barrels that were passed and have not loaded since. */
  passed: Map<string, PassedBarrel>;
  /** By file, the barrels that have run their own code alone. Such a barrel is in `loaded` once it is complete. */
  partial: Map<string, PartialBarrel>;
  /** The cycles that a bypass has opened. */
  open: Set<string>;
}

/** The plugin's last reply for an importer. It is valid while the test file's mocks are those in `mocksKey`. */
interface Replied {
  mocksKey: string;
  bypasses: (Bypass | null)[] | undefined;
}

/** Vitest's mocker, with what compiled files keep on it. */
interface MarkedMocker extends Mocker {
  barrelPasser?: Importing;
  spreadMocks?: RunningSpreadMock[];
}

/** Called by the first compiled file that imports a barrel. Later ones find the result on the mocker. */
export function attach(mocker: MarkedMocker): Importing {
  if (!mocker.barrelPasser) {
    const vitest = VitestAdapter.open(mocker);
    mocker.barrelPasser = vitest
      ? new BarrelPasser(vitest, mocker)
      : { import: ({ url, load }) => load(url), defer: () => undefined };
  }
  return mocker.barrelPasser;
}

function noteLoaded({ loaded, passed }: Registry, file: string, exports: Exports): void {
  loaded.set(file, exports);
  passed.delete(file);
}

class BarrelPasser implements Importing {
  /** By test file and importer. */
  private readonly replies = new Map<string, Replied>();
  /** The files that have started to load, and have not finished. */
  private readonly loading = new Set<string>();
  private readonly turns = new BarrelQueue();
  private interceptsRequests = false;

  constructor(
    private readonly vitest: VitestAdapter,
    private readonly mocker: MarkedMocker,
  ) {
    vitest.onModule((file, loading) => {
      const { registry } = this;
      const note = (exports: Exports): unknown => registry.partial.has(file) || noteLoaded(registry, file, exports);
      // A mock's factory gets the original under an id of its own.
      const original = file.replace(/\?_vitest_original.*/, '');
      this.loading.add(original);
      void loading.then(note, () => {}).then(() => this.loading.delete(original));
    });
    catchUpBeforeMocks(vitest, () => this.registry.passed);
  }

  private get registry(): Registry {
    return this.vitest.untilReset(() => ({
      loaded: new Map(),
      passed: new Map(),
      partial: new Map(),
      open: new Set(),
    }));
  }

  async import(request: BarrelRequest): Promise<Exports> {
    const { vitest } = this;
    const { url, imports, load } = request;
    await vitest.applyPendingMocks();
    const index = imports.findIndex((one) => one.url === url);
    const { barrel } = imports[index] as BarrelImport;
    const bypass = this.registry.loaded.has(barrel) ? undefined : (await this.bypassesFor(request))?.[index];
    if (!bypass || (bypass.guard && !this.registry.open.has(bypass.guard))) return load(url);
    const pass = (): Promise<Exports> => this.pass(barrel, bypass, request);
    return bypass.mocksBehind.length > 0 && !bypass.isInCycle ? this.turns.take(barrel, pass) : pass();
  }

  defer(request: BarrelRequest, isStar: boolean): Exports | undefined {
    const { url, imports, importer, load } = request;
    const loadLater = (): Promise<Exports> =>
      imports.some((one) => one.url === url) ? this.import(request) : load(url);
    return this.registry.partial.get(importer)?.defer(isStar, loadLater);
  }

  /** Runs a barrel's own code, without what it re-exports, unless it is mocked or has begun to load as a whole. */
  private loadAlone(file: string, load: () => Promise<Exports>): Promise<Exports> {
    const { vitest, registry, turns } = this;
    const known = registry.partial.get(file);
    if (vitest.isMocked(file)) return load();
    // While it is still running, only the runner knows whether to wait for it, or whether this import is in a cycle.
    if (known) return known.hasRun ? known.exports : load();
    if (registry.loaded.has(file) || this.loading.has(file)) return load();
    if (!this.interceptsRequests)
      vitest.interceptRequests((one, request) => this.registry.partial.get(one)?.onRequest(request) ?? request());
    this.interceptsRequests = true;
    const partial = new PartialBarrel(file, load, turns, (exports) => noteLoaded(registry, file, exports));
    registry.partial.set(file, partial);
    return partial.exports;
  }

  private async pass(barrel: string, bypass: Bypass, { url, load }: BarrelRequest): Promise<Exports> {
    const { vitest } = this;
    const { passed } = this.registry;
    const { mocks } = vitest;
    const view = this.dependsOnMoment(barrel, bypass) ? undefined : await this.follow(bypass, load);
    if (!view) return load(url);
    // A later mock may need the barrel loaded after all: see catch-up.ts. No mock reaches into one that Node loads.
    if (!bypass.isNative && !passed.has(barrel))
      passed.set(barrel, { load: () => load(url), test: vitest.testFile, mocks });
    return view;
  }

  /** A module gets the original of a mocked one while the mock's factory is loading that, and the mock if it loads later. */
  private dependsOnMoment(barrel: string, { mocksBehind }: Bypass): boolean {
    return mocksBehind.length > 0 && [barrel, ...mocksBehind].some((file) => this.loading.has(file));
  }

  /**
   * Loads what a bypass lists, and gives the barrel's stand-in. Undefined where a spread mock on the way needs the
   * real barrel after all. `except` is a mock to ignore, because the stand-in is to be its original.
   */
  private async follow(
    bypass: Bypass,
    load: BarrelRequest['load'],
    except?: RunningSpreadMock,
  ): Promise<Exports | undefined> {
    const { vitest } = this;
    const { loaded } = this.registry;
    vitest.addDependencies(bypass.dependencies ?? []);
    const origins: Exports[] = [];
    for (const cycle of bypass.opens) this.registry.open.add(cycle);
    for (const one of bypass.loads) {
      if ('native' in one) origins.push(await vitest.importNatively(one.native));
      else origins.push(await (one.alone ? this.loadAlone(one.alone, () => load(one.url)) : load(one.url)));
    }

    const onTheWay = new Set(bypass.names.flatMap(({ barrels }) => barrels.map(([file]) => file)));
    const mocks = this.spreadMocks.filter((mock) => mock !== except && onTheWay.has(mock.barrel));
    for (const mock of mocks) {
      const original = mock.running ? {} : await this.findOriginalFor(mock, load);
      // Vitest may have called the factory itself meanwhile.
      if (!original || (mock.isWanted && !mock.running)) return undefined;
      await runFactory(mock, original);
    }
    return createView(bypass.names, origins, loaded, mocks);
  }

  /**
   * An object with the names that a mock's factory reads from the real barrel. Undefined where the barrel must load for
   * them.
   */
  private async findOriginalFor(mock: RunningSpreadMock, load: BarrelRequest['load']): Promise<Exports | undefined> {
    const { test, barrel, reads } = mock;
    if (reads.length === 0) return {};
    const imports = [{ url: barrel, barrel, names: reads, methods: [] }];
    const [bypass] = (await this.bypassesFor({ importer: path.resolve(test), imports })) ?? [];
    return bypass ? this.follow(bypass, load, mock) : undefined;
  }

  /** The running test file's spread mocks that are in force. */
  private get spreadMocks(): RunningSpreadMock[] {
    const { vitest } = this;
    const all = this.mocker.spreadMocks ?? [];
    return all.filter(({ test, barrel, request }) => test === vitest.testFile && vitest.hasFactoryFor(barrel, request));
  }

  private async bypassesFor({
    importer,
    imports,
  }: Pick<BarrelRequest, 'importer' | 'imports'>): Promise<Replied['bypasses']> {
    const { project, testFile: test, mocks } = this.vitest;
    const spread = this.spreadMocks.filter(({ isWanted }) => !isWanted).map(({ barrel }) => barrel);
    // The parts of a Vue file are several modules with one path, so the key has the imports too.
    const key = encode([test, importer, imports]);
    const mocksKey = encode([mocks, spread]);
    const known = this.replies.get(key);
    if (known?.mocksKey === mocksKey) return known.bypasses;
    const reply = await this.vitest.ask({ kind: 'imports', project, test, importer, imports, mocks, spread });
    const bypasses = reply as Replied['bypasses'];
    this.replies.set(key, { mocksKey, bypasses });
    return bypasses;
  }
}
