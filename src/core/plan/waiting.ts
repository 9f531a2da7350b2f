import { closureOf } from '../graph/closure';
import { componentOf, mustLoad } from '../graph/components';
import { isEffectEdge } from '../graph/effects';
import type { Edge, Module } from '../graph/module';

/** The project's modules behind a waiting one that run on time all the same, with the packages that they make run. */
export function effectsBehind(start: Module): Module[] {
  if (start.isInstalled || !componentOf(start).hasEffects) return [];
  const closure = closureOf(start, (module) => module.isOwn && componentOf(module).hasEffects);
  const edges = closure.filter(({ isOwn }) => isOwn).flatMap((module) => module.edges);
  const imported = new Set(edges.filter(isEffectEdge).map(({ target }) => target));
  return closure.filter((module) => imported.has(module) || (module.isOwn && mustLoad(module)));
}

/** Whether a directive in the importer covers an edge. */
export function hasNoBoost({ from: { facts }, request: { source } }: Edge): boolean {
  return !!facts.hasNoBoost || facts.requests.some((request) => request.hasNoBoost && request.source === source);
}
