import { inLoadOrder } from '../../core/graph/closure';
import { componentOf, isOrderFree } from '../../core/graph/components';
import type { Edge, Module } from '../../core/graph/module';
import type { MockTable } from '../runtime/mock-table';
import type { Registry } from './registry';
import { isRequested } from '../../core/graph/kept-imports';

/** With this many modules running one inside the other, our frames could be what overflows the call stack. */
export const DEEP = 150;

/**
 * The requests to make before `start`, innermost first, so that none of them nests. That is the order in which they would
 * finish anyway, as long as each module on the way makes its requests before it does anything else.
 */
export function loadsBefore(start: Edge, registry: Registry, mocks: MockTable): Edge[] {
  const seen = new Set<Module>();
  const requestsFirst = (module: Module): boolean =>
    module.isOwn &&
    !module.facts.isTestCode &&
    !componentOf(module).isCycle &&
    (module.facts.format === 'module' || isOrderFree(module)) &&
    !module.edges.some(({ target }) => mocks.of(target));
  const enter = (edge: Edge): Edge[] | undefined => {
    const { target } = edge;
    if (target.kind !== 'file' || seen.has(target) || registry.get(target)) return undefined;
    seen.add(target);
    return requestsFirst(target) ? target.edges.filter(isRequested) : [];
  };
  return [...inLoadOrder(start, enter)].filter((edge) => edge !== start);
}
