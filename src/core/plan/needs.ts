import { remember } from '../files/remember';
import { lastOf } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { edgesNeededBy } from '../graph/own-code';
import type { Routes } from './routes';

/** The edges that stand in for `edge` once its importer is rewritten: those that end at the origins, or itself. */
export function edgesAfterRewrite(edge: Edge, routes: Routes): Edge[] {
  const route = routes.expected(edge);
  return route.kind === 'keep' ? [edge] : [...route.hops.values()].map((hops) => lastOf(hops).edge);
}

const knownLoads = new WeakMap<Routes, Map<Module, Module[]>>();

/** The modules that a module always loads once it is rewritten. They are kept, as each plan goes through many modules. */
function loadsAfterRewrite(module: Module, routes: Routes): Module[] {
  const known = remember(knownLoads, routes, () => new Map<Module, Module[]>());
  return remember(known, module, () => {
    const sure = edgesNeededBy(module).filter(({ request }) => !request.isConditional);
    const rewritten = sure.flatMap((edge) => (edge.isInner ? edgesAfterRewrite(edge, routes) : [edge]));
    return [...new Set(rewritten.map(({ target }) => target))];
  });
}

/** Adds to `needs` each of `modules`, and all that they load once rewritten. It does not enter other packages. */
export function addNeeds(needs: Set<Module>, modules: Module[], routes: Routes): Set<Module> {
  const stack = modules.filter((module) => !needs.has(module));
  for (const module of stack) needs.add(module);
  for (let module = stack.pop(); module; module = stack.pop()) {
    for (const target of loadsAfterRewrite(module, routes)) {
      if (needs.has(target)) continue;
      needs.add(target);
      if (target.packageFolder === module.packageFolder) stack.push(target);
    }
  }
  return needs;
}
