import path from 'node:path';
import { ancestors, isInside, isRelative, packageNameOf, relativeRequest, toSlashes } from '../../files/paths';
import type { Edge, Module } from '../../graph/module';
import type { Reason, Written } from '../../plan/plan';
import { requestFor } from '../../plan/request-for';
import { hasCodeExtension } from '../project/sources';
import { hasPlatformVariants, stemOf, type ToolResolvers } from './tool-resolvers';

/** `a.ts` is imported as `a.js`. */
export const asCompiled = (file: string): string => file.replace(/\.([cm]?)tsx?$/, '.$1js');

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

/**
 * A path to the target of `edge`, to write in place of `start` and in its manner, or why there is none.
 *
 *     './lib'          →  './lib/math'         a relative path stays relative
 *     './lib/index.js' →  './lib/math.js'      and keeps its habit of endings
 *     '@/lib'          →  '@/lib/math'         an alias stays an alias
 *     'kit'            →  'kit/math'           a package is entered only by a path that it offers
 *
 * The candidates are tried in order, and the first that every tool resolves to the target is taken.
 */
export function spell(start: Edge, edge: Edge, tools: ToolResolvers): Written | Reason {
  const planned = requestFor(start.from, edge, start.form);
  const { target } = edge;
  if (!planned) return { code: 'no-path', file: target.path };
  const wasRelative = isRelative(start.request.source);
  const isSelfImport = importsOwnPackage(start);
  const isPrivate = isPrivatePath(planned, start, target, tools);
  // `../../ui/src/Button` reaches into another library, which only an import that did so already may do.
  const libraries = [start.from, ...(wasRelative ? [start.target] : [])].map(libraryOf);
  const crossesLibrary = target.kind === 'file' && !libraries.includes(libraryOf(target));

  const isSource = target.isOwn && hasCodeExtension(target.path);
  const directory = path.dirname(start.from.path);
  // The target as an absolute path, in two spellings: with the ending that the import has, and with the barrel's.
  const asInImport = isSource ? withEnding(start, edge) : undefined;
  const asInBarrel = isRelative(planned.source) ? path.resolve(directory, planned.source) : undefined;
  // A package's name shows no habit of endings, so the barrel's own paths are the example there.
  const files = (isSelfImport ? [asInBarrel, asInImport] : [asInImport, asInBarrel]).filter(
    (file) => file !== undefined,
  );
  const relative = files.flatMap((file) => relativeRequest(directory, file) ?? []);
  const aliases = (): string[] => {
    const known = [...files, target.path].flatMap((file) => tools.tsconfigs.aliasesOf(file, start.from.path));
    const guessed = wasRelative ? [] : files.flatMap((file) => throughAlias(start, file) ?? []);
    return [...guessed, ...known].filter((source) => !isPrivate || tools.isAlias(source, start.from.path));
  };
  const wantsRelative = isSource && !crossesLibrary && (wasRelative || (isSelfImport && !isPrivate));
  const wantsAlias = target.isOwn && (crossesLibrary || isPrivate || !wasRelative);
  const candidates = [
    ...(wantsRelative ? relative : []),
    ...(isRelative(planned.source) || isPrivate ? [] : [planned.source]),
    ...(wantsAlias ? aliases() : []),
    ...(isPrivate || crossesLibrary ? [] : relative),
  ];
  const source = candidates.find((candidate) => tools.canWrite(candidate, start, edge));
  if (source !== undefined) return { source };
  if (crossesLibrary && !isPrivate) return { code: 'library', file: start.target.path, source: start.request.source };
  return { code: isPrivate ? 'private' : 'no-path', file: target.path };
}

/** Whether the path that the plugin would write for `target` works, but is none for source to have. */
function isPrivatePath({ source, isPrivate }: Written, start: Edge, target: Module, tools: ToolResolvers): boolean {
  if (isPrivate || entersBuildFolder(start, target, source)) return true;
  if (!importsOwnPackage(start) || !isRelative(source)) return false;
  // Where the package's name leads to its build, the path would be `../dist/a.js`.
  return tools.isBuilt(start.target) || isExample(start.from);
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

/** Without `exports` any path into a package resolves, but `kit/dist/a` is none that its makers have promised. */
function entersBuildFolder(start: Edge, target: Module, source: string): boolean {
  const folderOf = (request: string): string | undefined =>
    /^\/(dist|build|out|lib|src|cjs|esm?)\//.exec(`${request.slice(packageNameOf(request).length)}/`)?.[1];
  const isNew = !!folderOf(source) && folderOf(source) !== folderOf(start.request.source);
  return isNew && target.isInstalled && !target.package?.manifest.exports && !isRelative(source);
}

/**
 * The target's path, with or without an extension and `/index` as the import has them. Undefined where the barrel's
 * own spelling is safer: the target has variants such as a.ios.js, or may not be found without its ending.
 */
function withEnding({ request: { source }, from, target: barrel }: Edge, { target }: Edge): string | undefined {
  if (target.kind !== 'file' || hasPlatformVariants(target)) return undefined;
  const file = target.path;
  if (hasCodeExtension(source))
    return path.extname(source) === path.extname(barrel.path) && !isCompiledName(source) ? file : asCompiled(file);
  // Node's own loader guesses no ending, and an alias without one does not show that some other loader is in use.
  const mayNeedEnding = !isRelative(source) && from.project.packages.isNodeModule(from.path);
  if (mayNeedEnding || !/\.[jt]sx?$/.test(file)) return undefined;
  const hidesIndex = stemOf(file) === 'index' && !source.endsWith('/index');
  return hidesIndex ? path.dirname(file) : path.join(path.dirname(file), stemOf(file));
}

const isCompiledName = (source: string): boolean => /\.[cm]?jsx?$/.test(source);

/** If `@/lib` stands for src/lib/index.js, then `@/lib/a` may stand for src/lib/a. */
function throughAlias({ request: { source }, target: barrel }: Edge, file: string): string | undefined {
  const last = path.posix.basename(source);
  const namesFile = (hasCodeExtension(last) ? stemOf(last) : last) === stemOf(barrel.path);
  const folder = namesFile ? path.posix.dirname(source) : source;
  const aliased = path.posix.join(folder, toSlashes(path.relative(path.dirname(barrel.path), file)));
  return isRelative(aliased) ? undefined : aliased;
}
