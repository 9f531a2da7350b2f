import type { Edge, Module } from './module';

/**
 * Goes through modules as loading would, and gives each edge when its target finishes. `enter` returns the edges to
 * follow from a target, or undefined to leave that target out. A `require` under a condition is not followed.
 */
export function* inLoadOrder(first: Edge, enter: (edge: Edge) => Edge[] | undefined): Generator<Edge> {
  const path: { edge: Edge; edges: Iterator<Edge, undefined> }[] = [];
  const visit = (edge: Edge): void => {
    const edges = enter(edge)?.values();
    if (edges) path.push({ edge, edges });
  };
  visit(first);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.edges.next().value;
    if (!next) yield (path.pop() as typeof top).edge;
    else if (!next.request.isConditional) visit(next);
  }
}

/** As `inLoadOrder` for several imports in a row, where each module loads once. It passes over `seen`, and adds to it. */
export function* loadEachOnce(
  imports: Edge[],
  enter: (edge: Edge) => Edge[] | undefined,
  seen = new Set<Module>(),
): Generator<Edge, undefined> {
  const enterOnce = (edge: Edge): Edge[] | undefined => {
    const edges = seen.has(edge.target) ? undefined : enter(edge);
    if (edges) seen.add(edge.target);
    return edges;
  };
  for (const edge of imports) yield* inLoadOrder(edge, enterOnce);
}

/**
 * What loading `start` loads, with every import as written, in the order in which the modules finish. `enters` says
 * which modules to look into; by default, another package counts as one module. It passes over those in `seen`, and
 * adds to it.
 */
export function closureOf(
  start: Module,
  enters: (module: Module) => boolean = (module) => module.packageFolder === start.packageFolder,
  seen = new Set<Module>(),
): Module[] {
  const enter = ({ target }: Edge): Edge[] | undefined =>
    target.kind !== 'file' ? undefined : enters(target) ? target.edges : [];
  return Array.from(loadEachOnce([{ target: start } as Edge], enter, seen), ({ target }) => target);
}

/** Searches breadth first from `starts`, and returns the first thing that `look` finds. */
export function findNearest<N, T>(
  starts: N[],
  next: (node: N) => N[],
  look: (node: N) => T | undefined | false,
): T | undefined {
  const reached = new Set(starts);
  for (const node of reached) {
    const found = look(node);
    if (found) return found;
    for (const other of next(node)) reached.add(other);
  }
  return undefined;
}

export const targetsOf = (edges: Edge[]): Module[] => edges.map(({ target }) => target);
