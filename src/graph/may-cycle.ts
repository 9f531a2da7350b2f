import { MAX_OTHER_SIZE } from '../facts/read-file';
import { packageNameOf } from '../files/paths';
import type { Module } from './module';
import { findStrongComponents } from './strong-components';

const judged = new WeakMap<Module, boolean>();

/**
 * False where a package's module is surely in no cycle. It follows every string that looks like a request, which takes
 * a tenth as long as parsing all that the module loads.
 */
export function mayBeInCycle(start: Module): boolean {
  const unjudged = (module: Module): Module[] =>
    apparentRequestsOf(module)
      .map((source) => module.edgeTo(source, 'require').target)
      .filter((target) => target.packageFolder === module.packageFolder && !judged.has(target));
  const judge = (members: Module[]): void => members.forEach((member) => judged.set(member, members.length > 1));
  if (!judged.has(start)) findStrongComponents(start, unjudged, judge);
  return !!judged.get(start);
}

/** The paths in a module's text that may lead elsewhere in its package, whether or not they are in code that runs. */
const apparentRequestsOf = ({ project, path, package: owner }: Module): string[] =>
  project.store.search(path, 'requests', project.files, (text) => {
    const found = text.length <= MAX_OTHER_SIZE ? text.matchAll(/(?:require\(|from|import)\s*['"]([^'"\n]+)/g) : [];
    const sources = new Set([...found].map(([, source = '']) => source));
    return [...sources].filter((source) => /^[.#]/.test(source) || packageNameOf(source) === owner?.manifest.name);
  });
