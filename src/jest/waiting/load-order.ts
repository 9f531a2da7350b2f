import { componentOf, globalsOf, isOrderFree, leadsToEffect } from '../../core/graph/components';
import { conductOf } from '../../core/graph/conduct';
import { isDeclaredPure } from '../../core/graph/declared';
import { defaultExportEdgeOf, changesOf, isEffectEdge, isKeptByUser, mutatedBy } from '../../core/graph/effects';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';
import { readsOf } from '../../core/graph/reads';
import { isRequested } from '../../core/graph/kept-imports';
import { CycleRehearsal } from './cycles';
import { runsInItsTurn } from './decide';
import type { MockTable } from '../runtime/mock-table';
import { PackageCycles } from './package-cycles';
import type { Registry } from './registry';
import type { Sandbox } from './sandbox';
import { earliestFinishOf, type RunningCode } from './stack';
import { Turns, type Turn } from './turns';
import type { WorldState } from './world';

/** Runs the request of an edge as its own importer would: for the real module, or for its mock. */
interface Requests {
  load(edge: Edge): unknown;
  loadMock(edge: Edge): void;
}

/** A turn that comes after every other. See `scheduleDefaultExport`. */
const AFTER_ALL: Turn = { finish: Number.MAX_SAFE_INTEGER };

/** A module that plain Jest would be running, and whose imports we walk without running it. */
interface Visit {
  /** The import that led to the module. */
  edge: Edge;
  turn: Turn;
  /** The index of the module's next import. */
  nextEdge: number;
  /** How many modules had a turn when this visit began. */
  turnsBefore: number;
  /** The visit of its importer. Absent for the module that a real `require` asked for. */
  outer?: Visit;
  /** The compiler is known to have kept each import on the way here. */
  isConfirmed?: boolean;
}

/**
 * The order of loading in one registry. When a `require` waits, this class *walks* all that it would have loaded, in plain
 * Jest's order. It notes each module's turn, and really loads only those that cannot wait:
 *
 * // app.js, which waits
 * import './polyfill';               // loads now
 * import { add } from './math';      // gets a turn, and runs in the world of that turn if it is ever read
 */
export class LoadOrder {
  readonly turns: Turns;
  readonly cycles: CycleRehearsal;
  readonly packageCycles = new PackageCycles((edge) => this.requests.load(edge));
  /** The barrels that are imported bare or under a directive: nothing behind them waits. */
  private readonly forcedBarrels = new Set<Module>();
  /** The world as the walk last read it. Reading it is slow and only running code changes it, so each load drops this. */
  private walkState?: WorldState;
  /** The barrels that `scheduleDefaultExport` has dealt with. */
  private readonly scheduledBarrels = new Set<Module>();
  /** Modules that still wait, though a module whose object they change has loaded. See `loadAfter`. */
  private overdue: Visit[] = [];

  constructor(
    private readonly sandbox: Sandbox,
    private readonly registry: Registry,
    private readonly requests: Requests,
  ) {
    this.turns = new Turns(sandbox.world, sandbox.stack);
    this.cycles = new CycleRehearsal(this.turns, registry, sandbox.mocks);
  }

  /** Begins the turn of a module that runs now. */
  beginTurn(module: Module): Turn {
    // Nothing imports the test file. Asking whether it is in a cycle would read all that it imports, mocked or not.
    if (module.isOwn && module.path !== this.sandbox.internals.testPath) this.cycles.rehearseFrom(module);
    return this.turns.begin(module);
  }

  /** Takes back a module's turn. Jest runs a module that has thrown anew at its next `require`, which is a new turn. */
  forget(module: Module): void {
    this.turns.takeBack(module);
    this.cycles.forget(module);
    this.scheduledBarrels.delete(module);
  }

  /** Whether a running module's request must load at once, whatever it does with the result. */
  isUrgent(edge: Edge): boolean {
    return this.forcedBarrels.has(edge.from) || this.packageCycles.isInWholeCycle(edge);
  }

  /**
   * Call it before a module is loaded for its effects. If it is a barrel, all behind it must load too, and where the
   * barrel has run already, that happens here:
   *
   * import { add } from './lib';     // may have run lib/index.js, and left its siblings waiting
   * import './lib';                  // asks for them all
   */
  forceBarrel(barrel: Module): void {
    if (!barrel.isBarrel || this.forcedBarrels.has(barrel)) return;
    this.forcedBarrels.add(barrel);
    if (!this.registry.get(barrel)?.loaded) return;
    for (const next of barrel.edges) {
      const isReal = next.target.kind === 'file' && !this.sandbox.mocks.of(next.target);
      if (isReal && !next.request.isConditional && isRequested(next)) this.loadForced(next);
    }
  }

  private loadForced(edge: Edge): void {
    this.forceBarrel(edge.target);
    this.requests.load(edge);
  }

  /** Walks all that `start` would load, and loads what cannot wait. It is a loop, as imports may nest thousands deep. */
  reach(start: Edge): void {
    this.walkState = undefined;
    let top = this.visit(start, undefined);
    try {
      while (top) {
        const edge: Edge | undefined = top.edge.target.edges[top.nextEdge];
        top.nextEdge++;
        if (!edge) top = this.leave(top);
        else if (!edge.request.isConditional) top = this.visit(edge, top);
      }
    } catch (error) {
      // In plain Jest the error would have ended each module on the way.
      for (; top; top = top.outer) this.forget(top.edge.target);
      throw error;
    }
  }

  /** Deals with one import of the module that `outer` visits. Returns the visit to go on with. */
  private visit(edge: Edge, outer: Visit | undefined): Visit | undefined {
    const { registry, turns, requests } = this;
    const { mocks, internals, globals } = this.sandbox;
    const module = edge.target;
    // The first edge of a walk is known not to be mocked.
    const mock = outer && mocks.of(module);
    if (mock) {
      // A factory may do anything, and Jest runs the real module, effects and all, to make an automock.
      const mustMake = !registry.hasMock(mock.id) && (mock.isWritten || leadsToEffect(edge));
      return mustMake ? this.loadIfRequested(edge, outer, () => requests.loadMock(edge)) : outer;
    }
    if (module.kind !== 'file') return outer;
    const isForced = (!!edge.request.isBare || isKeptByUser(edge)) && isEffectEdge(edge);
    if (isForced && (!registry.get(module) || (module.isBarrel && !this.forcedBarrels.has(module))))
      return this.loadIfRequested(edge, outer, () => this.loadForced(edge));
    if (registry.get(module)) return outer;
    // A set-up file's import may have led here already, before the test file's mocks.
    if (turns.hasPutOffAny && !turns.progressOf(module)) turns.catchUp(this.readWorld());
    if (turns.progressOf(module)) return outer;

    // What a native module imports is resolved, mocked and registered by other rules.
    if (internals.isNative(module.path)) return this.loadIfRequested(edge, outer);

    // An installed package that is entered from outside counts as one module, and so does one that declares itself pure.
    const looksInside = edge.isInner ? !isDeclaredPure(module) : module.isOwn;
    if (looksInside) this.cycles.rehearseFrom(module);
    if (isEffectEdge(edge) || (looksInside && this.mustRunInTurn(module))) return this.loadIfRequested(edge, outer);

    // The module waits.
    if (!edge.isInner) this.packageCycles.noteEntry(edge);
    const turnsBefore = turns.count;
    const turn = turns.begin(module, this.readWorld());
    if (looksInside) {
      const isOrderless = mocks.isEmpty && isOrderFree(module);
      if (!isOrderless || !globals.tryToWatch(componentOf(module).globals, this.readWorld()))
        return { edge, turn, nextEdge: 0, turnsBefore, outer };
      turns.putOffImportsOf(module);
    }
    turns.end(turn);
    return outer;
  }

  private mustRunInTurn(module: Module): boolean {
    const { mocks, globals } = this.sandbox;
    if (this.cycles.onTime.has(module) || usesMock(module, mocks) || runsInItsTurn(module)) return true;
    return !globals.tryToWatch(globalsOf(module), this.readWorld());
  }

  private readWorld(): WorldState {
    this.walkState ??= this.sandbox.world.now();
    return this.walkState;
  }

  /** All imports of a visited module have been dealt with. Returns the visit to go on with. */
  private leave(visit: Visit): Visit | undefined {
    const module = visit.edge.target;
    // A module's own code runs after its imports, and sees what they did: `import './set-env'; … process.env.MODE`.
    visit.turn.worldState = this.readWorld();
    this.turns.end(visit.turn);
    const changedFiles = componentOf(module).effects.has(module) ? Object.keys(changesOf(module)) : [];
    const changed = changedFiles.map((file) => moduleAt(module.project, file));
    this.loadAfter(changed, visit);
    return visit.outer;
  }

  /**
   * Has a visited module load as soon as one of the modules whose objects it changes has. Until then nobody can tell:
   *
   * // header.js
   * import { Card } from './card';
   * Card.Header = Header;              // matters only if card.js loads
   */
  private loadAfter(changed: Module[], visit: Visit): void {
    const { registry } = this;
    if (changed.some((module) => registry.get(module))) return this.loadVisited(visit);
    for (const module of changed) registry.onceLoaded(module, () => this.overdue.push(visit));
  }

  /**
   * As `loadAfter`, for the barrel of a package that declares itself free of effects, and whose default export is
   * there to complete the others. Such a package is not walked, so that module's turn is taken to be the last:
   *
   * // index.js                                     // all.js
   * export { default as chain } from './chain';     import wrapper from './wrapper';     // chain.js uses it too
   * export { default } from './all';                wrapper.prototype.map = map;
   */
  scheduleDefaultExport(barrel: Module): void {
    const edge = defaultExportEdgeOf(barrel);
    if (!edge || this.scheduledBarrels.has(barrel)) return;
    this.scheduledBarrels.add(barrel);
    this.loadAfter(mutatedBy(edge.target), { edge, turn: AFTER_ALL, nextEdge: 0, turnsBefore: 0 });
  }

  /** Loads the modules that change an object of one that has loaded, in the order of their turns, while they may start. */
  loadOverdue(): void {
    while (this.overdue.length > 0) {
      const first = this.overdue.reduce((a, b) => (b.turn.finish < a.turn.finish ? b : a));
      if (!this.mayStart(first)) return;
      this.overdue = this.overdue.filter((visit) => visit !== first);
      this.loadVisited(first);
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
    const { stack } = this.sandbox;
    const isInTheWay = ({ module }: RunningCode): boolean =>
      !!module?.isInstalled && (target.isOwn || (turn === AFTER_ALL && module.packageFolder === target.packageFolder));
    return turn.finish < earliestFinishOf(stack) && !stack.some(isInTheWay);
  }

  private loadVisited({ edge, outer }: Visit): void {
    if (!this.registry.get(edge.target) && !findRemovedImport(edge, outer)) this.requests.load(edge);
    this.walkState = undefined;
  }

  /** Calls `load`, unless the compiler has removed an import on the way to `edge`. Returns the visit to go on with. */
  private loadIfRequested(
    edge: Edge,
    outer: Visit | undefined,
    load = () => this.requests.load(edge),
  ): Visit | undefined {
    const removed = findRemovedImport(edge, outer);
    if (!removed) load();
    this.walkState = undefined;
    if (!removed || removed === edge) return outer;
    // The walk went down an import that plain Jest never makes. It backs out, and takes back the turns that it gave there.
    let visit = outer as Visit;
    while (visit.edge !== removed) visit = visit.outer as Visit;
    for (const module of this.turns.since(visit.turnsBefore)) {
      if (!this.registry.get(module)) this.forget(module);
    }
    return visit.outer;
  }
}

/**
 * Whether a module reads from a mock as it loads, itself or in a function that it calls. Such a module cannot wait:
 *
 * // client.js                              // the test, with './http' mocked
 * export const client = createClient();     expect(createClient).toHaveBeenCalledTimes(1);
 */
export function usesMock(module: Module, mocks: MockTable): boolean {
  if (mocks.isEmpty) return false;
  const isMocked = ({ target }: Edge): boolean => !!mocks.of(target);
  if (module.isBarrel && module.edges.some(isMocked)) return true;
  if (readsOf(module).some(({ way }) => way.some(isMocked))) return true;
  if (module.isInstalled) return false;
  return conductOf(module).runs.some((file) => moduleAt(module.project, file).edges.some(isMocked));
}

/**
 * The first import on the way to a module that its importer, once compiled, does not have: TypeScript removes
 * `import { Shape } from './shape'` if that is a type. The way's first edge needs no check, as a real `require` made it.
 */
function findRemovedImport(last: Edge, outer: Visit | undefined): Edge | undefined {
  const unconfirmed: Visit[] = [];
  for (let visit = outer; visit?.outer && !visit.isConfirmed; visit = visit.outer) unconfirmed.push(visit);
  for (const visit of unconfirmed.reverse()) {
    if (!isRequested(visit.edge)) return visit.edge;
    visit.isConfirmed = true;
  }
  return outer && !isRequested(last) ? last : undefined;
}
