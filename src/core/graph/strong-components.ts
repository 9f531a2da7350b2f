/**
 * Gives each strongly connected component below `start` a value, after all that it depends on, and returns that of
 * `start`. `known` keeps the values by member. This is Tarjan's algorithm without recursion, since a chain of barrels
 * may be thousands deep.
 */
export function judgeComponents<N extends object, T>(
  start: N,
  known: Map<N, T> | WeakMap<N, T>,
  successors: (node: N) => N[],
  judge: (members: N[]) => T,
): T {
  if (known.has(start)) return known.get(start) as T;
  interface Visit {
    node: N;
    next: Iterator<N, undefined>;
    index: number;
    lowest: number;
  }
  const visits = new Map<N, Visit>();
  const open: Visit[] = [];
  const path: Visit[] = [];
  const enter = (node: N): void => {
    const visit = { node, next: successors(node).values(), index: visits.size, lowest: visits.size };
    visits.set(node, visit);
    open.push(visit);
    path.push(visit);
  };

  enter(start);
  for (let visit = path.at(-1); visit; visit = path.at(-1)) {
    const node = visit.next.next().value;
    if (node) {
      if (known.has(node)) continue;
      const seen = visits.get(node);
      if (seen) visit.lowest = Math.min(visit.lowest, seen.index);
      else enter(node);
      continue;
    }
    path.pop();
    const parent = path.at(-1);
    if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
    if (visit.lowest !== visit.index) continue;
    const members = open.splice(open.lastIndexOf(visit)).map(({ node }) => node);
    const value = judge(members);
    for (const member of members) known.set(member, value);
  }
  return known.get(start) as T;
}
