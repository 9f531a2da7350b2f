import { inLoadOrder } from '../../../graph/closure';
import { isOrderFree, mustLoad } from '../../../graph/components';
import { isEffectEdge } from '../../../graph/effects';
import type { Edge, Module } from '../../../graph/module';
import type { Cycles } from '../../../plan/cycles';

/**
 * The first module that would notice if a file loaded its paths in the order of `sorted`, if there is one.
 *
 *     import { setUp } from './z';  import { ready } from './a';      where a.js reads a global that z.js sets
 *
 * Two installed packages may change places: a project that sorts its imports has them in any order already.
 */
export function whoNoticesOrder(module: Module, sorted: string[], cycles: Cycles): Module | undefined {
  const placeOf = ({ request }: Edge): number => sorted.indexOf(request.source);
  const reordered = module.edges.toSorted((a, b) => placeOf(a) - placeOf(b));
  if (reordered.every((edge, i) => edge === module.edges[i])) return undefined;
  const before = noticeableLoads(module, module.edges, cycles);
  const after = noticeableLoads(module, reordered, cycles);

  const isMovable = ({ target, request }: Edge): boolean => target.isInstalled && !request.isBare;
  // The modules that have loaded so far in one of the two orders, and not yet in the other.
  const unmatched = new Set<Module>();
  for (const [i, edge] of before.entries()) {
    const other = after[i] ?? edge;
    // A module that must not move has to be at the same place in both orders, with the same modules before it.
    const fixed = [edge, other].find((one) => !isMovable(one));
    if (fixed && (edge.target !== other.target || unmatched.size > 0)) return fixed.target;
    for (const { target } of [edge, other]) if (!unmatched.delete(target)) unmatched.add(target);
  }
  return undefined;
}

/** The edges to modules with an effect, or in a cycle that works in one order only, as those finish loading. */
function noticeableLoads(importer: Module, edges: Edge[], cycles: Cycles): Edge[] {
  const seen = new Set([importer]);
  const isNoticeable = (edge: Edge): boolean =>
    isEffectEdge(edge) || (edge.target.isOwn && (mustLoad(edge.target) || cycles.isRigid(edge.target)));
  const enter = (edge: Edge): Edge[] | undefined => {
    const { target } = edge;
    const mayLeadToMore = target.isOwn && !isOrderFree(target);
    if (seen.has(target) || !(mayLeadToMore || isNoticeable(edge))) return undefined;
    seen.add(target);
    return mayLeadToMore ? target.edges : [];
  };
  return edges.flatMap((first) => [...inLoadOrder(first, enter)].filter(isNoticeable));
}
