import { componentOf, isInCycle, knownComponentOf, type Component } from '../../core/graph/components';
import { isStar, passedOnBy } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { readsOf } from '../../core/graph/reads';

/** What must be done for a cycle to behave as it does in plain Jest, when it is entered at one module. */
interface CyclePlan {
  /** The members that plain Jest would load from there. */
  reached: Module[];
  /** The members that see another half loaded, and those that are seen so. They run in their turn. */
  onTime: Module[];
  /** The barrels whose `export *` meets a module that is still running, and so gets only the names that it has so far. */
  partialBarrels: Module[];
}

/** How things stand where a cycle is entered. */
export interface CycleState {
  /** How far plain Jest would be with a module. Undefined if it would not have begun. */
  progressOf(module: Module): 'running' | 'finished' | undefined;
  /** Undefined unless a module is mocked. 'runs' if requiring it now would run the real one too, and else 'hides'. */
  mockOf(module: Module): 'hides' | 'runs' | undefined;
}

/**
 * Goes through a cycle as plain Jest would. Any order of loading will do for members that read only what has finished:
 * each read pulls in what it needs. That leaves these:
 *
 * // a.js                           // b.js, which runs first
 * import { b } from './b';          import { f } from './a';
 * export function f() {}            export const b = f();      // a is half loaded, and would be run whole by this read
 * export const a = b;
 */
export function planCycle(entry: Module, state: CycleState): CyclePlan {
  const component = componentOf(entry);
  const onlyBarrelsWait = entry.project.policy.waits === 'barrels';
  const reached = new Set([entry]);
  const onTime = new Set<Module>();
  const partialBarrels = new Set<Module>();
  /** From each running member to how many of its edges it has begun. */
  const running = new Map([[entry, 0]]);
  const path = [entry];
  const isRunning = (module: Module): boolean => running.has(module) || state.progressOf(module) === 'running';
  /** Whether the `require` of an edge has returned. Before that, a barrel does not have the names that it takes from there. */
  const hasReturned = (edge: Edge): boolean => edge.from.edges.indexOf(edge) < (running.get(edge.from) ?? Infinity) - 1;

  /** An import leads back to a member that is still running. */
  const meetRunning = (edge: Edge): void => {
    const { from, target, request } = edge;
    const isCopied = passedOnBy(from).has(edge);
    const loadsAtOnce = onlyBarrelsWait || !request.names || request.isRequire || request.isBare;
    if (isCopied || loadsAtOnce || target.isBarrel) onTime.add(target);
    // A mock's factory is run again by whoever requires the module while it runs.
    if (isCopied || state.mockOf(target)) onTime.add(from);
    if (isStar(edge)) partialBarrels.add(from);
  };

  /** A member's imports are done, and its own code runs. It must be on time if it reads from one that has not finished. */
  const finish = (module: Module): void => {
    for (const { way, origin } of readsOf(module)) {
      const isEarly = (origin !== module && isRunning(origin)) || way.slice(1).some((edge) => !hasReturned(edge));
      if (!isEarly) continue;
      onTime.add(module);
      for (const { target } of way) if (isRunning(target)) onTime.add(target);
    }
    running.delete(module);
    path.pop();
  };

  while (path.length > 0) {
    const module = path.at(-1) as Module;
    const position = running.get(module) as number;
    const edge = module.edges[position];
    running.set(module, position + 1);
    if (!edge) finish(module);
    else if (knownComponentOf(edge.target) !== component || state.mockOf(edge.target) === 'hides') continue;
    // Only running `if (isNew) require('./b')` tells whether the cycle goes on there.
    else if (edge.request.isConditional) onTime.add(module);
    else if (isRunning(edge.target)) meetRunning(edge);
    else if (!reached.has(edge.target) && !state.progressOf(edge.target)) {
      reached.add(edge.target);
      running.set(edge.target, 0);
      path.push(edge.target);
    }
  }
  return { reached: [...reached], onTime: [...onTime], partialBarrels: [...partialBarrels] };
}

/** Whether it can matter where a cycle is entered: a member is a barrel, takes another whole, or reads one as it loads. */
export function isSensitive({ members }: Component): boolean {
  const takesAtOnce = (edge: Edge): boolean =>
    isInCycle(edge) && (!edge.request.names || !!edge.request.reads || edge.from.isBarrel);
  return members.some(({ edges }) => edges.some(takesAtOnce));
}

/** The edge on which a package, entered at `entries` in turn, first reaches one of its cycles. */
export function findWayIn(entries: Edge[], component: Component): Edge | undefined {
  const seen = new Set<Module>();
  const pending = entries.toReversed();
  while (pending.length > 0) {
    const edge = pending.pop() as Edge;
    const { target } = edge;
    if (knownComponentOf(target) === component) return edge;
    if (seen.has(target)) continue;
    seen.add(target);
    for (const next of target.edges.toReversed()) if (next.isInner && !next.request.isConditional) pending.push(next);
  }
  return undefined;
}
