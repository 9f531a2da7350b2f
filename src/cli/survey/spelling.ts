import path from 'node:path';
import { ancestors, isInside, isRelative, packageNameOf, relativeRequest, toSlashes } from '../../files/paths';
import type { Edge, Module } from '../../graph/module';
import type { Reason, Written } from '../../plan/plan';
import { requestFor } from '../../plan/request-for';
import { hasCodeExtension } from '../project/sources';
import { hasPlatformVariants, stemOf, type Hosts } from './hosts';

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
export function spell(start: Edge, edge: Edge, hosts: Hosts): Written | Reason {
  const planned = requestFor(start.from, edge, start.form);
  const { target } = edge;
  if (!planned) return { code: 'no-path', file: target.path };
  const own = start.from.package?.manifest;
  const isOwnEntry = !!own?.exports && packageNameOf(start.request.source) === own.name;
  const isPrivate =
    planned.isPrivate || entersBuildFolder(start, target, planned.source) || (isOwnEntry && isRelative(planned.source));
  // A relative path may go on into a library that the import has entered by one.
  const libraries = [start.from, ...(isRelative(start.request.source) ? [start.target] : [])].map(libraryOf);
  const crosses = target.kind === 'file' && !libraries.includes(libraryOf(target));

  const isSource = target.isOwn && hasCodeExtension(target.path);
  const directory = path.dirname(start.from.path);
  const spelt = isRelative(planned.source) ? [path.resolve(directory, planned.source)] : [];
  const files = [...(isSource ? [withEnding(start, edge) ?? []].flat() : []), ...spelt];
  const aliases = (): string[] => {
    const known = [...files, target.path].flatMap((file) => hosts.tsconfigs.aliasesOf(file, start.from.path));
    const guessed = isRelative(start.request.source) ? [] : files.flatMap((file) => throughAlias(start, file) ?? []);
    return [...guessed, ...known].filter((source) => !isPrivate || hosts.isAlias(source, start.from.path));
  };
  const wantsAlias = target.isOwn && (crosses || isPrivate || !isRelative(start.request.source));
  const relative = files.flatMap((file) => relativeRequest(directory, file) ?? []);
  const candidates = [
    ...(isSource && !crosses && isRelative(start.request.source) ? relative : []),
    ...(isRelative(planned.source) || isPrivate ? [] : [planned.source]),
    ...(wantsAlias ? aliases() : []),
    ...(isPrivate || crosses ? [] : relative),
  ];
  const source = candidates.find((candidate) => hosts.canWrite(candidate, start, edge));
  if (source !== undefined) return { source };
  if (crosses && !isPrivate) return { code: 'library', file: start.target.path, source: start.request.source };
  return { code: isPrivate ? 'private' : 'no-path', file: target.path };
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
