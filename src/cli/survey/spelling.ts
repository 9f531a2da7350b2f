import path from 'node:path';
import { ancestors, isInside, isRelative, packageNameOf, relativeRequest, toSlashes } from '../../files/paths';
import type { Edge, Module } from '../../graph/module';
import type { Reason, Written } from '../../plan/plan';
import { requestFor } from '../../plan/request-for';
import { hasCodeExtension } from '../project/sources';
import { hasPlatformVariants, stemOf, type Tools } from './tools';

/** `a.ts` is imported as `a.js`. */
export const asCompiled = (file: string): string => file.replace(/\.([cm]?)tsx?$/, '.$1js');

export const leavesPackage = ({ from, target }: Edge): boolean => from.package !== target.package;

/** The folder of the package or the monorepo's library that holds a module. Not every library has a package.json. */
export function libraryOf({ path: file, project, package: owner, isInstalled }: Module): string | undefined {
  const isLibrary = (folder: string): boolean =>
    folder === owner?.root ||
    project.files.isFile(path.join(folder, 'project.json')) ||
    (isInside(path.join(folder, 'src'), file) && !isInside(path.join(owner?.root ?? folder, 'src'), folder));
  return isInstalled ? owner?.root : [...ancestors(path.dirname(file))].find(isLibrary);
}

export const leavesLibrary = ({ from, target }: Edge): boolean => libraryOf(from) !== libraryOf(target);

/** A path to the target of `edge`, to write in place of `start` and in its manner, or why there is none. */
export function spell(start: Edge, edge: Edge, tools: Tools): Written | Reason {
  const planned = requestFor(start.from, edge, start.form);
  const { target } = edge;
  if (!planned) return { code: 'no-path', file: target.path };
  const wasRelative = isRelative(start.request.source);
  const isSelfImport = importsOwnPackage(start);
  // Where the package's name leads to its build, `../dist/a.js` would resolve, but it is no path for source to have.
  const entersOwnBuild = isSelfImport && isRelative(planned.source) && tools.isBuilt(start.target);
  const isPrivate =
    planned.isPrivate ||
    entersBuildFolder(start, target, planned.source) ||
    entersOwnBuild ||
    (isSelfImport && isRelative(planned.source) && isExample(start.from));
  // A relative path may go on into a library that the import has entered by one.
  const libraries = [start.from, ...(wasRelative ? [start.target] : [])].map(libraryOf);
  const crossesLibrary = target.kind === 'file' && !libraries.includes(libraryOf(target));

  const isSource = target.isOwn && hasCodeExtension(target.path);
  const directory = path.dirname(start.from.path);
  const inManner = isSource ? withEnding(start, edge) : undefined;
  const asInBarrel = isRelative(planned.source) ? path.resolve(directory, planned.source) : undefined;
  // A package's name shows no habit of endings, so the barrel's own paths are the example there.
  const files = (isSelfImport ? [asInBarrel, inManner] : [inManner, asInBarrel]).filter((file) => file !== undefined);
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

/** The target's path, with or without an extension and `/index` as the import has them. */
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
