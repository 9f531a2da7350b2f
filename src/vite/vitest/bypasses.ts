import { pathToFileURL } from 'node:url';
import { accessedName } from '../../core/facts/facts';
import { toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { componentOf, isInCycle } from '../../core/graph/components';
import { lastOf, namedExportsOf, type Hop } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { runsAlone } from '../../core/graph/own-code';
import { debug, debugImport } from '../../core/messages/debug';
import type { Cycles } from '../../core/plan/cycles';
import type { Direct, Origin, Query, Reason } from '../../core/plan/plan';
import { Planner } from '../../core/plan/planner';
import type { Step } from '../../core/plan/steps';
import { planOf } from '../../core/rewrite/answers';
import { disturbsComponentCycle } from '../component-files';
import type { ViteGraph } from '../graph';
import { findKeptImports } from '../kept-imports';
import { urlOf } from '../ids';
import { BY_VITE_ID } from '../resolver';
import { StopAt } from '../stop-at';
import type { Resolve } from '../vite-types';
import { modulesBehind } from './behind';
import { namesNeededFrom } from './early-packages';
import { modulesToLoadOnTime } from './on-time';
import type { BarrelImport, ImportsQuestion, NameSource, Bypass } from './protocol';

/** What a test project says of its modules. */
export interface ProjectLoading {
  root: string;
  resolve: Resolve;
  /** Whether Vitest leaves a file to Node. */
  isExternal(file: string): Promise<boolean>;
}

type Wanted = Omit<BarrelImport, 'url'>;

/** `modules` are those of the plan's steps. */
type Planned = Pick<Bypass, 'loads' | 'names' | 'isNative' | 'opens' | 'guard'> & { modules: Module[] };

/** The reason for an import that stays although the planner has passed its barrel. */
function stayBecause(detail: string): Reason {
  debug(() => [`  kept after all: ${detail}`]);
  return { code: 'host', detail };
}

/** Which cycles an import opens, or which one it waits for: see `Cycles.guardOf`. */
function guardsOf(start: Edge, loads: Edge[], cycles: Cycles): Pick<Bypass, 'opens' | 'guard'> {
  const barrel = start.target;
  if (!barrel.isOwn || !componentOf(barrel).hasCycles) return { opens: [] };
  const guard = isInCycle(start) ? cycles.guardOf(barrel) : undefined;
  const behind = new Set([...modulesBehind(barrel)].map((module) => module.isOwn && cycles.guardOf(module)));
  const opens = [...behind].filter((cycle): cycle is string => !!cycle && cycle !== guard);
  return { opens: opens.length > 0 && cycles.keepsOrder(start, loads) ? opens : [], guard };
}

/** Plans imports for test files, each under its own mocks, for one snapshot of the files. */
export class Bypasses {
  /** By the paths of the mocked modules that bear on plans. Most test files share the planner for none. */
  private readonly planners = new Map<string, Planner>();
  private readonly known = new Map<Planner, Map<string, Promise<Planned | Reason>>>();
  /** By importer. */
  private readonly keptImports = new Map<string, Promise<(module: Module) => boolean>>();

  constructor(
    readonly graph: ViteGraph,
    private readonly loader: ProjectLoading,
  ) {}

  /**
   * The modules that Vitest's ids of mocks name. Where the disk ignores case, `vi.mock('./Lib')` may name what others call
   * './lib', so each module whose path differs by case alone counts too.
   */
  modulesOf(mocks: string[]): Module[] {
    const { graph } = this;
    const files = mocks.flatMap((id) => graph.resolver.plainFileOf(id) ?? []);
    return [...new Set(files.flatMap((file) => [graph.moduleAt(file), ...graph.preparedLike(file)]))];
  }

  /** The mocked modules at which an import has to stop. It may pass a barrel whose mock spreads the original. */
  mockedIn({ mocks, spread }: ImportsQuestion): Module[] {
    // A barrel that its own modules import cannot be passed. Plain Vitest gives the real barrel to those that load
    // while the factory runs, and they would get the mock if they loaded later. Nor can one with an `export let` behind
    // it, whose value the factory copies as it runs.
    const mustBeSpread = (barrel: Module): boolean =>
      barrel.isOwn &&
      (!this.graph.prepared.has(barrel) ||
        modulesBehind(barrel).has(barrel) ||
        [barrel, ...modulesBehind(barrel)].some((module) => module.isOwn && module.facts.mutable));
    return this.modulesOf(mocks).filter((module) => !spread.includes(module.path) || mustBeSpread(module));
  }

  /** What to load in place of one import, or null where it stays as written. The barrel must be prepared. */
  async find(importer: string, barrelImport: BarrelImport, mocked: Module[], test: string): Promise<Bypass | null> {
    const { graph, loader } = this;
    const planned = await this.planned(importer, barrelImport, mocked, test);
    const barrel = graph.moduleAt(barrelImport.barrel);
    if ('code' in planned) return null;
    const behind = barrel.isOwn ? modulesBehind(barrel) : new Set<Module>();
    const mocksBehind = mocked.filter((module) => behind.has(module));
    const isBehind = behind.has(graph.moduleAt(importer));
    // An importer behind the barrel leaves these to the import that led to it, since they may import it.
    const onTime = isBehind ? [] : modulesToLoadOnTime(barrel, mocksBehind);
    const loads = [...planned.loads, ...onTime.map(({ path }) => ({ url: urlOf(path, loader.root) }))];
    const { names, isNative, opens, guard } = planned;
    return {
      loads,
      names,
      isNative,
      opens,
      guard,
      mocksBehind: mocksBehind.map(({ path }) => path),
      isInCycle: isBehind,
    };
  }

  /** The part of `find` that the test files with the same planner share, or why the import stays. */
  planned(importer: string, barrelImport: Wanted, mocked: Module[], test: string): Promise<Planned | Reason> {
    return this.plannedBy(this.plannerFor(mocked, test), importer, barrelImport);
  }

  /** A planner that stops at the mocked modules. `test` is the file that its reasons name as the one that mocks. */
  plannerFor(mocked: Module[], test: string): Planner {
    const { project } = this.graph;
    const stops = new Set(mocked.filter((module) => this.bearsOnPlans(module)));
    const key = [...stops].map(({ path }) => path).sort();
    const create = (): Planner =>
      new Planner(project, new StopAt(project, (module) => stops.has(module), test), BY_VITE_ID);
    return remember(this.planners, key.join('\0'), create);
  }

  /**
   * Whether a mock of a module can change a plan: it is a barrel, or leads to an effect. A mock of any other module
   * needs no care, since the module is loaded through Vitest, which applies the mock, or not at all.
   */
  private bearsOnPlans(module: Module): boolean {
    if (module.isInstalled) return this.graph.isBarrel(module.path);
    return this.graph.prepared.has(module) && (module.isBarrel || componentOf(module).hasEffects);
  }

  private plannedBy(planner: Planner, importer: string, wanted: Wanted): Promise<Planned | Reason> {
    const known = remember(this.known, planner, () => new Map<string, Promise<Planned | Reason>>());
    return remember(known, JSON.stringify([importer, wanted]), () => this.plan(planner, importer, wanted));
  }

  private async plan(
    planner: Planner,
    importer: string,
    { barrel, names, methods }: Wanted,
  ): Promise<Planned | Reason> {
    const { graph, loader } = this;
    const isKept = await remember(this.keptImports, importer, () => findKeptImports(graph, importer, loader.resolve));
    if (isKept(graph.moduleAt(barrel))) return { code: 'directive' };
    const query: Query = { source: barrel, form: 'import', names, methods };
    const plan = planOf(planner, importer, query);
    debugImport(planner, importer, query, plan);
    if (plan.kind === 'keep') return plan.reason;

    // A plan has only paths. The checks below need its hops and edges, so the planner is asked for those too.
    const start = graph.moduleAt(importer).edgeTo(barrel, 'import');
    const route = planner.routes.find(start, names);
    if (route.kind === 'keep') return route.reason;
    const chains = [...route.hops.values()];
    const steps = planner.steps(start, chains) as Step[];
    const edges = steps.map(({ edge }) => edge);
    // What an importer loads is not prepared, and matters only where the barrel leads back to it.
    const isBehind = start.target.isOwn && modulesBehind(start.target).has(start.from);
    const targets = edges.map(({ target }) => target);
    if (disturbsComponentCycle(isBehind ? start.from : undefined, targets))
      return stayBecause('it leads to a cycle through a Vue or Svelte file');
    const native = await this.findNativePackages(chains);
    if (!native) return stayBecause('its re-exports are loaded partly by Node and partly by Vite');
    const difference = await this.findDifference(chains, edges, native);
    if (difference) return stayBecause(difference);
    const parts = await Promise.all(steps.map((step) => this.findNeededPart(planner, step, steps)));
    return { ...this.write(plan, route.hops, edges, native, parts), ...guardsOf(start, edges, planner.cycles) };
  }

  /** What to load in place of a package's barrel that is a step only to keep its place in the order. */
  private async findNeededPart(planner: Planner, { edge, role }: Step, steps: Step[]): Promise<Planned | undefined> {
    const { from, target } = edge;
    if (role !== 'order' || !from.isOwn || !target.isInstalled || !this.graph.isBarrel(target.path)) return undefined;
    const names = namesNeededFrom(target, steps, planner.routes);
    const part =
      names?.length && (await this.plannedBy(planner, from.path, { barrel: target.path, names, methods: [] }));
    return part && 'loads' in part ? part : undefined;
  }

  /**
   * The folders of the packages that Node loads on the way. Their files must come from Node too, or there would be two
   * copies. Undefined where a package is partly Node's and partly Vite's, or a file of the project's own is Node's.
   */
  private async findNativePackages(chains: Hop[][]): Promise<Set<string | undefined> | undefined> {
    const native = new Set<string | undefined>();
    // The folders of the packages that Vite loads. The empty one stands for the project's own files.
    const inlined = new Set<string | undefined>(['']);
    for (const hops of chains) {
      let isNative = false;
      for (const { edge } of hops) {
        isNative ||= await this.loader.isExternal(edge.from.path);
        (isNative ? native : inlined).add(edge.from.packageFolder);
      }
    }
    return [...native].some((folder) => inlined.has(folder)) ? undefined : native;
  }

  /** Why loading the edges from the importer might give something else than the barrel would have. */
  private async findDifference(
    chains: Hop[][],
    edges: Edge[],
    native: Set<string | undefined>,
  ): Promise<string | undefined> {
    const { resolver } = this.graph;
    for (const { edge, access } of chains.map(lastOf)) {
      const { from, target } = edge;
      if (resolver.isPrebundled(target.path)) return `Vite has pre-bundled ${edge.request.source}`;
      // `export { default as a } from './a.cjs'` is all of `module.exports` to Node, and its `default` to Vitest.
      const isUnwrapped = from.facts.format === 'module' && target.facts.format !== 'module' && access.via !== 'member';
      if (native.has(from.packageFolder) && isUnwrapped) return `Node and Vitest read ${target.path} differently`;
    }
    for (const edge of new Set([...chains.flat().map((hop) => hop.edge), ...edges])) {
      const { from, target, request } = edge;
      if (native.has(from.packageFolder)) {
        // Node's `import()` takes a JSON file only with an attribute, and a style sheet not at all.
        if (target.kind === 'file' && !/\.[cm]?js$/.test(target.path)) return `Node cannot import ${target.path}`;
      } else if (edge.form === 'require') {
        return `${from.path} uses require, which bypasses Vite`;
      } else if (from.isInstalled && !(await this.viteAgreesOn(edge))) {
        return `Vite and Node resolve ${request.source} differently in ${from.path}`;
      }
    }
    return undefined;
  }

  private async viteAgreesOn({ from, request, target }: Edge): Promise<boolean> {
    const resolved = await this.loader.resolve(request.source, toSlashes(from.path)).catch(() => null);
    return !!resolved && this.graph.resolver.plainFileOf(resolved.id) === target.path;
  }

  private write(
    plan: Direct,
    chains: Map<string, Hop[]>,
    edges: Edge[],
    native: Set<string | undefined>,
    parts: (Planned | undefined)[],
  ): Omit<Planned, 'opens'> {
    const loadsByStep = plan.loads.map(({ source }, i): Bypass['loads'] => {
      if (parts[i]) return parts[i].loads;
      const { from, target } = edges[i] as Edge;
      const isDeclared = ({ load, access }: Origin): boolean =>
        load !== i || namedExportsOf(target).get(accessedName(access) ?? '*') === 'local';
      const alone = runsAlone(target) && plan.origins.every(isDeclared) ? target.path : undefined;
      if (!native.has(from.packageFolder)) return [{ url: urlOf(source, this.loader.root), alone }];
      return [{ native: target.kind === 'file' ? pathToFileURL(target.path).href : source }];
    });
    const names = plan.origins.map(({ name, load: step, access, barrels: passed }): NameSource => {
      const load = loadsByStep.slice(0, step).flat().length;
      const hops = passed.length > 0 ? (chains.get(name) as Hop[]) : [];
      const barrels = hops.map((hop): [string, string] => [hop.edge.from.path, hop.name]);
      return { name, load, member: accessedName(access), barrels, isCopy: hops.some(({ isCopy }) => isCopy) };
    });
    const [first] = chains.values();
    return {
      loads: loadsByStep.flat(),
      names,
      modules: edges.map(({ target }) => target),
      isNative: native.has(first?.[0]?.edge.from.packageFolder),
    };
  }
}
