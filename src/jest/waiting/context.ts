import { isDeclaredPure } from '../../core/graph/declared';
import type { Edge } from '../../core/graph/module';
import { DEEP, loadsBefore } from './deep-chains';
import { LoadOrder } from './load-order';
import { assign } from './objects';
import type { Registry } from './registry';
import type { Sandbox } from './sandbox';

/**
 * One registry with its order of loading, and the one way in which we start a module ourselves. A view keeps the context of
 * its `require`, so that its module loads there even after `jest.resetModules()`.
 */
export class LoadContext {
  readonly order: LoadOrder;

  constructor(
    readonly sandbox: Sandbox,
    readonly registry: Registry,
  ) {
    this.order = new LoadOrder(sandbox, registry, this);
  }

  /** Call it before Jest is asked for a module. It loads those that must run ahead of that one. */
  prepare(edge: Edge): void {
    const { sandbox, registry, order } = this;
    if (registry.get(edge.target)) return;
    if (sandbox.stack.length >= DEEP) for (const inner of loadsBefore(edge, registry, sandbox.mocks)) this.load(inner);
    if (!isDeclaredPure(edge.target)) return;
    if (edge.isInner) order.packageCycles.enter(edge);
    else order.packageCycles.noteEntry(edge);
  }

  /** Runs a module in this registry, and if its turn has passed, in the world of that turn. */
  load(edge: Edge): unknown {
    const { sandbox, registry, order } = this;
    const turn = registry.get(edge.target) ? undefined : order.turns.of(edge.target);
    sandbox.stopwatch.beginLoad();
    const undo = sandbox.enter(registry);
    const wayBack = sandbox.world.goTo(turn?.worldState);
    try {
      this.prepare(edge);
      try {
        return sandbox.requireModule(edge.from.path, edge.compiledSource);
      } catch (error) {
        sandbox.projectErrors.add(error);
        throw error;
      }
    } finally {
      sandbox.world.goBack(wayBack);
      assign(undo);
      sandbox.stopwatch.endLoad();
    }
  }

  /** Loads an edge's target if it has not begun to run, and returns its exports. */
  loadExports(edge: Edge): unknown {
    const instance = this.registry.get(edge.target);
    // A module that is running late would have finished by now, so what it has so far is no value to copy.
    const isThere = instance && (instance.loaded || this.order.turns.progressOf(edge.target) !== 'finished');
    if (!isThere) this.sandbox.copies.assertMayLoad(edge.target, this.registry);
    return instance ? instance.exports : this.load(edge);
  }

  /** Has Jest make a module's mock in this registry. */
  loadMock({ from, compiledSource }: Edge): void {
    const { sandbox } = this;
    const undo = sandbox.enter(this.registry);
    try {
      sandbox.runProjectCode(() => sandbox.runtime.requireModuleOrMock(from.path, compiledSource));
    } finally {
      assign(undo);
    }
  }
}
