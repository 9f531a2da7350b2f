import { lastOf } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Routes } from './routes';

/** The edges that stand in for `edge` once its importer is rewritten: those that end at the origins, or itself. */
export function edgesAfterRewrite(edge: Edge, routes: Routes): Edge[] {
  const route = routes.expected(edge);
  return route.kind === 'keep' ? [edge] : [...route.hops.values()].map((hops) => lastOf(hops).edge);
}

/** Adds to `needs` each of `modules`, and all that they load once rewritten. It does not enter other packages. */
export function addNeeds(needs: Set<Module>, modules: Module[], routes: Routes): Set<Module> {
  const stack = modules.filter((module) => !needs.has(module));
  for (const module of stack) needs.add(module);
  for (let module = stack.pop(); module; module = stack.pop()) {
    for (const edge of module.edges) {
      if (edge.request.isConditional) continue;
      for (const { target } of edge.isInner ? edgesAfterRewrite(edge, routes) : [edge]) {
        if (needs.has(target)) continue;
        needs.add(target);
        if (target.packageFolder === module.packageFolder) stack.push(target);
      }
    }
  }
  return needs;
}
