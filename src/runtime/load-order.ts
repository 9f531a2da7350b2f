import { componentOf, isInert } from '../graph/components';
import { compareChains, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Planner } from '../plan/planner';
import type { Instance } from './jest-types';
import type { Mocked } from './mocked';
import { isOwnFile, Needs } from './needs';

export interface LoadContext {
  planner: Planner;
  mocked: Mocked;
  /** Runs the request of an edge as its own importer would. */
  load(edge: Edge): unknown;
  /** Told when a module's `require` returns. */
  onLoad(module: Module): void;
  /** What to load, in order, for names that come from inside the installed package at the end of `entry`. */
  packageSteps(entry: Edge, chains: Hop[][]): Edge[];
}

/** What `require` gives for a module, once it has begun to load. A change of its mock retires the slot. */
export interface Slot {
  instance?: Instance;
  isRetired?: true;
}

/**
 * The order of loading in one module registry. It goes through each bypassed barrel as Jest would have, and loads only the
 * modules that are needed or have effects. So those run in their original order, and meet each cycle in its
 * original state. A module that was passed over and is needed later is loaded by going through it all again.
 */
export class LoadOrder {
  /** A load has thrown. Jest will run such modules again, which our records do not allow for. */
  hasFailed = false;
  private readonly slots = new Map<Module, Slot>();
  private readonly entered = new Set<Module>();
  /** Each module that plain Jest would have begun by now, with the edge and the turn on which it would have. */
  private readonly history = new Map<Module, { edge?: Edge; turn: number }>();
  /** The modules at which a walk or a plain `require` began. */
  private readonly roots: Module[] = [];
  /** The modules visited so far, and then those visited by each replay that is under way. */
  private readonly passes: Set<Module>[] = [new Set()];
  /** The imports whose barrels have been bypassed without going through them. */
  private readonly unwalked = new Set<Edge>();
  /** The modules whose `require` has not returned yet. */
  private readonly requiring: Module[] = [];
  private startedBarrels: Instance[] = [];
  private walks = 0;
  private readonly needs: Needs;

  constructor(private readonly context: LoadContext) {
    this.needs = new Needs(context.planner.routes, context.mocked);
  }

  get isWalking(): boolean {
    return this.walks > 0;
  }

  /** Whether a real barrel has begun to run and not finished, so that some of its names are missing. */
  get isInsideBarrel(): boolean {
    this.startedBarrels = this.startedBarrels.filter(({ loaded }) => !loaded);
    return this.startedBarrels.length > 0;
  }

  slotOf(module: Module): Slot {
    let slot = this.slots.get(module);
    if (!slot) this.slots.set(module, (slot = {}));
    return slot;
  }

  hasEntered(module: Module): boolean {
    return this.entered.has(module);
  }

  wouldHaveLoaded(module: Module): boolean {
    return this.history.has(module);
  }

  /** A module has begun to run, whoever required it. */
  noteStart(module: Module, instance: Instance): void {
    this.visitAsRoot(module);
    this.entered.add(module);
    this.slotOf(module).instance = instance;
    if (module.isBarrel) this.startedBarrels.push(instance);
  }

  /** A plain `require`, which `run` makes. What plain Jest would have loaded before it is loaded first. */
  requireAsWritten(edge: Edge, run: () => unknown): unknown {
    const module = edge.target;
    if (this.pass.has(module) && !this.entered.has(module)) this.catchUp(this.needs.add([module]));
    this.visitAsRoot(module, edge);
    return this.enter(module, run);
  }

  /** Loads what a barrel would have loaded and cannot be left out, and the origins at the ends of `chains`. */
  bypass(start: Edge, chains: Hop[][]): void {
    const barrel = start.target;
    const isOrdered = isOwnFile(barrel) && !isInert(barrel);
    if (!isOrdered && !this.isWalking && !this.context.mocked.hasFactories) {
      // Nothing behind this barrel depends on order, so going through it can wait, mostly for ever.
      this.unwalked.add(start);
      for (const hops of chains.toSorted(compareChains)) {
        const edge = this.needs.endOf(start, hops);
        if (edge && !this.entered.has(edge.target)) this.load(edge);
      }
      return;
    }
    this.walkUnwalked();
    const wanted = chains.flatMap((hops) => this.needs.demand(start, hops));
    // The importer's other imports may need modules that this barrel is the first to reach.
    if (isOrdered && isOwnFile(start.from)) wanted.push(start.from);
    this.catchUp(
      this.needs.add([
        ...wanted,
        ...this.needs.findEffects([start]),
        ...(isOrdered ? this.needs.findMocksInCycles() : []),
      ]),
    );
    this.walkFrom(start);
  }

  /** As `bypass`, for the real module behind a barrel that is mocked. */
  bypassActual(barrel: Module, chains: Hop[][]): void {
    this.walkUnwalked();
    const edges = isOwnFile(barrel) ? barrel.edges.filter(({ request }) => !request.isConditional) : [];
    const wanted = chains.flatMap(([first, ...rest]) =>
      first && edges.length > 0 ? this.needs.demand(first.edge, rest) : [],
    );
    this.catchUp(this.needs.add([...wanted, ...this.needs.findEffects(edges), ...this.needs.findMocksInCycles()]));
    for (const edge of edges) this.walkFrom(edge);
  }

  /** Before a module's mock changes: those that plain Jest has already given the old one must get it too. */
  settle(changed: Module): void {
    this.walkUnwalked();
    const waiting = [...this.history.keys()].filter((module) => !this.entered.has(module) && module !== changed);
    const dependents = waiting.filter((module) =>
      isOwnFile(module) ? this.history.has(changed) && importsFrom(module, changed) : packageUses(module, changed),
    );
    this.catchUp(this.needs.add(dependents));
    this.slotOf(changed).isRetired = true;
    for (const known of [this.entered, this.slots, ...this.passes]) known.delete(changed);
    this.needs.forget(changed);
  }

  /** Loads everything that has been passed over. */
  settleAll(): void {
    this.walkUnwalked();
    this.catchUp(this.needs.add([...this.history.keys()]));
  }

  /** Runs an edge's request, whether or not its turn has come. */
  load(edge: Edge): void {
    this.enter(edge.target, () => this.context.load(edge));
  }

  private get pass(): Set<Module> {
    return this.passes[this.passes.length - 1] as Set<Module>;
  }

  private enter(module: Module, run: () => unknown): unknown {
    const slot = this.slotOf(module);
    const isFirst = !this.entered.has(module);
    this.entered.add(module);
    this.requiring.push(module);
    try {
      const exports = run();
      // A factory that loads the actual module in a cycle is run again from inside itself, and the outer result stays.
      if (!slot.instance || this.context.mocked.has(module)) slot.instance = { exports, loaded: true };
      if (isFirst && !this.context.planner.project.transformsFile(module.path)) this.context.mocked.noteForeign(module);
      this.context.onLoad(module);
      return exports;
    } catch (error) {
      this.entered.delete(module);
      slot.instance = undefined;
      this.hasFailed ||= this.isWalking && module.kind === 'file';
      throw error;
    } finally {
      this.requiring.pop();
    }
  }

  private walkFrom(edge: Edge): void {
    if (!this.history.has(edge.target)) this.roots.push(edge.target);
    this.walk([edge]);
  }

  private walkUnwalked(): void {
    const edges = [...this.unwalked];
    this.unwalked.clear();
    for (const edge of edges) this.walkFrom(edge);
  }

  private visitAsRoot(module: Module, edge?: Edge): void {
    if (!this.history.has(module)) this.roots.push(module);
    this.visit(module, edge);
  }

  private visit(module: Module, edge: Edge | undefined): void {
    if (this.history.has(module)) return void this.pass.add(module);
    this.history.set(module, { edge, turn: this.history.size });
    for (const pass of this.passes) pass.add(module);
  }

  /** Loads those of `modules` whose turn has passed. */
  private catchUp(modules: Module[]): void {
    const late = modules.filter((module) => this.pass.has(module) && !this.entered.has(module));
    if (late.some((module) => isOwnFile(module) && componentOf(module).isCycle)) this.replay();
    const turnOf = (module: Module): number => this.history.get(module)?.turn ?? 0;
    for (const module of late.sort((a, b) => turnOf(a) - turnOf(b))) {
      const edge = this.history.get(module)?.edge;
      if (edge && !this.entered.has(module)) this.load(edge);
    }
  }

  /** Goes through everything visited so far again, so that a late cycle is entered where it would have been. */
  private replay(): void {
    this.passes.push(new Set());
    try {
      for (const root of [...this.roots]) this.walk([root]);
    } finally {
      this.passes.pop();
    }
  }

  /** Depth first, without recursion. A module that really loads makes its own requests, which come back here. */
  private walk(waiting: (Edge | Module)[]): void {
    const { mocked } = this.context;
    const [start] = waiting.map((item) => ('target' in item ? item.target : item));
    // A replay stops at the present: what the pass before it has not reached, it must not reach either.
    const limit = start && this.history.has(start) ? this.passes[this.passes.length - 2] : undefined;
    this.walks++;
    try {
      for (let item = waiting.pop(); item; item = waiting.pop()) {
        const module = 'target' in item ? item.target : item;
        if (!limit && 'target' in item && this.isBeingMade(module)) this.catchUp(this.needs.add([item.from]));
        if (this.pass.has(module) || (limit && !limit.has(module))) continue;
        const edge = 'target' in item ? item : this.history.get(module)?.edge;
        this.visit(module, edge);
        if (edge && !this.entered.has(module) && this.needs.isDue(module)) this.load(edge);
        else if (mocked.has(module)) continue;
        else if (isOwnFile(module)) queueEdges(module, waiting);
        else if (edge) this.loadFromPackage(edge);
      }
    } finally {
      this.walks--;
    }
  }

  /** Whether a mock's factory is running. Whoever requires the module now gets a mock of its own, so must really load. */
  private isBeingMade(module: Module): boolean {
    return this.context.mocked.has(module) && this.requiring.includes(module);
  }

  private loadFromPackage(entry: Edge): void {
    const chains = this.needs.takePackageChains(entry.target);
    if (chains) for (const edge of this.context.packageSteps(entry, chains)) this.load(edge);
  }
}

function queueEdges({ edges }: Module, waiting: (Edge | Module)[]): void {
  for (let i = edges.length - 1; i >= 0; i--) {
    const edge = edges[i] as Edge;
    if (!edge.request.isConditional) waiting.push(edge);
  }
}

function importsFrom({ edges }: Module, changed: Module): boolean {
  return edges.some(({ target }) => target === changed);
}

/** Whether an installed module that was passed over may have loaded `changed`. */
function packageUses(module: Module, changed: Module): boolean {
  if (!module.isInstalled || !changed.isInstalled) return false;
  const { dependencies, peerDependencies } = module.package?.manifest ?? {};
  const name = changed.package?.manifest.name ?? '';
  return changed.territory === module.territory || name in { ...dependencies, ...peerDependencies };
}
