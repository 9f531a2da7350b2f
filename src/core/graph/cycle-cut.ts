import { addTo } from '../files/remember';
import { componentOf, isInCycle } from './components';
import { passedOnBy } from './export-map';
import type { Edge, Module } from './module';

/** The fewest imports without which a module would be in no cycle, and the modules that would still lead to it. */
export interface Cut {
  edges: Edge[];
  stillLeading: Set<Module>;
}

/**
 * This is a minimum cut between the module's own imports and those of it, by Ford and Fulkerson's method. Of several, it
 * gives the one nearest the imports of the module. A re-export is what a barrel is for, so it is never cut.
 */
export function findCut(module: Module): Cut | undefined {
  const incoming = new Map<Module, Edge[]>();
  const { members } = componentOf(module);
  for (const edge of members.flatMap(({ edges }) => edges.filter(isInCycle))) addTo(incoming, edge.target, edge);
  const isReexport = (edge: Edge): boolean => passedOnBy(edge.from).has(edge);
  /** How many of the loops that have been found so far go through each edge. */
  const flow = new Map<Edge, number>();
  const flowOf = (edge: Edge): number => flow.get(edge) ?? 0;

  for (;;) {
    // The search goes backwards from the module. It may also undo an earlier loop's use of an edge.
    const via = new Map<Module, { edge: Edge; change: 1 | -1 } | undefined>([[module, undefined]]);
    let closing: Edge | undefined;
    for (const reached of via.keys()) {
      const open = (incoming.get(reached) ?? []).filter((edge) => flowOf(edge) === 0 || isReexport(edge));
      closing = open.find(({ from }) => from === module);
      if (closing) break;
      for (const edge of open) if (!via.has(edge.from)) via.set(edge.from, { edge, change: 1 });
      for (const edge of reached === module ? [] : reached.edges)
        if (flowOf(edge) > 0 && !via.has(edge.target)) via.set(edge.target, { edge, change: -1 });
    }
    if (!closing) {
      const isOutside = ({ from }: Edge): boolean => from === module || !via.has(from);
      const edges = [...via.keys()].flatMap((reached) => incoming.get(reached)?.filter(isOutside) ?? []);
      return { edges, stillLeading: new Set(via.keys()) };
    }
    let hasImport = !isReexport(closing);
    flow.set(closing, flowOf(closing) + 1);
    for (let step = via.get(closing.target); step;) {
      const { edge, change } = step;
      flow.set(edge, flowOf(edge) + change);
      hasImport ||= change < 0 || !isReexport(edge);
      step = via.get(change > 0 ? edge.target : edge.from);
    }
    // Barrels that re-export each other are a loop that no cut can break.
    if (!hasImport) return undefined;
  }
}
