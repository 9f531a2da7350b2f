import type { Module } from './module';
import { findStrongComponents } from './strong-components';

/**
 * False where a package's module is surely in no cycle. It follows every string that looks like a request, which takes
 * a tenth as long as parsing all that the module loads.
 */
export function mayBeInCycle(start: Module): boolean {
  const unjudged = (module: Module): Module[] =>
    module.project.store
      .apparentRequests(module.path, module.project.files)
      .map((source) => module.edgeTo(source, 'require').target)
      .filter((target) => target.territory === module.territory && target.mayCycle === undefined);
  const judge = (members: Module[]): void => members.forEach((member) => (member.mayCycle = members.length > 1));
  if (start.mayCycle === undefined) findStrongComponents(start, unjudged, judge);
  return !!start.mayCycle;
}
