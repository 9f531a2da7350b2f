/**
 * Tarjan's algorithm, without recursion, since a chain of barrels may be thousands deep. It reports each strongly
 * connected component below `start` after all that it depends on. `successors` may leave out finished nodes.
 */
export function findStrongComponents<N>(start: N, successors: (node: N) => N[], found: (members: N[]) => void): void {
  interface Visit {
    node: N;
    next: N[];
    position: number;
    index: number;
    lowest: number;
    isOpen: boolean;
  }
  const visits = new Map<N, Visit>();
  const open: Visit[] = [];
  const path: Visit[] = [];
  const enter = (node: N): void => {
    const visit = { node, next: successors(node), position: 0, index: visits.size, lowest: visits.size, isOpen: true };
    visits.set(node, visit);
    open.push(visit);
    path.push(visit);
  };

  enter(start);
  for (let visit = path.at(-1); visit; visit = path.at(-1)) {
    if (visit.position < visit.next.length) {
      const node = visit.next[visit.position] as N;
      visit.position += 1;
      const seen = visits.get(node);
      if (!seen) enter(node);
      else if (seen.isOpen) visit.lowest = Math.min(visit.lowest, seen.index);
      continue;
    }
    path.pop();
    const parent = path.at(-1);
    if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
    if (visit.lowest !== visit.index) continue;
    const members = open.splice(open.lastIndexOf(visit));
    for (const member of members) member.isOpen = false;
    found(members.map(({ node }) => node));
  }
}
