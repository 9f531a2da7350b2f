import type { Module } from '../../core/graph/module';
import type { RunningCode } from './stack';
import type { World, WorldState } from './world';

/** When plain Jest would have loaded a module. */
export interface Turn {
  /** The world that the module's code would have seen. Absent for a module that did run in its turn. */
  worldState?: WorldState;
  /** How many modules plain Jest would have finished before this one. Infinity while this one would be running. */
  finish: number;
}

/**
 * The turns of the modules in one registry.
 *
 * Behind a barrel there may be thousands of modules with no effect, cycle or mock among them. They would all have seen the
 * same world as the barrel, so their turns are *put off*: they get none until that world has changed, which it seldom does.
 *
 *     import { show } from './app';      // app.js imports settings.js, whose turn is put off
 *     process.env.MODE = 'dark';
 *     show();                            // settings.js gets the turn of app.js, and so does not see the change
 */
export class Turns {
  private readonly turns = new Map<Module, Turn>();
  private finishedCount = 0;
  /** The modules whose imports have had their turns put off. All their own turns were in one state of the world. */
  private importers: Module[] = [];
  /** The folders of their packages. */
  private readonly importerPackages = new Set<string | undefined>();

  constructor(
    private readonly world: World,
    private readonly stack: readonly RunningCode[],
  ) {}

  /** How many modules have a turn. */
  get count(): number {
    return this.turns.size;
  }

  /** The modules that have got a turn since `count` had this value. */
  since(count: number): Module[] {
    return [...this.turns.keys()].slice(count);
  }

  /** Undefined until a module's turn has come. A turn that was put off is given now, if the world has changed since. */
  of(module: Module): Turn | undefined {
    if (!this.turns.has(module) && this.mayBePutOff(module)) this.catchUp(this.world.now());
    return this.turns.get(module);
  }

  /** How far plain Jest would be with a module. Undefined if it would not have begun, or if its turn is put off. */
  progressOf(module: Module): 'running' | 'finished' | undefined {
    const turn = this.turns.get(module);
    return turn && (turn.finish === Infinity ? 'running' : 'finished');
  }

  /** `worldState` is given for a module that waits, and left out for one that runs now. */
  begin(module: Module, worldState?: WorldState): Turn {
    const turn = { worldState, finish: Infinity };
    this.turns.set(module, turn);
    return turn;
  }

  end(turn: Turn): void {
    turn.finish = this.finishedCount;
    this.finishedCount++;
  }

  takeBack(module: Module): void {
    this.turns.delete(module);
  }

  get hasPutOffAny(): boolean {
    return this.importers.length > 0;
  }

  /** Puts off the turns of all that a waiting module imports. Call `catchUp` with the world of its own turn first. */
  putOffImportsOf(module: Module): void {
    this.importers.push(module);
    this.importerPackages.add(module.packageFolder);
  }

  /** If the world is no longer as it was when turns were put off, gives each of those modules the turn of its importer. */
  catchUp(now: WorldState): void {
    const { importers, turns } = this;
    const firstTurn = importers[0] && turns.get(importers[0]);
    if (!firstTurn || firstTurn.worldState === now) return;
    this.importers = [];
    this.importerPackages.clear();
    for (let importer = importers.pop(); importer; importer = importers.pop()) {
      for (const { target, request, isInner } of importer.edges) {
        if (request.isConditional || target.kind !== 'file' || turns.has(target)) continue;
        turns.set(target, turns.get(importer) ?? firstTurn);
        if (isInner) importers.push(target);
      }
    }
  }

  /**
   * Most modules are required by a package that is loading, and reading the world for each would be most of our cost. It
   * was read as that package began to load. So it is read again only if turns were put off inside the module's own package.
   */
  private mayBePutOff({ packageFolder }: Module): boolean {
    return this.importerPackages.has(packageFolder) || (this.hasPutOffAny && !this.stack.at(-1)?.module?.isInstalled);
  }
}
