import { loadEachOnce } from '../../core/graph/closure';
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
  const requestsFirst = (module: Module): boolean =>
    module.isOwn &&
    !module.facts.isTestCode &&
    !componentOf(module).isCycle &&
    (module.facts.format === 'module' || isOrderFree(module)) &&
    !module.edges.some(({ target }) => mocks.of(target));
  const enter = ({ target }: Edge): Edge[] | undefined => {
    if (target.kind !== 'file' || registry.get(target)) return undefined;
    return requestsFirst(target) ? target.edges.filter(isRequested) : [];
  };
  return [...loadEachOnce([start], enter)].filter((edge) => edge !== start);
}
