import { packageNameOf } from '../files/paths';
import type { Module } from './module';
import { findStrongComponents } from './strong-components';

const mayCycleByModule = new WeakMap<Module, boolean>();

/**
 * False where an installed module is surely in no cycle within its package. The requests are found by searching each
 * file's text, which takes a tenth as long as parsing it, and errs only by finding too many.
 */
export function mayBeInCycle(start: Module): boolean {
  const unjudged = (module: Module): Module[] =>
    apparentRequestsOf(module)
      .map((source) => module.edgeTo(source, 'require').target)
      .filter((target) => target.packageFolder === module.packageFolder && !mayCycleByModule.has(target));
  const judge = (members: Module[]): void =>
    members.forEach((member) => mayCycleByModule.set(member, members.length > 1));
  if (!mayCycleByModule.has(start)) findStrongComponents(start, unjudged, judge);
  return !!mayCycleByModule.get(start);
}

/**
 * The lines of a documentation comment, but for its last. An example there often imports the package's entry, which
 * would lead the search through every file of the package:
 *
 *     * @example
 *     * import { add } from 'kit';
 */
const DOCUMENTATION = /^[ \t]*\/\*\*[ \t]*\r?\n(?:(?!.*\*\/)[ \t]*\*.*\r?\n)*/gm;

/** The paths that a text seems to load. One in a string, in a plain comment or in a function that never runs counts too. */
export function findApparentRequests(text: string): string[] {
  const found = text.replace(DOCUMENTATION, '').matchAll(/(?:require\(|from|import)\s*['"]([^'"\n]+)/g);
  return [...new Set([...found].map(([, source = '']) => source))];
}

/** Those of a module that may lead elsewhere in its package: `./a`, `#internal/a`, or the package's own name. */
export const apparentRequestsOf = ({ project, path, package: owner }: Module): string[] =>
  project.store.search(path, 'requests', project.files, (text) =>
    findApparentRequests(text).filter(
      (source) => /^[.#]/.test(source) || packageNameOf(source) === owner?.manifest.name,
    ),
  );
