import { componentOf, isInCycle, knownComponentOf, type Component } from '../graph/components';
import { isStar, passedOnBy } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { readsOf } from '../graph/reads';

/** What must be done for a cycle to behave as it does in plain Jest, when it is entered at one module. */
interface CyclePlan {
  /** The members that plain Jest would load from there. */
  reached: Module[];
  /** The members that see another half loaded, and those that are seen so. They run in their turn. */
  onTime: Module[];
  /** The barrels whose stars get only some of a module's names. */
  partial: Module[];
}

/** How things stand where a cycle is entered. */
export interface CycleState {
  progressOf(module: Module): 'running' | 'finished' | undefined;
  /** Whether a module is mocked, and then whether requiring it now would run the real one too. */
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
  const onlyBarrelsWait = entry.project.settings.waits === 'barrels';
  const [reached, onTime, partial] = [new Set([entry]), new Set<Module>(), new Set<Module>()];
  /** From each running member to how many of its edges it has begun. */
  const running = new Map([[entry, 0]]);
  const path = [entry];
  const isRunning = (module: Module): boolean => running.has(module) || state.progressOf(module) === 'running';
  const isPassed = (edge: Edge): boolean => edge.from.edges.indexOf(edge) < (running.get(edge.from) ?? Infinity) - 1;

  const meetRunning = (edge: Edge): void => {
    const { from, target, request } = edge;
    const isCopied = passedOnBy(from).has(edge);
    const loadsAtOnce = onlyBarrelsWait || !request.names || request.isRequire || request.isBare;
    if (isCopied || loadsAtOnce || target.isBarrel) onTime.add(target);
    // A mock's factory is run again by whoever requires the module while it runs.
    if (isCopied || state.mockOf(target)) onTime.add(from);
    if (isStar(edge)) partial.add(from);
  };

  const finish = (module: Module): void => {
    for (const { way, origin } of readsOf(module)) {
      const isEarly = (origin !== module && isRunning(origin)) || way.slice(1).some((edge) => !isPassed(edge));
      if (!isEarly) continue;
      onTime.add(module);
      for (const { target } of way) if (isRunning(target)) onTime.add(target);
    }
    running.delete(module);
    path.pop();
  };

  for (let module = path.at(-1); module; module = path.at(-1)) {
    const position = running.get(module) as number;
    const edge = module.edges[position];
    running.set(module, position + 1);
    if (!edge) finish(module);
    else if (knownComponentOf(edge.target) !== component || state.mockOf(edge.target) === 'hides') continue;
    else if (edge.request.isConditional) onTime.add(module);
    else if (isRunning(edge.target)) meetRunning(edge);
    else if (!reached.has(edge.target) && !state.progressOf(edge.target)) {
      reached.add(edge.target);
      running.set(edge.target, 0);
      path.push(edge.target);
    }
  }
  return { reached: [...reached], onTime: [...onTime], partial: [...partial] };
}

/** Whether it can matter where a cycle is entered. */
export function isSensitive({ members }: Component): boolean {
  const takesAtOnce = (edge: Edge): boolean =>
    isInCycle(edge) && (!edge.request.names || !!edge.request.reads || edge.from.isBarrel);
  return members.some(({ edges }) => edges.some(takesAtOnce));
}

/** The edge on which a package, entered at `roots` in turn, first reaches one of its cycles. */
export function findWayIn(roots: Edge[], component: Component): Edge | undefined {
  const seen = new Set<Module>();
  const waiting = roots.toReversed();
  for (let edge = waiting.pop(); edge; edge = waiting.pop()) {
    const { target } = edge;
    if (knownComponentOf(target) === component) return edge;
    if (seen.has(target)) continue;
    seen.add(target);
    for (const next of target.edges.toReversed()) if (next.isInner && !next.request.isConditional) waiting.push(next);
  }
  return undefined;
}
