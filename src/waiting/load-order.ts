import {
  componentOf,
  globalsOf,
  isOrderFree,
  knownComponentOf,
  leadsToEffect,
  type Component,
} from '../graph/components';
import { conductOf } from '../graph/conduct';
import { assemblerOf, changesOf, isDeclaredPure, isEffectEdge, isHeld, mutatedBy } from '../graph/effects';
import { mayBeInCycle } from '../graph/may-cycle';
import { moduleAt, type Edge, type Module } from '../graph/module';
import { readsOf } from '../graph/reads';
import { SAFETY } from '../settings/safety';
import { findWayIn, isSensitive, planCycle, type CycleState } from './cycles';
import { runsInItsTurn } from './decide';
import type { Globals } from './globals';
import type { Host, Mocks } from './host';
import type { Registry } from './registry';
import { isRequested } from './running-code';
import { limitOf, type Frame } from './stack';
import type { Moment, World } from './world';

interface OrderContext {
  registry: Registry;
  world: World;
  globals: Globals;
  host: Host;
  stack: readonly Frame[];
  /** Runs the request of an edge as its own importer would: for the real module, or for its mock. */
  load(edge: Edge): unknown;
  loadMock(edge: Edge): void;
}

/** When plain Jest would have loaded a module. */
export interface Turn {
  /** Absent for a module that did load then. */
  moment?: Moment;
  /** How many modules had finished before it. Infinity while it would be running. */
  finish: number;
}

/** The turn of a module that assembles its package: after all that it imports has finished. */
const LAST: Turn = { finish: Number.MAX_SAFE_INTEGER };

/** A module that plain Jest would be running, and that we only go through. */
interface Visit {
  edge: Edge;
  turn: Turn;
  next: number;
  /** How many modules had had their turn before it. */
  start: number;
  outer?: Visit;
}

/**
 * The order of loading in one registry. It goes through all that a `require` would have loaded, notes each module's
 * turn, and really loads only those that cannot wait.
 */
export class LoadOrder implements CycleState {
  /** The barrels whose stars give other names than their source says. */
  readonly partial = new Set<Module>();
  /** The barrels that are imported for their effects or held by a directive: nothing behind them waits. */
  private readonly forced = new Set<Module>();
  private readonly turns = new Map<Module, Turn>();
  private finished = 0;
  /** How things stand while we go through modules. Only running one can change it. */
  private moment?: Moment;
  /** Modules below which nothing depends on order. Going through them can wait until the moment changes. */
  private unwalked: Module[] = [];
  private readonly unwalkedPackages = new Set<string | undefined>();
  private readonly planned = new Set<Module>();
  private readonly onTime = new Set<Module>();
  /** The modules that change an object of one that has now loaded. */
  private changers: Visit[] = [];
  private readonly packageRoots = new Map<string | undefined, Edge[]>();
  /** For each cycle in a package without effects that has been met: whether its members load each other at once. */
  private readonly packageCycles = new Map<Component, boolean>();

  constructor(private readonly context: OrderContext) {}

  turnOf(module: Module): Turn | undefined {
    if (!this.turns.has(module) && this.mayBeUnwalked(module)) this.catchUp(this.context.world.now());
    return this.turns.get(module);
  }

  progressOf(module: Module): 'running' | 'finished' | undefined {
    const turn = this.turns.get(module);
    return turn && (turn.finish === Infinity ? 'running' : 'finished');
  }

  mockOf(module: Module): 'hides' | 'runs' | undefined {
    const mock = this.context.host.mocks.of(module);
    return mock && (mock.loadsActual && !this.context.registry.hasMock(mock.id) ? 'runs' : 'hides');
  }

  /** A module's turn has come. One that runs now needs no moment, and `turnOf` has just found that it has no turn. */
  begin(module: Module, moment?: Moment): Turn {
    if (moment) this.catchUp(moment);
    if (module.isOwn) this.enterCycle(module);
    const turn = { moment, finish: Infinity };
    this.turns.set(module, turn);
    return turn;
  }

  end(turn: Turn): void {
    turn.finish = this.finished++;
  }

  /** Jest runs a module again after it has thrown. */
  forget(module: Module): void {
    this.turns.delete(module);
    this.planned.delete(module);
  }

  /** Whether a running module's request must load at once, whatever it does with the result. */
  isUrgent({ from, target }: Edge): boolean {
    const component = knownComponentOf(from);
    return (
      this.forced.has(from) ||
      (!!component && component === knownComponentOf(target) && !!this.packageCycles.get(component))
    );
  }

  /** A module is about to be loaded for its effects. If it is a barrel, all that it passes on must load too. */
  hold(barrel: Module): void {
    const { registry, host } = this.context;
    if (!barrel.isBarrel || this.forced.has(barrel)) return;
    this.forced.add(barrel);
    for (const next of registry.get(barrel)?.loaded ? barrel.edges : []) {
      const isReal = next.target.kind === 'file' && !host.mocks.of(next.target);
      if (isReal && !next.request.isConditional && isRequested(next)) this.force(next);
    }
  }

  private force(edge: Edge): void {
    this.hold(edge.target);
    this.context.load(edge);
  }

  /** Does what cannot wait of all that `start` would load. */
  reach(start: Edge): void {
    this.moment = undefined;
    let top = this.visit(start, undefined);
    try {
      while (top) {
        const edge: Edge | undefined = top.edge.target.edges[top.next++];
        if (!edge) top = this.leave(top);
        else if (!edge.request.isConditional) top = this.visit(edge, top);
      }
    } catch (error) {
      for (; top; top = top.outer) this.forget(top.edge.target);
      throw error;
    }
  }

  /** Returns the step to go on with. */
  private visit(edge: Edge, outer: Visit | undefined): Visit | undefined {
    const { registry, host } = this.context;
    const { mocks } = host;
    const module = edge.target;
    const mock = outer && mocks.of(module);
    if (mock) {
      const isDue = !registry.hasMock(mock.id) && (mock.isWritten || leadsToEffect(edge));
      return isDue ? this.ifRequested(edge, outer, () => this.context.loadMock(edge)) : outer;
    }
    if (module.kind !== 'file') return outer;
    const isForced = (!!edge.request.isBare || isHeld(edge)) && isEffectEdge(edge);
    if (isForced && (!registry.get(module) || (module.isBarrel && !this.forced.has(module))))
      return this.ifRequested(edge, outer, () => this.force(edge));
    if (this.turns.has(module) || registry.get(module)) return outer;

    // What a native module imports is resolved, mocked and registered by other rules.
    if (host.isNative(module.path)) return this.ifRequested(edge, outer, () => this.context.load(edge));

    const isEntered = edge.isInner ? !isDeclaredPure(module) : module.isOwn;
    if (isEntered) this.enterCycle(module);
    if (isEffectEdge(edge) || (isEntered && SAFETY.keepsEffects && this.isDue(module)))
      return this.ifRequested(edge, outer, () => this.context.load(edge));
    if (!edge.isInner) this.noteRoot(edge);
    const start = this.turns.size;
    const turn = this.begin(module, this.now());
    if (isEntered && !this.mayPassOver(module)) return { edge, turn, next: 0, start, outer };
    if (isEntered) {
      this.unwalked.push(module);
      this.unwalkedPackages.add(module.packageFolder);
    }
    this.end(turn);
    return outer;
  }

  private isDue(module: Module): boolean {
    const { host, globals } = this.context;
    if (this.onTime.has(module) || usesMock(module, host.mocks) || runsInItsTurn(module)) return true;
    return !globals.follow(globalsOf(module), this.now());
  }

  /** Whether nothing in or below a module needs to be gone through. */
  private mayPassOver(module: Module): boolean {
    const { host, globals } = this.context;
    return host.mocks.isEmpty && isOrderFree(module) && globals.follow(componentOf(module).globals, this.now());
  }

  private now(): Moment {
    this.moment ??= this.context.world.now();
    return this.moment;
  }

  private leave(step: Visit): Visit | undefined {
    const module = step.edge.target;
    // A module's own code runs after its imports, and sees what they did: `import './set-env'; … process.env.MODE`.
    step.turn.moment = this.now();
    this.end(step.turn);
    const changed = componentOf(module).effects.has(module) ? Object.keys(changesOf(module)) : [];
    this.awaitChanged(
      step,
      changed.map((file) => moduleAt(module.project, file)),
    );
    return step.outer;
  }

  /** `Card.Header = Header` matters only if Card's module loads. */
  private awaitChanged(step: Visit, changed: Module[]): void {
    const { registry } = this.context;
    if (changed.some((module) => registry.get(module))) return this.loadChanger(step);
    for (const module of changed) registry.onceLoaded(module, () => this.changers.push(step));
  }

  awaitAssembly(barrel: Module): void {
    const edge = assemblerOf(barrel);
    if (!edge || this.planned.has(barrel)) return;
    this.planned.add(barrel);
    const changed = mutatedBy(edge.target);
    if (changed.length > 0) this.awaitChanged({ edge, turn: LAST, next: 0, start: 0 }, changed);
  }

  /** Loads the modules that change what has just loaded, in the order of their turns, as far as they may start now. */
  runChangers(): void {
    while (this.changers.length > 0) {
      const first = this.changers.reduce((a, b) => (b.turn.finish < a.turn.finish ? b : a));
      if (!this.mayStart(first)) return;
      this.changers = this.changers.filter((step) => step !== first);
      this.loadChanger(first);
    }
  }

  /**
   * We never start a module inside a load that would have finished by its turn, as it might find that one half loaded.
   * The turns inside a package are mostly not known, so any of its modules counts as one that would have finished:
   *
   * // modal.js                            // styles/make.js, which is running for another module
   * export const modal = makeStyles();     const counter = require('./counter');    // modal.js changes this one
   */
  private mayStart({ edge: { target }, turn }: Visit): boolean {
    const { stack } = this.context;
    const isInTheWay = ({ module }: Frame): boolean =>
      !!module?.isInstalled && (target.isOwn || (turn === LAST && module.packageFolder === target.packageFolder));
    return turn.finish < limitOf(stack) && !stack.some(isInTheWay);
  }

  private loadChanger({ edge, outer }: Visit): void {
    if (!this.context.registry.get(edge.target) && !findUnrequested(edge, outer)) this.context.load(edge);
    this.moment = undefined;
  }

  /** Loads, unless the compiled code on the way would not have asked for it. Returns the step to go on with. */
  private ifRequested(edge: Edge, outer: Visit | undefined, load: () => unknown): Visit | undefined {
    const gap = findUnrequested(edge, outer);
    if (!gap) load();
    this.moment = undefined;
    if (!gap || gap === edge) return outer;
    let step = outer as Visit;
    while (step.edge !== gap) step = step.outer as Visit;
    for (const module of [...this.turns.keys()].slice(step.start)) {
      if (!this.context.registry.get(module)) this.forget(module);
    }
    return step.outer;
  }

  /** Plans a module's cycle, if it is the first member to be met. */
  enterCycle(module: Module): void {
    if (this.planned.has(module) || !componentOf(module).isCycle) return;
    const { reached, onTime, partial } = planCycle(module, this);
    for (const member of reached) this.planned.add(member);
    for (const member of onTime) this.onTime.add(member);
    for (const member of partial) this.partial.add(member);
  }

  /** Most modules that load are inside a package, for which asking the world each time would be the larger part of our cost. */
  private mayBeUnwalked({ packageFolder, isOwn }: Module): boolean {
    if (this.unwalkedPackages.has(packageFolder)) return true;
    const isFromInside = !isOwn && this.context.stack.at(-1)?.module?.packageFolder === packageFolder;
    return this.unwalked.length > 0 && !isFromInside;
  }

  /** Gives the modules that were not gone through their turn, before the moment that they share has passed. */
  private catchUp(moment: Moment): void {
    const turn = this.unwalked[0] && this.turns.get(this.unwalked[0]);
    if (!turn || turn.moment === moment) return;
    const waiting = this.unwalked;
    this.unwalked = [];
    this.unwalkedPackages.clear();
    for (let module = waiting.pop(); module; module = waiting.pop()) {
      for (const edge of module.edges) {
        const { target, request } = edge;
        if (request.isConditional || target.kind !== 'file' || this.turns.has(target)) continue;
        this.turns.set(target, this.turns.get(module) ?? turn);
        if (edge.isInner) waiting.push(target);
      }
    }
  }

  noteRoot(edge: Edge): void {
    const { packageFolder } = edge.target;
    const roots = this.packageRoots.get(packageFolder) ?? [];
    if (!roots.some(({ target }) => target === edge.target)) this.packageRoots.set(packageFolder, [...roots, edge]);
  }

  /**
   * A package without effects is not gone through, so nothing is known of its turns. Before a member of one of its
   * cycles runs, that cycle is loaded whole, from where the package would have entered it.
   */
  enterPackageCycle({ target }: Edge): void {
    if (!mayBeInCycle(target)) return;
    const component = componentOf(target);
    if (!component.isCycle || this.packageCycles.has(component)) return;
    const isWhole = isSensitive(component);
    this.packageCycles.set(component, isWhole);
    const wayIn = isWhole ? findWayIn(this.packageRoots.get(target.packageFolder) ?? [], component) : undefined;
    if (wayIn && wayIn.target !== target) this.context.load(wayIn);
  }
}

/** Whether a module reads from a mock as it loads. A test may count the calls on that, or change it afterwards. */
export function usesMock(module: Module, mocks: Mocks): boolean {
  if (mocks.isEmpty) return false;
  const isMocked = ({ target }: Edge): boolean => !!mocks.of(target);
  if (module.isBarrel && module.edges.some(isMocked)) return true;
  if (readsOf(module).some(({ way }) => way.some(isMocked))) return true;
  if (module.isInstalled) return false;
  return conductOf(module).runs.some((file) => moduleAt(module.project, file).edges.some(isMocked));
}

/**
 * The first edge on the way to a module that its importer, once compiled, does not have: TypeScript removes
 * `import { Shape } from './shape'` if that is a type. The way's first edge needs no check, as a real `require` made it.
 */
function findUnrequested(last: Edge, outer: Visit | undefined): Edge | undefined {
  const way = outer ? [last] : [];
  for (let step = outer; step?.outer; step = step.outer) way.push(step.edge);
  return way.findLast((edge) => !isRequested(edge));
}
