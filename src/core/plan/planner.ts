import type { Access, MockCall } from '../facts/facts';
import { isCode } from '../files/paths';
import { remember } from '../files/remember';
import { isInCycle } from '../graph/components';
import { hasModuleFlag, lastOf, nameTakenBy, type Hop } from '../graph/export-map';
import { moduleAt, type Edge, type Module } from '../graph/module';
import type { Project } from '../graph/project';
import { mayReadThis } from '../graph/receivers';
import type { RequestForm } from '../resolve/resolver';
import { Cycles } from './cycles';
import { fewestSteps, isSameOrder, neighboursOf } from './fewest-steps';
import { timeSteps, type Timed } from './first-use';
import { mockPathOf, MockScan } from './mock-scan';
import { keep, type Load, type MockPlan, type Origin, type Plan, type Query, type Reason } from './plan';
import { Routes, type Routed } from './routes';
import type { Rules } from './rules';
import type { Naming } from './spell';
import { findSteps, type Step } from './steps';
import { findMovedSheet } from './style-order';

/** Answers what to do with each import of a project. Its answers hold for one snapshot of the files. */
export class Planner {
  readonly routes: Routes;
  readonly cycles: Cycles;
  /** By an import and the names that it takes. Under Jest, each test file asks for the same steps again. */
  private readonly knownSteps = new Map<Edge, Map<string, Step[] | Reason>>();

  constructor(
    readonly project: Project,
    readonly mocks = new MockScan(project),
    naming?: Naming,
  ) {
    this.routes = new Routes(project, this.mocks, naming);
    this.cycles = new Cycles(this.routes, (edge) => this.loadsInPlaceOf(edge));
  }

  /** The four stages of a plan: the route of each name, the steps in load order, their timing, and their paths. */
  plan(file: string, query: Query, rules: Rules = {}): Plan {
    const { source, form, names, methods, mocks } = query;
    const start = moduleAt(this.project, file).edgeTo(source, form);
    const route = this.routes.find(start, names);
    if (route.kind === 'keep') return route;
    const { hops } = route;
    const chains = [...hops.values()];
    const mocked = mocks && this.mocks.findMockedBarrel(start.from, mocks, chains);
    if (mocked) return keep({ code: 'mocked', file: mocked.path, by: file });
    const method = methods?.find((name) => hops.has(name) && mayReadThis(start.target, name));
    if (method !== undefined) return keep({ code: 'method', name: method });
    const all = this.steps(start, chains);
    if (!Array.isArray(all)) return keep(all);

    const { loading, listsEveryStep, earlier } = rules;
    const { policy, settings } = this.project;
    // With the `lazy` option of Babel's CommonJS, one step cannot be counted on to load another.
    const writesFewest = policy.writesFewest && !settings.compilation.requiresLazily && !listsEveryStep;
    const steps = writesFewest ? fewestSteps(start, all, neighboursOf(start, earlier), this) : all;
    const timed =
      loading && loading.kind !== 'in-order' ? timeSteps(start, query, hops, steps, loading, this) : { steps };
    if ('code' in timed) return keep(timed);
    const objection = rules.object?.(start, hops, steps);
    return objection ? keep(objection) : this.write(start, route, timed, rules);
  }

  /** How a mock of a barrel moves to its origins, or undefined where it must stay. */
  planMock(file: string, source: string, factory: MockCall['factory']): MockPlan | undefined {
    const call = moduleAt(this.project, file).edgeTo(source, 'require');
    const split = this.mocks.split(call, factory);
    return (
      split &&
      [...split].map(([origin, hops]) => ({
        source: mockPathOf(call, [...hops.values()][0] as Hop) as string,
        hasModuleFlag: !!hasModuleFlag(origin),
        names: [...hops].map(([name, hop]) => [name, nameTakenBy(hop) ?? name]),
      }))
    );
  }

  /** What to load in place of `edge`, in order, or why it must stay. `chains` has the hops of each name that is used. */
  steps(edge: Edge, chains: Hop[][]): Step[] | Reason {
    const key = JSON.stringify(chains.map((hops) => [hops[0]?.name, hops.length]));
    const known = remember(this.knownSteps, edge, () => new Map<string, Step[] | Reason>());
    return remember(known, key, () => this.orderSteps(edge, chains));
  }

  private orderSteps(edge: Edge, chains: Hop[][]): Step[] | Reason {
    const { from, target } = edge;
    if (from === target) return { code: 'cycle', file: target.path };
    // Inside a rigid cycle the barrel is still imported. At most, origins are imported after it.
    if (isInCycle(edge) && this.cycles.isRigid(target)) {
      const origins = this.cycles.originsToSecure(edge, chains).map((last): Step => ({ edge: last, role: 'origin' }));
      return origins.length > 0 ? [{ edge, role: 'cycle' }, ...origins] : { code: 'cycle', file: target.path };
    }
    // This import leaves the cycle, but may be the one that happens to load what another member reads early.
    if (edge.isInner && this.cycles.reliesOnOtherImports(from)) return { code: 'cycle', file: from.path };
    let steps = findSteps(edge, chains, this);
    if (Array.isArray(steps) && !this.cycles.keepsOrder(edge, edgesOf(steps))) {
      const { routes, mocks, cycles } = this;
      const isRigid = (module: Module): boolean => cycles.isRigid(module) || cycles.isLoosened(module);
      steps = findSteps(edge, chains, { routes, mocks, cycles: { isRigid } });
    }
    // A step enters a cycle of that kind, and a module that the barrel loads before it may be the one that is read early.
    const relying = Array.isArray(steps) && steps.find((step) => this.cycles.reliesOnOtherImports(step.edge.target));
    return relying ? { code: 'cycle', file: relying.edge.target.path } : steps;
  }

  /** What a module's own import of a barrel will become when that module is compiled, or undefined where it stays. */
  private loadsInPlaceOf(edge: Edge): Edge[] | undefined {
    const route = this.routes.expected(edge);
    if (route.kind === 'keep') return undefined;
    const steps = this.orderSteps(edge, [...route.hops.values()]);
    const isWritten = Array.isArray(steps) && this.write(edge, route, { steps }, {}).kind === 'direct';
    return isWritten ? edgesOf(steps) : undefined;
  }

  private write(start: Edge, route: Routed, { steps, before }: Timed, { compare, earlier }: Rules): Plan {
    const loads = new Map<Step, Load>();
    for (const [i, step] of [...steps, ...[...(before?.values() ?? [])].flat()].entries()) {
      const { edge, role } = step;
      if (edge !== start && mayBeCompiledAway(edge))
        return keep({ code: 'plugins', file: edge.from.path, detail: edge.request.source });
      // The loads past `steps` are those of `before`, which are written as `require` calls where a name is used.
      const source =
        i < steps.length
          ? (route.paths.get(edge.target) ?? this.routes.spell(start, edge))
          : this.routes.spell(start.from.edgeTo(start.request.source, 'require'), edge);
      if (typeof source !== 'string') return keep(source);
      loads.set(step, { source, file: edge.target.path, role, attributes: edge.request.attributes });
    }
    const movedSheet = (order: Step[]): Module | undefined =>
      findMovedSheet(start, edgesOf(order), () => neighboursOf(start, earlier).earlier);
    const sheet = movedSheet(steps);
    if (sheet) return keep({ code: 'styles', file: sheet.path });
    const loadOf = (step: Step): Load => loads.get(step) as Load;
    const sorted = compare && steps.toSorted((a, b) => compare(loadOf(a).source, loadOf(b).source));
    const ordered = sorted && isSameOrder(start, steps, sorted, this) && !movedSheet(sorted) ? sorted : steps;

    const origins: Origin[] = [];
    const positions = new Map(ordered.map(({ edge }, i) => [edge.target, i]));
    for (const [name, hops] of route.hops) {
      const { target } = lastOf(hops).edge;
      const access = accessInForm(lastOf(hops), start.form);
      if (!access) return keep({ code: 'interop', name, file: target.path });
      origins.push({
        name,
        load: positions.get(target) as number,
        access,
        barrels: hops[0]?.edge === start ? [] : hops.map(({ edge }) => edge.from.path),
        before: before?.get(name)?.map(loadOf),
      });
    }
    return { kind: 'direct', loads: ordered.map(loadOf), origins };
  }
}

/**
 * Whether another Babel plugin may remove an import from the barrel, as one does with `import './theme.css'`. Moved to
 * the importer, it might escape that plugin, and load a file that never loaded before.
 */
function mayBeCompiledAway({ from, target, request }: Edge): boolean {
  const { project } = from;
  if (!project.settings.compilation.hasOtherPlugins || !project.transformsFile(from.path)) return false;
  return target.kind === 'file' && (!isCode(target.path) || (!!request.isBare && target.isInstalled));
}

const edgesOf = (steps: Step[]): Edge[] => steps.map(({ edge }) => edge);

/**
 * How an `import` or a `require` takes the value that the barrel's last hop takes. It may depend on whether the origin
 * sets `__esModule`, and is undefined where that is not known or no syntax gives the value.
 *
 *     export { default as a } from './a';     require('./a').default with the flag, and require('./a') without it
 *     exports.a = require('./a');             import * as a with the flag, and import a without it
 */
function accessInForm({ access, edge }: Hop, form: RequestForm): Access | undefined {
  const isFlagged = hasModuleFlag(edge.target);
  const byFlag = (flagged: Access, plain?: Access): Access | undefined =>
    isFlagged === undefined ? undefined : isFlagged ? flagged : plain;
  if (form === 'require') {
    if (access.via === 'default') return byFlag({ via: 'member', name: 'default' }, { via: 'module' });
    return access.via === 'namespace' ? byFlag({ via: 'module' }) : access;
  }
  if (access.via === 'module') return byFlag({ via: 'namespace' }, { via: 'default' });
  return access.via === 'member' && access.name === 'default' ? byFlag({ via: 'default' }) : access;
}
