import { componentOf, leadsToEffect } from '../graph/components';
import { effectOf, entryEffectOf, isEffectEdge } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import type { Reason } from './plan';
import type { StepContext } from './steps';

type Cycles = StepContext['cycles'];

/** What makes the loading of a module noticeable. `detail` ends a sentence about `module`. */
export type Cause = { kind: 'effect'; module: Module; detail: string } | { kind: 'cycle'; module: Module };

/** The nearest effect behind the first of `edges` that leads to one, or else the nearest rigid cycle. */
export function findCause(edges: Edge[], cycles: Cycles): Cause | undefined {
  const first = edges.find(leadsToEffect);
  return (first && findEffect(first)) ?? findRigidCycle(edges, cycles);
}

/** A reason that names the effect or the cycle behind `edges`, and the `obstacle` that keeps it from being moved. */
export function reasonToKeep(edges: Edge[], obstacle: string, cycles: Cycles): Reason {
  const cause = findCause(edges, cycles);
  if (!cause) return { code: 'host', detail: obstacle };
  const file = cause.module.path;
  return cause.kind === 'cycle'
    ? { code: 'cycle', file }
    : { code: 'effect', file, detail: `${cause.detail}, and ${obstacle}` };
}

function findEffect(first: Edge): Cause | undefined {
  const seen = new Set<Module>();
  const queue = [first];
  for (const edge of queue) {
    const module = edge.target;
    if (isEffectEdge(edge)) {
      return { kind: 'effect', module, detail: entryEffectOf(module) ?? 'is imported for its side effects' };
    }
    if (seen.has(module)) continue;
    seen.add(module);
    const detail = componentOf(module).effects.has(module) ? effectOf(module) : undefined;
    if (detail) return { kind: 'effect', module, detail };
    queue.push(...module.edges.filter(leadsToEffect));
  }
  return undefined;
}

function findRigidCycle(edges: Edge[], cycles: Cycles): Cause | undefined {
  const leadsToCycle = ({ isInner, target }: Edge): boolean => isInner && componentOf(target).hasCycles;
  const reached = new Set(edges.filter(leadsToCycle).map(({ target }) => target));
  for (const module of reached) {
    if (cycles.isRigid(module)) return { kind: 'cycle', module };
    for (const { target } of module.edges.filter(leadsToCycle)) reached.add(target);
  }
  return undefined;
}
