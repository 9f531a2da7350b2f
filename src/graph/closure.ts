import type { Edge, Module } from './module';

/**
 * What loading `start` loads, with every import as written, in the order in which the modules finish. `enters` says
 * which modules to look into; by default, another package counts as one module. It passes over those in `seen`, and
 * adds to it.
 */
export function closureOf(
  start: Module,
  enters: (module: Module) => boolean = (module) => module.territory === start.territory,
  seen = new Set<Module>(),
): Module[] {
  const finished: Module[] = [];
  const path: { module: Module; edges: Iterator<Edge, undefined> }[] = [];
  const visit = (module: Module): void => {
    if (seen.has(module) || module.kind !== 'file') return;
    seen.add(module);
    path.push({ module, edges: (enters(module) ? module.edges : []).values() });
  };
  visit(start);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const edge = top.edges.next().value;
    if (!edge) {
      finished.push(top.module);
      path.pop();
    } else if (!edge.request.isConditional) visit(edge.target);
  }
  return finished;
}
