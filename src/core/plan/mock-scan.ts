import type { MockCall } from '../facts/facts';
import { crawl } from '../files/crawl';
import { remember } from '../files/remember';
import { closureOf } from '../graph/closure';
import { exportNames, hasModuleFlag, lastOf, traceExport, type Hop } from '../graph/export-map';
import { hasManualMock } from '../graph/manual-mock';
import { moduleAt, type Edge, type Module } from '../graph/module';
import type { Project } from '../graph/project';
import { BABEL_NAMING, spell } from './spell';

/** A mock of a barrel, as mocks of its origins: from each origin to the last hop of each name that it declares. */
export type Split = Map<Module, Map<string, Hop>>;

export interface MockQuestion {
  module: Module;
  importer: Module;
  /** The export that is taken. Without one, the question is whether the real module may not load at all. */
  name?: string;
}

/** The path by which a mock call of a barrel can name the origin that a hop leads to. */
export function mockPathOf({ from, request }: Edge, { edge }: Hop): string | undefined {
  const spelt = spell(BABEL_NAMING, from.edgeTo(request.source, 'require'), edge);
  return typeof spelt === 'string' ? spelt : undefined;
}

/** What the mock calls of a whole project name. */
interface ScannedMocks {
  /** From a module to a file that mocks it. */
  byModule: Map<Module, string>;
  /** A file whose mock may be of any module: `jest.mock(path)` or `jest.enableAutomock()`. */
  ofAnyModule?: string;
}

/** The modules that the project's mock calls name, for output that cannot ask at run time. */
export class MockScan {
  private scanned?: ScannedMocks;
  private readonly calls = new Map<string, MockCall[]>();

  constructor(protected readonly project: Project) {}

  /** A file that mocks a module, if there is one. Imports must then still go through that module. */
  whoMocks({ module }: MockQuestion): string | undefined {
    const { mocks } = this.project.policy;
    if (mocks === 'none') return undefined;
    const { byModule, ofAnyModule } = this.scanProject();
    return byModule.get(module) ?? (mocks === 'scan' ? ofAnyModule : undefined);
  }

  /** A barrel on one of `chains` that the importer's own mock calls may name. */
  findMockedBarrel(importer: Module, sources: (string | null)[], chains: Hop[][]): Module | undefined {
    if (this.project.policy.mocks === 'none') return undefined;
    const targets = sources.map((source) => (source === null ? null : importer.edgeTo(source, 'import').target));
    const barrels = chains.flat().map(({ edge }) => edge.from);
    return barrels.find((barrel) => targets.includes(barrel) || targets.includes(null));
  }

  /** From each module whose mock stays as written to a file that mocks it. */
  all(): Map<Module, string> {
    return this.scanProject().byModule;
  }

  private scanProject(): ScannedMocks {
    if (this.scanned) return this.scanned;
    this.scanned = { byModule: new Map() };
    const { files, settings } = this.project;
    for (const file of crawl(files, settings.testRoots ?? [settings.root])) this.addMocksOf(file, this.scanned);
    for (const file of this.setupClosure()) this.addMocksOf(file, this.scanned);
    return this.scanned;
  }

  /** The setup files and what they load, which may be outside the roots. */
  protected setupClosure(): string[] {
    const { setupFiles = [] } = this.project.settings;
    return setupFiles.flatMap((file) => closureOf(moduleAt(this.project, file)).map(({ path }) => path));
  }

  callsIn(file: string): MockCall[] {
    const { store, files } = this.project;
    return remember(this.calls, file, () => store.mockCalls(file, files));
  }

  /** Where a barrel's mock can move to its origins: the keys of its factory, or else all of its names. */
  split(call: Edge, factory: MockCall['factory']): Split | undefined {
    const barrel = call.target;
    if (factory === 'computed' || !barrel.isBarrel || this.project.policy.mocks !== 'origin') return undefined;
    if (this.project.settings.refusal) return undefined;
    if (factory === 'automock' && hasManualMock(barrel)) return undefined;
    const names = factory === 'automock' ? exportNames(barrel) : factory;
    const split = splitByOrigin(barrel, names ?? []);
    // A factory's key can move only to a member of the origin. `export * as a` has none to replace.
    const canMove = ({ access, edge }: Hop): boolean =>
      factory === 'automock' || access.via === 'member' || (access.via === 'default' && !!hasModuleFlag(edge.target));
    const isWritable = (hops: Hop[]): boolean => hops.every(canMove) && mockPathOf(call, hops[0] as Hop) !== undefined;
    return [...(split?.values() ?? [])].every((hops) => isWritable([...hops.values()])) ? split : undefined;
  }

  /** A mock that moves to the origins is left out, since imports may then pass its barrel. */
  private addMocksOf(file: string, scanned: ScannedMocks): void {
    for (const { source, factory, hasNoBoost } of this.callsIn(file)) {
      const importer = moduleAt(this.project, file);
      if (source === undefined) {
        scanned.ofAnyModule ??= file;
        continue;
      }
      const { project } = this;
      const isLeft =
        hasNoBoost || importer.facts.hasNoBoost || project.isIgnored(source) || !project.transformsFile(file);
      for (const form of ['import', 'require'] as const) {
        const call = importer.edgeTo(source, form);
        if (isLeft || !this.split(call, factory)) scanned.byModule.set(call.target, file);
      }
    }
  }
}

/**
 * Groups names by their origins. It is undefined if there are no names, or one has no origin. The barrels on the way
 * are added to `passed`.
 */
export function splitByOrigin(barrel: Module, names: string[], passed?: Set<Module>): Split | undefined {
  const split: Split = new Map();
  for (const name of names) {
    const trace = traceExport(barrel, name);
    if (trace.kind !== 'found') return undefined;
    for (const { edge } of trace.hops) passed?.add(edge.from);
    remember(split, lastOf(trace.hops).edge.target, () => new Map()).set(name, lastOf(trace.hops));
  }
  return split.size > 0 ? split : undefined;
}
