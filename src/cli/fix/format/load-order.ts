import { isStyleSheet } from '../../../core/files/paths';
import { loadEachOnce } from '../../../core/graph/closure';
import { isOrderFree, mustLoad } from '../../../core/graph/components';
import { isEffectEdge } from '../../../core/graph/effects';
import type { Edge, Module } from '../../../core/graph/module';
import type { Cycles } from '../../../core/plan/cycles';

/** What another order of a file's imports would change. */
export interface Reordering {
  /** The first module that would load at another point. */
  moved: Module;
  /** The paths of each two imports that change places, and both lead to something whose order shows. */
  swaps: string[][];
}

/**
 * What would show if a file loaded its paths in the order of `sorted`, if anything would.
 *
 *     import { setUp } from './z';  import { ready } from './a';      where a.js reads a global that z.js sets
 *     import { Z } from './z';  import { A } from './a';              where each has a style sheet, and the later wins
 *
 * Two installed packages may change places: a project that sorts its imports has them in any order already.
 */
export function findReordering(module: Module, sorted: string[], cycles: Cycles): Reordering | undefined {
  // A linter may have shortened a path, or joined two that lead to one file.
  const placeOf = ({ target, form }: Edge): number =>
    sorted.findIndex((source) => module.edgeTo(source, form).target === target);
  const { edges } = module;
  const reordered = edges.toSorted((a, b) => placeOf(a) - placeOf(b));
  if (reordered.every((edge, i) => edge === edges[i])) return undefined;

  const effectsOf = (firsts: Edge[]): Edge[] => noticeableLoads(module, firsts, cycles);
  const sheetsOf = (firsts: Edge[]): Edge[] => (module.project.keepsStyleOrder ? styleSheets(module, firsts) : []);
  for (const loadsOf of [effectsOf, sheetsOf]) {
    const moved = firstMoved(loadsOf(edges), loadsOf(reordered));
    if (!moved) continue;
    const noticeable = edges.filter((edge) => loadsOf([edge]).length > 0);
    const swaps = noticeable.flatMap((a, i) =>
      noticeable.slice(i + 1).flatMap((b) => (placeOf(a) > placeOf(b) ? [[a.request.source, b.request.source]] : [])),
    );
    return { moved, swaps };
  }
  return undefined;
}

function firstMoved(before: Edge[], after: Edge[]): Module | undefined {
  const isMovable = (edge: Edge): boolean => edge.target.isInstalled && !edge.request.isBare && !isSheet(edge);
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

const isSheet = ({ request, target }: Edge): boolean => isStyleSheet(request.source) || isStyleSheet(target.path);

/** The edges to modules with an effect, or in a cycle that works in one order only, as those finish loading. */
function noticeableLoads(importer: Module, edges: Edge[], cycles: Cycles): Edge[] {
  const isNoticeable = (edge: Edge): boolean =>
    !isSheet(edge) &&
    (isEffectEdge(edge) || (edge.target.isOwn && (mustLoad(edge.target) || cycles.isRigid(edge.target))));
  return loads(importer, edges, isNoticeable, (target) => target.isOwn && !isOrderFree(target));
}

const styleSheets = (importer: Module, edges: Edge[]): Edge[] => loads(importer, edges, isSheet, ({ isOwn }) => isOwn);

function loads(
  importer: Module,
  edges: Edge[],
  counts: (edge: Edge) => boolean,
  mayLeadToMore: (module: Module) => boolean,
): Edge[] {
  const enter = (edge: Edge): Edge[] | undefined =>
    mayLeadToMore(edge.target) ? edge.target.edges : counts(edge) ? [] : undefined;
  return [...loadEachOnce(edges, enter, new Set([importer]))].filter(counts);
}
