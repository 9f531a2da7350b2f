import { findNearest, targetsOf } from '../graph/closure';
import { componentOf, leadsToEffect } from '../graph/components';
import { effectOf, entryEffectOf, isEffectEdge } from '../graph/effects';
import type { Edge, Module } from '../graph/module';
import type { StepContext } from './steps';

/** What makes the loading of a module noticeable. `detail` ends a sentence about `module`. */
export type Cause = { kind: 'effect'; module: Module; detail: string } | { kind: 'cycle'; module: Module };

/** The nearest effect behind the first of `edges` that leads to one, or else the nearest rigid cycle. */
export function findCause(edges: Edge[], cycles: StepContext['cycles']): Cause | undefined {
  const first = edges.find(leadsToEffect);
  if (first) return findNearest([first], ({ target }) => target.edges.filter(leadsToEffect), effectAt);
  const towardsCycles = (some: Edge[]): Module[] =>
    targetsOf(some.filter(({ isInner, target }) => isInner && componentOf(target).hasCycles));
  const cycleAt = (module: Module): Cause | false => cycles.isRigid(module) && { kind: 'cycle', module };
  return findNearest(towardsCycles(edges), (module) => towardsCycles(module.edges), cycleAt);
}

function effectAt(edge: Edge): Cause | undefined {
  const module = edge.target;
  const detail = isEffectEdge(edge)
    ? (entryEffectOf(module) ?? 'is imported for its side effects')
    : componentOf(module).effects.has(module) && effectOf(module);
  return detail ? { kind: 'effect', module, detail } : undefined;
}
