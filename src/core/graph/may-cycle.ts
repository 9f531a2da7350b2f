import { isRelative, packageNameOf } from '../files/paths';
import { oncePerModule, type Module } from './module';
import { judgeComponents } from './strong-components';

const mayCycleByModule = new WeakMap<Module, boolean>();

/**
 * False where an installed module is surely in no cycle within its package. The requests are found by searching each
 * file's text, which takes a tenth as long as parsing it, and errs only by finding too many.
 */
export const mayBeInCycle = (start: Module): boolean =>
  judgeComponents(start, mayCycleByModule, apparentInnerTargetsOf, (members) => members.length > 1);

/** The modules that may be in a cycle, among an installed module and all that it leads to in its package. */
export const apparentCyclesBelow = oncePerModule((start): Module[] => {
  const reached = new Set([start]);
  for (const module of reached) for (const target of apparentInnerTargetsOf(module)) reached.add(target);
  return [...reached].filter(mayBeInCycle);
});

/** The text does not say whether a request is an `import` or a `require`, and `#internal/a` may have a file for each. */
export const apparentInnerTargetsOf = oncePerModule((module): Module[] =>
  apparentRequestsOf(module)
    .flatMap((source) => [
      module.edgeTo(source, 'require'),
      ...(isRelative(source) ? [] : [module.edgeTo(source, 'import')]),
    ])
    .flatMap(({ target, isInner }) => (isInner ? target : [])),
);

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
