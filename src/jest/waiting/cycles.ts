import { componentOf, knownComponentOf } from '../../core/graph/components';
import { isStar, passedOnBy } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { readsOf } from '../../core/graph/reads';
import type { MockTable } from '../runtime/mock-table';
import type { Registry } from './registry';
import type { Turns } from './turns';

/**
 * Finds the members of import cycles that cannot wait, for one registry. Most can: a member that reads only what has
 * finished loading may run at any time, as each read pulls in what it needs. But one that meets another half loaded must
 * run in its turn, and so must that other:
 *
 *     // a.js                           // b.js, which runs first
 *     import { b } from './b';          import { f } from './a';
 *     export function f() {}            export const b = f();      // a is half loaded, and would be run whole by this read
 *     export const a = b;
 *
 * Who meets whom depends on where the cycle is entered. So it is worked out then, by a rehearsal that runs no code.
 */
export class CycleRehearsal {
  /** The members that must run in their turn. */
  readonly onTime = new Set<Module>();
  /** The barrels whose `export *` meets a module that is still running, and so gets only the names that it has so far. */
  readonly partialBarrels = new Set<Module>();
  /** The members that a rehearsal has gone through. */
  private readonly rehearsed = new Set<Module>();
  /** During a rehearsal: from each member that it is inside to how many of its imports have begun. */
  private readonly begunImports = new Map<Module, number>();

  constructor(
    private readonly turns: Turns,
    private readonly registry: Registry,
    private readonly mocks: MockTable,
  ) {}

  /** Call it as a module's turn comes. If a cycle is entered there, this goes through the cycle as plain Jest would. */
  rehearseFrom(entry: Module): void {
    if (this.rehearsed.has(entry) || !componentOf(entry).isCycle) return;
    const { begunImports, rehearsed } = this;
    const component = componentOf(entry);
    const reached = new Set([entry]);
    const path = [entry];
    for (let module = path.at(-1); module; module = path.at(-1)) {
      const position = begunImports.get(module) ?? 0;
      const edge = module.edges[position];
      begunImports.set(module, position + 1);
      if (!edge) {
        this.noteOwnCode(module);
        begunImports.delete(module);
        rehearsed.add(module);
        path.pop();
      } else if (knownComponentOf(edge.target) !== component || this.isHiddenByMock(edge.target)) continue;
      // Only running `if (isNew) require('./b')` tells whether the cycle goes on there.
      else if (edge.request.isConditional) this.onTime.add(module);
      else if (this.isRunning(edge.target)) this.noteImportOfRunning(edge);
      else if (!reached.has(edge.target) && !this.turns.progressOf(edge.target)) {
        reached.add(edge.target);
        path.push(edge.target);
      }
    }
  }

  /** Call it when a module's turn is taken back. The cycle may then be entered there anew. */
  forget(module: Module): void {
    this.rehearsed.delete(module);
  }

  /** An import leads back to a member that is still running. */
  private noteImportOfRunning(edge: Edge): void {
    const { from, target, request } = edge;
    const isCopied = passedOnBy(from).has(edge);
    const loadsAtOnce =
      from.project.policy.waits === 'barrels' || !request.names || request.isRequire || request.isBare;
    if (isCopied || loadsAtOnce || target.isBarrel) this.onTime.add(target);
    // A mock's factory is run again by whoever requires the module while it runs.
    if (isCopied || this.mocks.of(target)) this.onTime.add(from);
    if (isStar(edge)) this.partialBarrels.add(from);
  }

  /** A member's imports are done, and its own code runs. It must be on time if it reads from one that has not finished. */
  private noteOwnCode(module: Module): void {
    for (const { way, origin } of readsOf(module)) {
      const isHalfLoaded = origin !== module && this.isRunning(origin);
      if (!isHalfLoaded && way.slice(1).every((edge) => this.hasReturned(edge))) continue;
      this.onTime.add(module);
      for (const { target } of way) if (this.isRunning(target)) this.onTime.add(target);
    }
  }

  private isRunning(module: Module): boolean {
    return this.begunImports.has(module) || this.turns.progressOf(module) === 'running';
  }

  /** Whether the `require` of an edge has returned. Before that, a barrel does not have the names that it takes from there. */
  private hasReturned(edge: Edge): boolean {
    return edge.from.edges.indexOf(edge) < (this.begunImports.get(edge.from) ?? Infinity) - 1;
  }

  /** A mock keeps the real module from running, unless it is yet to be made and calls `jest.requireActual`. */
  private isHiddenByMock(module: Module): boolean {
    const mock = this.mocks.of(module);
    return !!mock && (!mock.loadsActual || this.registry.hasMock(mock.id));
  }
}
