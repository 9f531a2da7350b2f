import type { Edge } from '../../core/graph/module';
import type { Accounts } from './accounts';
import type { Copies } from './copies';
import type { Mocks } from './host';
import type { LoadOrder } from './load-order';
import type { Registry } from './registry';
import type { BarrelShortcuts } from './shortcut';
import type { World } from './world';

/**
 * One registry and its order of loading, with what all registries of a test file share. A view keeps the context of its
 * `require`, so that its module loads there even after `jest.resetModules()`.
 */
export interface Context {
  registry: Registry;
  order: LoadOrder;
  world: World;
  mocks: Mocks;
  copies: Copies;
  shortcuts: BarrelShortcuts;
  accounts: Accounts;
  /** The sandbox's `Object.prototype`, which is not ours. */
  objectPrototype: object;
  /** Loads an edge's target if it has not begun to run, and returns its exports. */
  loadExports(edge: Edge): unknown;
}
