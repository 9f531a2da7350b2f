import { moduleAt, type Module } from '../core/graph/module';
import type { Planners } from './planners';
import type { Bundle } from './served';

/** How plain Metro would have come to a module: through `importer`, or as a barrel that `importer` now passes. */
export interface LeftOut {
  module: Module;
  importer: Module;
}

/** By path, the modules that are not in a bundle, but that its passed and trimmed barrels would have loaded. */
export function findLeftOut({ modules, served }: Bundle, planners: Planners): Map<string, LeftOut> {
  const leftOut = new Map<string, LeftOut>();
  const add = (module: Module, importer: Module): void => {
    const isNew = module.kind === 'file' && !modules.has(module.path) && !leftOut.has(module.path);
    if (isNew) leftOut.set(module.path, { module, importer });
  };
  const addImportsOf = (importer: Module): void => {
    for (const { request, target } of importer.edges) if (!request.isConditional) add(target, importer);
  };
  for (const { file, target, reply, passed, isTrimmed } of served) {
    if (passed.length === 0 && !isTrimmed) continue;
    const { project } = planners.plannerFor(target, reply.setup);
    const importer = moduleAt(project, file);
    for (const barrel of passed) add(moduleAt(project, barrel), importer);
    if (isTrimmed) addImportsOf(importer);
  }
  for (const { module } of leftOut.values()) addImportsOf(module);
  return leftOut;
}
