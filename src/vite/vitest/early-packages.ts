import type { Module } from '../../core/graph/module';
import { addNeeds, edgesAfterRewrite } from '../../core/plan/needs';
import type { Routes } from '../../core/plan/routes';
import type { Step } from '../../core/plan/steps';

/**
 * A package that is needed after a side effect loads before it, if the barrel had it load there. That need not be all of
 * the package. This gives the names that the modules of `steps` take from its barrel, or undefined where one uses it whole.
 *
 *     export * from './tooltip';     import { Tooltip } from 'kit';
 *     export * from './register';
 *     export * from './button';      import { Button } from 'kit';     kit's Button loads before register.js
 */
export function namesNeededFrom(barrel: Module, steps: Step[], routes: Routes): string[] | undefined {
  const loaded = steps.flatMap(({ edge }) => (edge.target.isOwn ? edge.target : []));
  const edges = [...addNeeds(new Set(), loaded, routes)]
    .flatMap((module) => (module.isOwn ? module.edges : []))
    .flatMap((edge) => (edge.isInner ? edgesAfterRewrite(edge, routes) : edge))
    .filter(({ target }) => target === barrel);
  const lists = edges.map(({ request }) => (request.isBare ? [] : (request.names ?? [])));
  return lists.every((names) => names.length > 0) ? [...new Set(lists.flat())].sort() : undefined;
}
