import path from 'node:path';
import { isRelative, packageNameOf, relativeRequest, toSlashes } from '../../files/paths';
import type { Edge } from '../../graph/module';
import { requestFor } from '../../plan/request-for';
import { hasCodeExtension } from '../project/sources';
import { hasPlatformVariants, stemOf, type Hosts } from './hosts';

/** `a.ts` is imported as `a.js`. */
export const asCompiled = (file: string): string => file.replace(/\.([cm]?)tsx?$/, '.$1js');

export const leavesPackage = ({ from, target }: Edge): boolean => from.package !== target.package;

/** A path to the target of `edge`, to write in place of `start` and in its manner, or why there is none. */
export function spell(start: Edge, edge: Edge, hosts: Hosts): { source: string } | { lacks: 'export' | 'path' } {
  const planned = requestFor(start.from, edge, start.form);
  if (!planned) return { lacks: 'path' };
  const own = start.from.package?.manifest;
  const isOwnEntry = !!own?.exports && packageNameOf(start.request.source) === own.name;
  if (planned.isPrivate || (isOwnEntry && isRelative(planned.source))) return { lacks: 'export' };
  const isOwnCode = edge.target.package === start.from.package && hasCodeExtension(edge.target.path);
  const candidates = isOwnCode && isRelative(planned.source) ? inManner(start, edge, planned.source) : [];
  const source = [...candidates, planned.source].find((candidate) => hosts.canWrite(candidate, start, edge));
  return source === undefined ? { lacks: 'path' } : { source };
}

/** Best first: with the importer's alias and its habit of endings, and then with one of the two. */
function inManner(start: Edge, edge: Edge, planned: string): string[] {
  const directory = path.dirname(start.from.path);
  const files = [withEnding(start, edge) ?? [], path.resolve(directory, planned)].flat();
  const aliased = isRelative(start.request.source) ? [] : files.flatMap((file) => throughAlias(start, file) ?? []);
  return [...aliased, ...files.flatMap((file) => relativeRequest(directory, file) ?? [])];
}

/** The target's path, with or without an extension and `/index` as the import has them. */
function withEnding({ request: { source }, from, target: barrel }: Edge, { target }: Edge): string | undefined {
  if (target.kind !== 'file' || hasPlatformVariants(target)) return undefined;
  const file = target.path;
  if (hasCodeExtension(source))
    return path.extname(source) === path.extname(barrel.path) && !isCompiledName(source) ? file : asCompiled(file);
  // Node's own loader guesses no ending, and an alias without one does not show that some other loader is in use.
  const mayNeedEnding = !isRelative(source) && from.package?.manifest.type === 'module';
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
