import { isCode } from '../files/paths';
import { closureOf } from '../graph/closure';
import { componentOf, mustLoad } from '../graph/components';
import { entryEffectOf, isEffectEdge, ownEffectOf } from '../graph/effects';
import type { Edge, Module } from '../graph/module';

/**
 * Why an import's module does not wait until it is read, whatever the test file does, as the end of a sentence about
 * it. `names` are the exports that the importer uses, or undefined where it uses the module as a whole.
 */
export function whyOnTime(edge: Edge, names: readonly string[] | undefined): string | undefined {
  const { from, target, request } = edge;
  if (hasNoBoost(edge)) return 'is imported under a no-boost directive';
  if (from.project.isIgnored(request.source)) return 'is imported by a path that importIgnorePatterns matches';
  if (target.kind === 'missing') return 'cannot be found';
  if (target.kind === 'external') return 'is built into Node, or is a manual mock';
  if (!isCode(target.path)) return 'is not JavaScript or TypeScript';
  if (from.facts.requests.some(({ source, isBare }) => isBare && source === request.source))
    return 'is imported for its effect';
  if (target.isInstalled && from.project.settings.choices.ignoreNodeModules)
    return 'is installed, and ignoreNodeModules is on';
  const effect = edge.isInner ? ownEffectOf(target) : entryEffectOf(target);
  if (effect) return effect;
  if (!names) return 'is used as a whole, not by the names of its exports';
  return edge.isInner && mustLoad(target) ? 'requires a module with an effect under a condition' : undefined;
}

/** The project's modules behind a waiting one that run on time all the same, with the packages that they make run. */
export function effectsBehind(start: Module): Module[] {
  if (start.isInstalled || !componentOf(start).hasEffects) return [];
  const isOwn = (module: Module): boolean => module.isOwn;
  const closure = closureOf(start, (module) => isOwn(module) && componentOf(module).hasEffects);
  const edges = closure.filter(isOwn).flatMap((module) => module.edges);
  const imported = new Set(edges.filter(isEffectEdge).map(({ target }) => target));
  return closure.filter((module) => imported.has(module) || (isOwn(module) && mustLoad(module)));
}

/** Whether a directive in the importer covers an edge. */
export function hasNoBoost({ from: { facts }, request: { source } }: Edge): boolean {
  return !!facts.hasNoBoost || facts.requests.some((request) => request.hasNoBoost && request.source === source);
}
