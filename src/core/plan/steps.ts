import { inLoadOrder } from '../graph/closure';
import { componentOf, mustLoad, type Component } from '../graph/components';
import { declaresEffect, isDeclaredPure } from '../graph/declared';
import { isEffectEdge, isLookedInto } from '../graph/effects';
import { lastOf, type Hop } from '../graph/export-map';
import { apparentCyclesBelow } from '../graph/may-cycle';
import type { Edge, Module } from '../graph/module';
import { runsAlone } from '../graph/own-code';
import type { MockScan } from './mock-scan';
import { addNeeds } from './needs';
import type { Load, Reason } from './plan';
import type { Routes } from './routes';

/** A module to load, by the edge on which the barrel would have reached it. */
export interface Step {
  edge: Edge;
  role: Load['role'];
}

export interface StepContext {
  routes: Routes;
  cycles: { isRigid(module: Module): boolean };
  mocks: MockScan;
}

/** What to load in place of `start`, in the barrel's order, or why the barrel itself must load. */
export function findSteps(start: Edge, chains: Hop[][], context: StepContext): Step[] | Reason {
  const barrel = start.target;
  const finder = new StepFinder(start, chains, context);
  const met = finder.run();
  // The barrel is itself a step that cannot be dropped, so nothing is gained. `Routes` has ruled out its own effects.
  if (!runsAlone(barrel) && met.some(({ edge, role }) => edge.target === barrel && role !== 'order')) {
    if (componentOf(barrel).isCycle) return { code: 'cycle', file: barrel.path };
    return { code: 'effect', file: barrel.path, detail: 'conditionally loads a module with a side effect' };
  }

  // An origin inside a step that was not looked into has been loaded by that step.
  const reached = new Set(met.map(({ edge }) => edge.target));
  const unmet = [...finder.origins].filter(([module]) => !reached.has(module));
  const steps = [...met, ...unmet.map(([, edge]): Step => ({ edge, role: 'order' }))];
  return dropUnneeded(withoutIdleCycles(steps, finder.origins, context.routes), finder.origins, context.routes);
}

/**
 * A rigid cycle is entered even where nothing here needs it, since a later direct import could enter it elsewhere. But
 * where `sideEffects` marks it as pure, a bundler would drop that line, so code that ships cannot rest on it.
 */
function withoutIdleCycles(steps: Step[], origins: Map<Module, Edge>, routes: Routes): Step[] {
  const isMarked = ({ role, edge: { target } }: Step): boolean =>
    role === 'cycle' && target.isOwn && target.project.policy.ships && declaresEffect(target) === false;
  if (!steps.some(isMarked)) return steps;
  const wanted = steps.filter(({ role }) => role === 'effect').map(({ edge }) => edge.target);
  const needs = addNeeds(new Set(), [...origins.keys(), ...wanted], routes);
  return steps.filter((step) => !isMarked(step) || componentOf(step.edge.target).members.some((one) => needs.has(one)));
}

/**
 * Keeps the effects and the origins, and such needed modules as would otherwise move past an effect.
 *
 *     export * from './config';  import './patch';  export * from './a';     a.js imports config.js, which stays first
 */
function dropUnneeded(steps: Step[], origins: Map<Module, Edge>, routes: Routes): Step[] {
  const isOrigin = ({ edge }: Step): boolean => origins.has(edge.target);
  const asOrigin = (step: Step): Step => (isOrigin(step) ? { ...step, role: 'origin' } : step);
  const isWanted = (step: Step): boolean => step.role !== 'order' || isOrigin(step);
  if (!steps.some(({ role }) => role === 'effect')) return steps.filter(isWanted).map(asOrigin);

  const innerTargetsOf = (some: Step[]): Module[] => some.flatMap(({ edge }) => (edge.isInner ? edge.target : []));
  const needs = addNeeds(new Set(), innerTargetsOf(steps.filter(isWanted)), routes);
  const kept: Step[] = [];
  // `covered` is what the steps kept since the last effect, going backwards, load by themselves. Adding a step to it walks
  // much of the package, so steps wait in `uncounted` until it is asked.
  let covered = new Set(needs);
  let uncounted: Step[] = [];
  for (const step of steps.toReversed()) {
    const { target } = step.edge;
    if (step.role !== 'order') {
      covered = new Set();
      uncounted = [];
    } else if (!isOrigin(step)) {
      if (!needs.has(target)) continue;
      addNeeds(covered, innerTargetsOf(uncounted), routes);
      uncounted = [];
      if (covered.has(target)) continue;
    }
    kept.push(asOrigin(step));
    uncounted.push(step);
  }
  return kept.reverse();
}

/**
 * Goes through a barrel as loading it would, and lists each module where it would finish. How much it follows depends
 * on what is behind the barrel:
 *
 * - effects or cycles: every import, since their order must be kept
 * - neither, or a package that is declared pure: only the hops to the origins, and bare imports in the barrels on the way
 * - a package that is declared pure, where an origin needs a rigid cycle: every import, until that cycle is entered
 */
class StepFinder {
  readonly origins = new Map<Module, Edge>();
  /** From each barrel on the way to an origin to the edges by which the hops leave it. */
  private readonly chainEdges = new Map<Module, Set<Edge>>();
  private readonly met = new Map<Module, Step>();
  /** The modules of which every import is followed: those below a barrel with effects or cycles. */
  private readonly followedWhole = new Set<Module>();
  /** The rigid cycles that origins in packages declared pure need, and that the walk has not reached yet. */
  private readonly cyclesToEnter = new Set<Component>();

  constructor(
    private readonly start: Edge,
    chains: Hop[][],
    private readonly context: StepContext,
  ) {
    for (const hops of chains) {
      const { edge } = lastOf(hops);
      this.origins.set(edge.target, edge);
      for (const hop of hops) {
        this.chainEdges.set(hop.edge.from, (this.chainEdges.get(hop.edge.from) ?? new Set<Edge>()).add(hop.edge));
      }
      this.noteCyclesToEnter(edge);
    }
  }

  run(): Step[] {
    const importer = this.start.from;
    // The importer is loading already, so a cycle that leads back to it ends there.
    this.met.set(importer, { edge: this.start, role: 'order' });
    const enter = (edge: Edge): Edge[] | undefined =>
      edge === this.start || this.isFollowed(edge) ? this.enter(edge) : undefined;
    return Array.from(inLoadOrder(this.start, enter), ({ target }) => this.met.get(target) as Step);
  }

  /**
   * A package with `"sideEffects": false` may still rely on its index to enter a cycle at the right member. An origin in
   * another package than the last barrel is imported just as that barrel imports it, so its cycles need no care.
   */
  private noteCyclesToEnter({ target, isInner }: Edge): void {
    if (!isInner || !isDeclaredPure(target)) return;
    if (!apparentCyclesBelow(target).some((member) => this.context.cycles.isRigid(member))) return;
    for (const module of addNeeds(new Set(), [target], this.context.routes)) {
      const isRigid = module.packageFolder === target.packageFolder && this.context.cycles.isRigid(module);
      if (isRigid) this.cyclesToEnter.add(componentOf(module));
    }
  }

  /** Outside `followedWhole`, only the ways to origins count, and bare imports on them. */
  private isFollowed(edge: Edge): boolean {
    const chain = this.chainEdges.get(edge.from);
    if (chain && (chain.has(edge) || edge.request.isBare)) return true;
    return isDeclaredPure(edge.from) ? this.cyclesToEnter.size > 0 : this.followedWhole.has(edge.from);
  }

  /** Notes the step for an edge, and returns the edges to go on with. */
  private enter(edge: Edge): Edge[] | undefined {
    const module = edge.target;
    const isOnChain = this.chainEdges.has(module);
    const isEffect = edge !== this.start && this.mayBeEffect(edge) && isEffectEdge(edge);
    const known = this.met.get(module);
    if (known) {
      if (isEffect) known.role = 'effect';
      return undefined;
    }
    const step: Step = { edge, role: isEffect ? 'effect' : 'order' };
    this.met.set(module, step);
    if (!isOnChain && !isLookedInto(edge)) return [];

    const isInPurePackage = isDeclaredPure(module);
    const component = isInPurePackage && this.cyclesToEnter.size === 0 ? undefined : componentOf(module);
    const isRigid =
      !!component && (isInPurePackage ? this.cyclesToEnter.has(component) : this.context.cycles.isRigid(module));
    if (isRigid && isInPurePackage) this.cyclesToEnter.delete(component);
    const isMocked = !isOnChain && !!this.context.mocks.whoMocks({ module, importer: this.start.from });
    if (!isInPurePackage && (mustLoad(module) || (isMocked && component?.hasEffects))) step.role = 'effect';
    else if (isRigid && !isEffect) step.role = component.hasEffects ? 'effect' : 'cycle';

    // These are imported whole, and load their own imports. A rigid cycle must keep its order. A mocked module's imports
    // may never load. And in CommonJS, `globalThis.flag = 1; require('./reads-flag')`, a require cannot be put first.
    const loadsItsOwnImports = isRigid || isMocked || (step.role === 'effect' && module.facts.format !== 'module');
    if (loadsItsOwnImports) return [];

    // The barrel, or the entry of another package, decides for all that is behind it.
    const isEntry = edge === this.start || !edge.isInner;
    const hasOrder = !isInPurePackage && (component?.hasEffects || component?.hasCycles);
    if (isEntry ? hasOrder : this.followedWhole.has(edge.from)) this.followedWhole.add(module);
    return this.edgesOf(module);
  }

  /** In a package that is declared pure, `import './style.css'` is kept only where a barrel on the way has it. */
  private mayBeEffect({ from }: Edge): boolean {
    return !isDeclaredPure(from) || this.chainEdges.has(from);
  }

  /** The edges that may be followed. Where few are, a barrel of ten thousand names need not make an edge for each. */
  private edgesOf(module: Module): Edge[] {
    if (this.followedWhole.has(module) || this.cyclesToEnter.size > 0) return module.edges;
    const taken = new Set([...(this.chainEdges.get(module) ?? [])].map(({ request }) => request));
    const requests = taken.size > 0 ? module.facts.requests : [];
    return requests.flatMap((request, i) => (request.isBare || taken.has(request) ? module.edgeAt(i) : []));
  }
}
