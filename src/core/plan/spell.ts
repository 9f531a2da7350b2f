// Chooses the path that is written for a module, for every host.
import { path } from '../files/builtins';
import { keysLeadingTo } from '../files/exports-field';
import {
  installPlacesOf,
  asCompiled,
  hasCodeExtension,
  isInside,
  isRelative,
  packageNameOf,
  relativeRequest,
  stemOf,
  toSlashes,
} from '../files/paths';
import { hasPlatformVariants, lookupOf } from '../graph/builds';
import type { Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import type { Reason } from './plan';
import { whyNotPortable } from './portable';

/** How a host names modules. `start` is an import of a barrel, and `edge` one of the imports behind that barrel. */
export interface Naming {
  /** The paths by which the importer may reach the target of `edge`, best first. */
  candidates(start: Edge, edge: Edge): Iterable<string>;
  /** Whether the host takes a path there. */
  leadsThere(source: string, start: Edge, edge: Edge): boolean;
  /** Why a name must not be imported from the end of `hops`, by whichever path. */
  objectToWay?(start: Edge, hops: Hop[]): Reason | undefined;
  /** Why a name must not be imported by one portable path, which leads to the end of `hops`. */
  objectToPath?(written: Edge, hops: Hop[]): Reason | undefined;
  /** A better reason than the usual one, where no path will do. */
  explain?(usual: Reason, start: Edge, edge: Edge): Reason;
}

/** The naming of the hosts that run Babel. */
export const BABEL_NAMING: Naming = {
  *candidates(start, edge) {
    const { resolver } = start.from.project;
    // babel-plugin-module-resolver may have had its turn already, and would then leave a new `~/lib/a` as it is.
    for (const source of namesFor(start, edge)) yield resolver.compile?.(source, start.from.path) ?? source;
    yield* relativePathsFor(start, edge);
  },
  leadsThere: (source, { from, form }, { target }) => from.edgeTo(source, form).target === target,
};

/**
 * The path to write for the target of `edge` in place of `start`, or why there is none. If a name is taken from it,
 * `hops` are that name's re-exports. Output that lasts only for this run may have any path that the host resolves.
 */
export function spell(naming: Naming, start: Edge, edge: Edge, hops?: Hop[]): string | Reason {
  const objection = hops && naming.objectToWay?.(start, hops);
  if (objection) return objection;
  const { from: importer, form } = start;
  const { target } = edge;
  let reason: Reason | undefined;
  for (const source of target.kind === 'missing' ? [] : naming.candidates(start, edge)) {
    if (!naming.leadsThere(source, start, edge)) continue;
    if (!importer.project.policy.isPortable) return source;
    const written = importer.edgeTo(source, form);
    const obstacle = whyNotPortable(written, start, edge, hops);
    // What is wrong with a portable path tells the user more than that another path is not portable.
    const flaw = !obstacle && hops ? naming.objectToPath?.(written, hops) : undefined;
    if (!obstacle && !flaw) return source;
    reason = flaw ?? reason ?? obstacle;
  }
  const isInOtherPackage =
    target.package !== importer.package && (target.isInstalled || !!target.package?.manifest.name);
  reason ??= { code: isInOtherPackage ? 'private' : 'no-path', file: target.path };
  return naming.explain?.(reason, start, edge) ?? reason;
}

/** The paths that are not relative: the barrel's own, such as `react` or `@/lib/math`, then those of another package. */
export function* namesFor(start: Edge, edge: Edge): Generator<string> {
  const { source } = edge.request;
  if (!isRelative(source) && !path.isAbsolute(source)) yield source;
  const { root, name, subpaths } = placeInOtherPackage(start, edge) ?? {};
  if (!root || !subpaths) return;
  const { files, packages } = start.from.project;
  const exports = packages.nearest(root)?.manifest.exports;
  const whole = subpaths.filter((subpath) => files.isFile(path.join(root, subpath)));
  if (exports) {
    // Node adds no extension to what a pattern in `exports` gives, although enhanced-resolve does.
    for (const subpath of whole) for (const key of keysLeadingTo(exports, `./${subpath}`)) yield name + key.slice(1);
    return;
  }
  if (mayRunInNode(start)) {
    yield* whole.map((subpath) => `${name}/${subpath}`);
    return;
  }
  yield* subpaths.map((subpath) => `${name}/${subpath}`);
  // kit/button/package.json may name each build of the button: `"main": "../cjs/button/index.js"`.
  for (const subpath of needsEndings(start, edge) ? [] : subpaths) {
    const folder = subpath.replace(/(\/index)?\.[cm]?js$/, '');
    yield* [folder, folder.replace(/^[^/]+\//, '')].map((inner) => `${name}/${inner}`);
  }
}

/** Whether a file's own paths have endings, as those of a library do that is published as native ES modules. */
function mayRunInNode({ from, form }: Edge): boolean {
  const { isPortable } = from.project.policy;
  const { compilation } = from.project.settings;
  if (!isPortable || form !== 'import' || compilation.toCommonJs) return false;
  return from.facts.requests.some(({ source }) => isRelative(source) && hasCodeExtension(source));
}

/** The relative paths to the target. Into a package they go through its link, which keeps pnpm's folder names out. */
export function* relativePathsFor(start: Edge, edge: Edge): Generator<string> {
  const directory = path.dirname(start.from.path);
  const place = edge.target.isInstalled ? placeInOtherPackage(start, edge) : undefined;
  const links = place ? installPlacesOf(place.name, directory) : [];
  const linked = links
    .filter((link) => start.from.project.files.isDirectory(link))
    .flatMap((link) => place?.subpaths.map((one) => path.join(link, one)) ?? []);
  for (const file of [...linked, ...spellingsOf(start, edge)]) {
    const source = relativeRequest(directory, file);
    if (source !== undefined) yield source;
  }
}

/** Where the target is in a package that is not the importer's: that package, and the target's paths in it. */
function placeInOtherPackage(start: Edge, edge: Edge): { root: string; name: string; subpaths: string[] } | undefined {
  const owner = (edge.target.kind === 'file' ? edge.target : edge.from).package;
  // `"kit-5": "npm:kit@5"` installs a package under another name than its own.
  const name = owner && lookupOf(start)?.owner === owner ? packageNameOf(start.request.source) : owner?.manifest.name;
  if (!owner || !name || isInside(owner.root, start.from.path)) return undefined;
  const { root } = owner;
  const inside = spellingsOf(start, edge).filter((file) => isInside(root, file));
  return { root, name, subpaths: inside.map((file) => toSlashes(path.relative(root, file))) };
}

/** The target as absolute paths, with the endings that it may be written with, best first. */
function spellingsOf(start: Edge, edge: Edge): string[] {
  const { from, request, target } = edge;
  const { isPortable } = from.project.policy;
  const { compilation } = from.project.settings;
  // The barrel's own spelling keeps its habit of endings, and leaves the platform to the host.
  const isSpelt = isRelative(request.source) && !needsEndings(start, edge);
  const asInBarrel = isSpelt ? [path.resolve(path.dirname(from.path), request.source)] : [];
  if (target.kind !== 'file') return asInBarrel;
  if (!isPortable || !target.isOwn || !hasCodeExtension(target.path)) return [...asInBarrel, target.path];

  // Other plugins have done with the file's paths by now, and will not see ours:
  //
  //     './lib/index.ts' → './lib/index.js'     so the barrel's './one.ts' must become './lib/one.js'
  //     './lib' → './lib/index.js'              and so must its './one'
  const written = start.request.source;
  const isChanged = hasCodeExtension(request.source)
    ? path.extname(written) !== path.extname(start.target.path)
    : !!compilation.hasOtherPlugins;
  const asInImport = hasPlatformVariants(target) ? [] : [withEndingOf(start, target)];
  const files =
    isChanged && hasCodeExtension(written) ? [...asInImport, ...asInBarrel] : [...asInBarrel, ...asInImport];
  return compilation.rewritesExtensions ? files.map(asCompiled) : files;
}

/** A file of the project, with or without an extension and `/index` as the import has them. */
export function withEndingOf({ request: { source }, from, target: barrel }: Edge, { path: file }: Module): string {
  if (hasCodeExtension(source)) {
    const namesSource = path.extname(source) === path.extname(barrel.path) && asCompiled(source) !== source;
    return namesSource ? file : asCompiled(file);
  }
  // Node's own loader guesses no ending, and an alias without one does not show that some other loader is in use.
  const mayNeedEnding = !isRelative(source) && from.project.packages.isNodeModule(from.path);
  if (mayNeedEnding || !/\.[jt]sx?$/.test(file)) return asCompiled(file);
  const hidesIndex = stemOf(file) === 'index' && !source.endsWith('/index');
  return hidesIndex ? path.dirname(file) : path.join(path.dirname(file), stemOf(file));
}

/** Node and webpack guess no ending for an import in a strict ES module, though they may for those in its barrel. */
function needsEndings({ from: { project, path: importer }, form }: Edge, { from: barrel }: Edge): boolean {
  const { packages, settings } = project;
  const isNative = form === 'import' && !!settings.compilation.nodeInterop && !settings.compilation.toCommonJs;
  return isNative && packages.isNodeModule(importer) && !packages.isNodeModule(barrel.path);
}
