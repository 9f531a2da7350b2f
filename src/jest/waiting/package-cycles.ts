import { loadEachOnce } from '../../core/graph/closure';
import { componentOf, isInCycle, knownComponentOf, type Component } from '../../core/graph/components';
import { mayBeInCycle } from '../../core/graph/may-cycle';
import type { Edge } from '../../core/graph/module';

/**
 * The cycles inside packages that declare themselves free of effects, for one registry. LoadOrder does not walk such a
 * package, so its modules have no turns. Yet a cycle there may work from one side only:
 *
 * // index.js                  // node.js                        // leaf.js
 * export * from './node';      import { Leaf } from './leaf';    import { Node } from './node';
 * export * from './leaf';      export class Node extends Leaf {} export class Leaf { parent = () => new Node(); }
 *
 * Were leaf.js to run first, node.js would extend a class that is not there yet. So before any member of such a cycle
 * runs, the cycle is loaded whole, from the member that the package's entry would have reached first.
 */
export class PackageCycles {
  /** From a package's folder to the imports by which code outside has entered it, in order. */
  private readonly entries = new Map<string | undefined, Edge[]>();
  /** From each cycle that has been met to whether it is loaded whole. */
  private readonly isWhole = new Map<Component, boolean>();

  constructor(private readonly load: (edge: Edge) => unknown) {}

  /** Call it for each import that enters a package from outside, whether or not its module waits. */
  noteEntry(edge: Edge): void {
    const { packageFolder } = edge.target;
    const known = this.entries.get(packageFolder) ?? [];
    if (!known.some(({ target }) => target === edge.target)) this.entries.set(packageFolder, [...known, edge]);
  }

  /** Call it before a module inside a package runs. */
  enter({ target }: Edge): void {
    if (!mayBeInCycle(target)) return;
    const component = componentOf(target);
    if (!component.isCycle || this.isWhole.has(component)) return;
    const isWhole = isSensitive(component);
    this.isWhole.set(component, isWhole);
    const wayIn = isWhole ? findWayIn(this.entries.get(target.packageFolder) ?? [], component) : undefined;
    if (wayIn && wayIn.target !== target) this.load(wayIn);
  }

  /** Whether an edge joins two members of a cycle that is loaded whole. */
  isInWholeCycle({ from, target }: Edge): boolean {
    const component = knownComponentOf(from);
    return !!component && component === knownComponentOf(target) && !!this.isWhole.get(component);
  }
}

/** Whether it can matter where a cycle is entered: a member is a barrel, takes another whole, or reads one as it loads. */
function isSensitive({ members }: Component): boolean {
  const takesAtOnce = (edge: Edge): boolean =>
    isInCycle(edge) && (!edge.request.names || !!edge.request.reads || edge.from.isBarrel);
  return members.some(({ edges }) => edges.some(takesAtOnce));
}

/** The edge on which a package, entered at `entries` in turn, first reaches one of its cycles. */
function findWayIn(entries: Edge[], component: Component): Edge | undefined {
  const isMember = ({ target }: Edge): boolean => knownComponentOf(target) === component;
  const enter = (edge: Edge): Edge[] => (isMember(edge) ? [] : edge.target.edges.filter(({ isInner }) => isInner));
  for (const edge of loadEachOnce(entries, enter)) if (isMember(edge)) return edge;
  return undefined;
}
