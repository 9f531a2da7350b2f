import { remember } from '../files/remember';
import { closureOf } from '../graph/closure';
import { componentOf, isInCycle, knownComponentOf, leadsToEffect, type Component } from '../graph/components';
import { isStar, lastOf, passedOnBy, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { findStrongComponents } from '../graph/strong-components';
import { SAFETY } from '../settings/safety';
import { edgesAfterRewrite } from './needs';
import { requestFor } from './request-for';
import type { Routes } from './routes';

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

  constructor(private readonly routes: Routes) {}

  isRigid(module: Module): boolean {
    const component = componentOf(module);
    if (!component.isCycle || !SAFETY.keepsRigidCycles) return false;
    return remember(this.rigid, component, () => isOrderSensitive(component) && !this.dissolves(component));
  }

  /**
   * With native modules, a member of a rigid cycle can read through a barrel that has not reached the origin yet, if
   * another import happens to have loaded it. Then none of the cycle's imports may load less.
   *
   *     index.js:  export * from './a';  export * from './b';
   *     a.js:      import './loads-b';  import { b } from '.';  use(b);
   */
  reliesOnOtherImports(module: Module): boolean {
    if (module.isInstalled || module.project.settings.compilation.toCommonJs || !this.isRigid(module)) return false;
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
    return componentOf(module).hasCycles && [...closureOf(module)].some((below) => this.isRigid(below));
  }

  /**
   * Whether rewriting the cycle's own imports leaves nothing that depends on where it is entered.
   *
   *     child.js:  import { Base } from '.';   →   import { Base } from './base';
   */
  private dissolves(component: Component): boolean {
    const { members, effects } = component;
    if (effects.size > 0 || members.some((module) => module.isInstalled)) return false;
    // The imports within the cycle that will be rewritten to pass a barrel.
    const bypassed = edgesWithin(component).filter((edge) => this.routes.expected(edge).kind === 'routed');
    if (bypassed.length === 0 || !effectsComeFirst(component, bypassed)) return false;
    if (!bypassed.every((edge) => this.canBeWritten(edge))) return false;
    return !this.eagerCycleRemains(component) && !this.readsTooEarly(bypassed);
  }

  private canBeWritten(edge: Edge): boolean {
    return edgesAfterRewrite(edge, this.routes).every((last) => requestFor(edge.from, last, edge.form));
  }

  /** Whether two members would still load each other, with one of them reading the other as it loads. */
  private eagerCycleRemains(component: Component): boolean {
    const targetsOf = (edge: Edge): Module[] =>
      edgesAfterRewrite(edge, this.routes)
        .map(({ target }) => target)
        .filter((target) => knownComponentOf(target) === component);
    /** From a member to the members of its component in the rewritten graph. */
    const groups = new Map<Module, Module[]>();
    const unfinished = (module: Module): Module[] =>
      module.edges.flatMap(targetsOf).filter((next) => !groups.has(next));
    for (const start of component.members) {
      if (groups.has(start)) continue;
      findStrongComponents(start, unfinished, (group) => group.forEach((module) => groups.set(module, group)));
    }
    return edgesWithin(component).some(
      (edge) => isEager(edge) && targetsOf(edge).some((target) => groups.get(target) === groups.get(edge.from)),
    );
  }

  /**
   * Whether a module reads an export before the barrel has loaded it. A direct import would change what it sees.
   *
   *     a.js, which the barrel loads before b.js:  import { b } from '.';  export const a = b ?? 'not yet';
   */
  private readsTooEarly(bypassed: Edge[]): boolean {
    const orders = new Map<Module, Map<Module, number>>();
    return bypassed.some((edge) => {
      const route = this.routes.expected(edge);
      if (!edge.request.isEager || route.kind === 'keep') return false;
      const order = remember(orders, edge.target, () => finishingOrder(edge.target));
      const reader = order.get(edge.from) ?? 0;
      return [...route.hops.values()].some((hops) => {
        // A star has its names only once the module behind it has finished.
        const sources = [lastOf(hops), ...hops.filter((hop) => !hop.edge.request.names || hop.isCopy)];
        return sources.some((hop) => (order.get(hop.edge.target) ?? -1) >= reader);
      });
    });
  }
}

/** Whether the order in which a cycle's members load can be observed. */
function isOrderSensitive(component: Component): boolean {
  if (!component.isCycle) return false;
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

/** Whether all effects below a cycle are loaded by one barrel, before anything of the cycle: `import './polyfill'`. */
function effectsComeFirst(component: Component, bypassed: Edge[]): boolean {
  if (!component.hasEffects) return true;
  const barrel = bypassed[0]?.target;
  if (!barrel || bypassed.some(({ target }) => target !== barrel)) return false;
  return component.members.every((module) => {
    const allowed = module === barrel ? module.edges.findIndex(isInCycle) : 0;
    const isEffect = (edge: Edge): boolean => (isInCycle(edge) ? !!edge.request.isBare : leadsToEffect(edge));
    return !module.edges.slice(allowed).some(isEffect);
  });
}

/** The order in which the members of a cycle finish loading, when it is entered at `entry`. */
function finishingOrder(entry: Module): Map<Module, number> {
  const isMember = (module: Module): boolean => knownComponentOf(module) === knownComponentOf(entry);
  return new Map(
    closureOf(entry, isMember)
      .filter(isMember)
      .map((module, i) => [module, i]),
  );
}
