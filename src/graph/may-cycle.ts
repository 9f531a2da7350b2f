import type { Module } from './module';
import { findStrongComponents } from './strong-components';

const judged = new WeakMap<Module, boolean>();

/**
 * False where a package's module is surely in no cycle. It follows every string that looks like a request, which takes
 * a tenth as long as parsing all that the module loads.
 */
export function mayBeInCycle(start: Module): boolean {
  const unjudged = (module: Module): Module[] =>
    module.project.store
      .apparentRequests(module.path, module.project.files)
      .map((source) => module.edgeTo(source, 'require').target)
      .filter((target) => target.packageFolder === module.packageFolder && !judged.has(target));
  const judge = (members: Module[]): void => members.forEach((member) => judged.set(member, members.length > 1));
  if (!judged.has(start)) findStrongComponents(start, unjudged, judge);
  return !!judged.get(start);
}
