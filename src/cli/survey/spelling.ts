import path from 'node:path';
import {
  ancestors,
  hasCodeExtension,
  isInside,
  isRelative,
  packageNameOf,
  relativeRequest,
  stemOf,
  toSlashes,
} from '../../core/files/paths';
import { hasPlatformVariants } from '../../core/graph/builds';
import type { Edge, Module } from '../../core/graph/module';
import * as paths from '../../core/plan/spell';
import type { ToolResolvers } from './tool-resolvers';

export const leavesPackage = ({ from, target }: Edge): boolean => from.package !== target.package;

/**
 * The folder of the package or the monorepo's library that a module is in. Not every library has a package.json: Nx
 * gives it a project.json, and libs/ui/src/a.ts shows libs/ui to be one by its src folder.
 */
export function libraryOf({ path: file, project, package: owner, isInstalled }: Module): string | undefined {
  const isLibrary = (folder: string): boolean =>
    folder === owner?.root ||
    project.files.isFile(path.join(folder, 'project.json')) ||
    (isInside(path.join(folder, 'src'), file) && !isInside(path.join(owner?.root ?? folder, 'src'), folder));
  return isInstalled ? owner?.root : [...ancestors(path.dirname(file))].find(isLibrary);
}

export const leavesLibrary = ({ from, target }: Edge): boolean => libraryOf(from) !== libraryOf(target);

/** How `fix` names modules: in the manner of the import that it replaces, by a path that every tool resolves. */
export const namingForSource = (tools: ToolResolvers): paths.Naming => ({
  candidates: (start, edge) => candidates(start, edge, tools),
  // The tools may take other builds of an installed package. Its package.json tells whether a path is right in each.
  leadsThere: (source, start, edge) =>
    !tools.hidesTypes(source, start.from.path, edge.target) &&
    (edge.target.isInstalled
      ? paths.BABEL_NAMING.leadsThere(source, start, edge)
      : tools.canWrite(source, start, edge)),
  explain: (usual, start, edge) =>
    usual.code === 'no-path' && crossesLibrary(start, edge)
      ? { code: 'library', file: start.target.path, source: start.request.source }
      : usual,
});

/**
 *     './lib'          →  './lib/math'         a relative path stays relative
 *     './lib/index.js' →  './lib/math.js'      and keeps its habit of endings
 *     '@/lib'          →  '@/lib/math'         an alias stays an alias
 *     'kit'            →  'kit/math'           a package is entered only by a path that it offers
 */
function* candidates(start: Edge, edge: Edge, tools: ToolResolvers): Generator<string> {
  const { from: importer, request } = start;
  const { target } = edge;
  const wasRelative = isRelative(request.source);
  const isSelfImport = importsOwnPackage(start);
  const isSource = target.isOwn && hasCodeExtension(target.path);
  const directory = path.dirname(importer.path);

  // The target as an absolute path, in two spellings: with the ending that the import has, and with the barrel's.
  const asInImport = isSource && !hasPlatformVariants(target) ? [paths.withEndingOf(start, target)] : [];
  const asInBarrel = [...paths.relativePathsFor(start, edge)].map((source) => path.resolve(directory, source));
  // A package's name shows no habit of endings, and nor does an alias in a file that may need them.
  const showsHabit = !isSelfImport && asInImport.some(hasCodeExtension) === hasCodeExtension(request.source);
  const files = showsHabit ? [...asInImport, ...asInBarrel] : [...asInBarrel, ...asInImport];
  const relative = crossesLibrary(start, edge) ? [] : files.flatMap((file) => relativeRequest(directory, file) ?? []);

  if (isSource && (wasRelative || isSelfImport)) yield* relative;
  yield* paths.namesFor(start, edge);
  if (target.isOwn && !wasRelative) yield* files.flatMap((file) => throughAlias(start, file) ?? []);
  if (target.isOwn && (!wasRelative || relative.length === 0 || leavesPackage(edge)))
    yield* [...files, target.path].flatMap((file) => tools.tsconfigs.aliasesOf(file, importer.path));
  yield* relative;
}

/** `../../ui/src/Button` reaches into another library, which only an import that did so already may do. */
function crossesLibrary({ from, request, target: barrel }: Edge, { target }: Edge): boolean {
  const libraries = [from, ...(isRelative(request.source) ? [barrel] : [])].map(libraryOf);
  return target.kind === 'file' && !libraries.includes(libraryOf(target));
}

/** `import { a } from 'kit/theme'` in a file of the package `kit`, which Node resolves through its `exports`. */
function importsOwnPackage({ from, request: { source } }: Edge): boolean {
  const { name, exports } = from.package?.manifest ?? {};
  return !!exports && packageNameOf(source) === name;
}

/** An example shows what users of the package write, so it has to name the package. */
export function isExample({ path: file, package: owner }: Module): boolean {
  return /^(examples?|samples?|demos?|docs)\//.test(toSlashes(path.relative(owner?.root ?? file, file)));
}

/** If `@/lib` stands for src/lib/index.js, then `@/lib/a` may stand for src/lib/a. */
function throughAlias({ request: { source }, target: barrel }: Edge, file: string): string | undefined {
  const last = path.posix.basename(source);
  const namesFile = (hasCodeExtension(last) ? stemOf(last) : last) === stemOf(barrel.path);
  const folder = namesFile ? path.posix.dirname(source) : source;
  const aliased = path.posix.join(folder, toSlashes(path.relative(path.dirname(barrel.path), file)));
  return isRelative(aliased) ? undefined : aliased;
}
