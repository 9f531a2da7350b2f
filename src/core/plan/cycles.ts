import { remember } from '../files/remember';
import { closureOf, targetsOf } from '../graph/closure';
import { componentOf, isInCycle, knownComponentOf, type Component } from '../graph/components';
import { isStar, lastOf, passedOnBy, type Hop } from '../graph/export-map';
import { oncePerModule, type Edge, type Module } from '../graph/module';
import { judgeComponents } from '../graph/strong-components';
import { addNeeds, edgesAfterRewrite } from './needs';
import { Replay, type ImportsOf } from './replay';
import type { Routes } from './routes';
import { findDroppableSheet } from './style-order';

/** A cycle with side effects is replayed from each member, which takes too long past this many members. It then stays. */
const MAX_REPLAYED = 1000;

/**
 * Sorts cycles for output whose order is fixed at compile time. A cycle is *rigid* if it may work in one order only:
 * then its own imports stay, and it is entered where the barrel entered it.
 *
 *     base.js:   import './child';  export class Base {}
 *     child.js:  import { Base } from './base';  export class Child extends Base {}     throws if base.js is first
 */
export class Cycles {
  private readonly rigid = new Map<Component, boolean>();
  private readonly relying = new Map<Component, boolean>();

  /** The cycle that is being judged. Meanwhile its imports are planned as if it were gone. */
  private readonly onTrial = new Set<Component>();
  /** For the members of each cycle with side effects that rewriting dissolves: their imports, once rewritten. */
  private readonly rewritten = new Map<Module, Edge[]>();

  /** Those of these cycles that keep their order only from some members: see `guardOf`. */
  private readonly guarded = new Set<Component>();
  /** By barrel. */
  private readonly replays = new Map<Module, Replay>();

  /** `planLoads` gives what a module's own import of a barrel would become, or undefined where it would stay. */
  constructor(
    private readonly routes: Routes,
    private readonly planLoads: (edge: Edge) => Edge[] | undefined,
  ) {}

  isRigid(module: Module): boolean {
    const component = componentOf(module);
    if (!component.isCycle || this.onTrial.has(component)) return false;
    return remember(this.rigid, component, () => {
      this.onTrial.add(component);
      try {
        return isOrderSensitive(component) && !this.dissolves(component);
      } finally {
        this.onTrial.delete(component);
      }
    });
  }

  /** Whether a module is in a cycle that direct imports dissolve, and whose members then load its side effects. */
  isLoosened(module: Module): boolean {
    return !this.isRigid(module) && this.rewritten.has(module);
  }

  /**
   * A name for the cycle of a module, if rewriting keeps its order only from some of its members. A host that plans at run
   * time then rewrites its imports only once an import from outside, which `keepsOrder` has passed, has entered it.
   */
  guardOf(module: Module): string | undefined {
    const component = componentOf(module);
    return this.isLoosened(module) && this.guarded.has(component) ? component.members[0]?.path : undefined;
  }

  /**
   * Whether an import from outside such a cycle may become `loads`. It may not where they have a member of the cycle
   * between two side effects, since that member now loads both.
   */
  keepsOrder(start: Edge, loads: Edge[]): boolean {
    if (this.rewritten.size === 0 || !start.isInner || isInCycle(start)) return true;
    const { hasCycles, hasEffects } = componentOf(start.target);
    if (!hasCycles || !hasEffects) return true;
    const replay = remember(this.replays, start.target, () => new Replay(start, (module) => this.isRigid(module)));
    // Outside such cycles the imports are followed as written, which meets modules that will not load.
    const needs = addNeeds(new Set(), targetsOf(loads), this.routes);
    return replay.isSame(start, loads, (module) => this.rewritten.get(module) ?? module.edges, needs);
  }

  /**
   * With native modules, a member of a rigid cycle can read through a barrel that has not reached the origin yet, if
   * another import happens to have loaded it. Then none of the cycle's imports may load less.
   *
   *     index.js:  export * from './a';  export * from './b';
   *     a.js:      import './loads-b';  import { b } from '.';  use(b);
   */
  reliesOnOtherImports(module: Module): boolean {
    // CommonJS and Vitest's runner give a barrel a name only once it has reached that line.
    const { settings, policy } = module.project;
    const isNative = !settings.compilation.toCommonJs && !policy.plansAtRunTime;
    if (module.isInstalled || !isNative || !this.isRigid(module)) return false;
    const component = componentOf(module);
    return remember(this.relying, component, () => {
      // In the example, index.js imports './b', which is outside the cycle, only after './a', which is in it.
      const loadsOutsiderLater = ({ isBarrel, edges }: Module): boolean =>
        isBarrel && edges.slice(edges.findIndex(isInCycle)).some((edge) => edge.isInner && !isInCycle(edge));
      const isRead = edgesWithin(component).some(({ request, target }) => request.isEager && target.isBarrel);
      return isRead && component.members.some(loadsOutsiderLater);
    });
  }

  /**
   * In the example above, './loads-b' may reach b.js through another barrel. Being outside the cycle, it is rewritten,
   * and no longer loads b.js. So a.js imports the origin itself, if loading that has no effect and enters no rigid cycle:
   *
   *     a.js:  import { b } from '.';   →   import '.';  import { b } from './b';
   *
   * Returns the edges to those origins, or none where the import must stay as it is.
   */
  originsToSecure({ from, target, form }: Edge, chains: Hop[][]): Edge[] {
    const isRead = from.edges.some((edge) => edge.target === target && edge.request.isEager);
    if (form !== 'import' || !isRead || !this.reliesOnOtherImports(from)) return [];
    const origins = new Map(chains.map(lastOf).map(({ edge }) => [edge.target, edge]));
    const isHarmless = (module: Module): boolean =>
      module.packageFolder === from.packageFolder && !componentOf(module).hasEffects && !this.leadsToRigid(module);
    return [...origins.keys()].every(isHarmless) ? [...origins.values()] : [];
  }

  private leadsToRigid(module: Module): boolean {
    return componentOf(module).hasCycles && closureOf(module).some((below) => this.isRigid(below));
  }

  /**
   * Whether rewriting the cycle's own imports leaves nothing that depends on where it is entered.
   *
   *     child.js:  import { Base } from '.';   →   import { Base } from './base';
   */
  private dissolves(component: Component): boolean {
    const { members, hasEffects } = component;
    if (members.some((module) => module.isInstalled)) return false;
    // The imports within the cycle that will be rewritten to pass a barrel.
    const bypassed = new Set(edgesWithin(component).filter((edge) => this.routes.expected(edge).kind === 'routed'));
    const [first] = bypassed;
    if (!first || findDroppableSheet(first.target) || this.readsTooEarly([...bypassed])) return false;
    if (!hasEffects) return !this.eagerCycleRemains(component, (edge) => edgesAfterRewrite(edge, this.routes));

    // Each is planned when the replay meets it. Most cycles that must stay show that at their first members.
    const planned = new Map<Edge, Edge[] | undefined>();
    const loadsOf = (edge: Edge): Edge[] | undefined =>
      bypassed.has(edge) ? remember(planned, edge, () => this.planLoads(edge)) : [edge];
    const known = new Map<Module, Edge[] | undefined>();
    const importsOf: ImportsOf = (module) =>
      this.rewritten.get(module) ??
      remember(known, module, () => {
        const loads = module.edges.map(loadsOf);
        return loads.every((edges) => edges !== undefined) ? loads.flat() : undefined;
      });
    // Any member may be the first to load: as a program's entry, or by a direct import.
    const entries = new Map([first, ...edgesWithin(component)].map((edge) => [edge.target, edge]));
    const replay = new Replay(first, (module) => this.isRigid(module));
    if (members.length > MAX_REPLAYED) return false;
    if (![...entries.values()].every((edge) => replay.isSame(edge, [edge], importsOf))) {
      if (!first.from.project.policy.plansAtRunTime || !members.every(importsOf)) return false;
      this.guarded.add(component);
    }
    if (this.eagerCycleRemains(component, (edge) => loadsOf(edge) ?? [edge])) return false;
    for (const module of members) this.rewritten.set(module, importsOf(module) ?? module.edges);
    return true;
  }

  /** Whether two members would still load each other, with one of them reading the other as it loads. */
  private eagerCycleRemains(component: Component, loadsOf: (edge: Edge) => Edge[]): boolean {
    const membersAt = (edges: Edge[]): Module[] =>
      targetsOf(edges).filter((one) => knownComponentOf(one) === component);
    const successors = ({ edges }: Module): Module[] => membersAt(edges.flatMap(loadsOf));
    /** From a member to the members of its component in the rewritten graph. */
    const groups = new Map<Module, Module[]>();
    const groupOf = (module: Module): Module[] => judgeComponents(module, groups, successors, (members) => members);
    const closesCycle = (edge: Edge): boolean =>
      membersAt(edgesAfterRewrite(edge, this.routes)).some((target) => groupOf(target) === groupOf(edge.from));
    return edgesWithin(component).some((edge) => isEager(edge) && closesCycle(edge));
  }

  /**
   * Whether a module reads an export before the barrel has loaded it. A direct import would change what it sees.
   *
   *     a.js, which the barrel loads before b.js:  import { b } from '.';  export const a = b ?? 'not yet';
   */
  private readsTooEarly(bypassed: Edge[]): boolean {
    return bypassed.some((edge) => {
      const route = this.routes.expected(edge);
      if (!edge.request.isEager || route.kind === 'keep') return false;
      // `forwardRef(() => <B />)` may call back as it loads. Only code that ships has to reckon with that.
      const { reads = [] } = edge.request;
      const isRead = (name: string): boolean =>
        edge.from.project.policy.ships || reads.includes(name) || reads.includes('*');
      const order = finishingOrder(edge.target);
      const reader = order.get(edge.from) ?? 0;
      return [...route.hops].some(([name, hops]) => {
        if (!isRead(name)) return false;
        // A star has its names only once the module behind it has finished.
        const sources = [lastOf(hops), ...hops.filter((hop) => !hop.edge.request.names || hop.isCopy)];
        return sources.some((hop) => (order.get(hop.edge.target) ?? -1) >= reader);
      });
    });
  }
}

/** Whether the order in which a cycle's members load can be observed. */
function isOrderSensitive(component: Component): boolean {
  const hasCode = component.members.some((module) => module.facts.locals.length > 0 || !module.isBarrel);
  return component.hasEffects || (hasCode && edgesWithin(component).some(isEager));
}

function edgesWithin(component: Component): Edge[] {
  return component.members.flatMap(({ edges }) => edges.filter(isInCycle));
}

/**
 * Whether an edge takes something from its target while loading. Besides a plain read, two kinds of re-export do:
 *
 *     export * from './a';        lists the names at once, and a.js may lack some yet if it has stars or is CommonJS
 *     export { a } from './a';    compiled loosely, it is `exports.a = _a.a`
 */
function isEager(edge: Edge): boolean {
  const { from, target, request } = edge;
  if (request.isEager || (isStar(edge) && (target.facts.stars.length > 0 || target.facts.format !== 'module')))
    return true;
  return !!from.project.settings.compilation.copiesReexports && passedOnBy(from).has(edge);
}

/** The order in which the members of a cycle finish loading, when it is entered at `entry`. */
const finishingOrder = oncePerModule((entry) => {
  const isMember = (module: Module): boolean => knownComponentOf(module) === knownComponentOf(entry);
  const members = closureOf(entry, isMember).filter(isMember);
  return new Map(members.map((module, i) => [module, i]));
});
