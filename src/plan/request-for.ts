import { path } from '../files/builtins';
import { ancestors, isInside, isRelative, relativeRequest, toSlashes } from '../files/paths';
import type { Edge, Module } from '../graph/module';
import type { RequestForm } from '../resolve/resolver';
import type { Written } from './plan';

/** A path by which `importer` reaches the target of `edge`. Each candidate is resolved again before it is taken. */
export function requestFor(importer: Module, edge: Edge, form: RequestForm): Written | undefined {
  for (const candidate of candidates(importer, edge, form)) {
    if (importer.edgeTo(candidate.source, form).target === edge.target) return candidate;
  }
  return undefined;
}

/**
 * The paths to try, best first:
 *
 * 1. the barrel's own request, if it is not relative: `react`, `@/lib/math`
 * 2. for a file of another package, a path that the package offers: `kit/math`
 * 3. for such a file, a relative path through the link in node_modules: `../node_modules/kit/dist/math.js`
 * 4. a relative path to the file itself
 */
function* candidates(importer: Module, { from, request, target }: Edge, form: RequestForm): Generator<Written> {
  if (target.kind === 'missing') return;
  if (!isRelative(request.source) && !path.isAbsolute(request.source)) yield { source: request.source };
  // The barrel's own spelling comes first: it keeps its habit of extensions, and leaves the platform to the host.
  const spelt = isRelative(request.source) ? [path.resolve(path.dirname(from.path), request.source)] : [];
  const exact = target.kind === 'file' ? [target.path] : [];
  const files = form === 'import' && needsEndings(importer, from) ? exact : [...spelt, ...exact];
  const directory = path.dirname(importer.path);

  const owner = (target.kind === 'file' ? target : from).package;
  const name = owner?.manifest.name;
  const isElsewhere = !!owner && !isInside(owner.root, importer.path);
  if (owner && name && isElsewhere) {
    const inPackage = files.filter((file) => isInside(owner.root, file));
    const subpaths = inPackage.map((file) => toSlashes(path.relative(owner.root, file)));
    const { exports } = owner.manifest;
    // Node adds no extension to what a pattern in `exports` gives, although enhanced-resolve does.
    const whole = subpaths.filter((subpath) => importer.project.files.isFile(path.join(owner.root, subpath)));
    if (exports) for (const key of keysLeadingTo(exports, whole)) yield { source: name + key.slice(1) };
    else for (const subpath of subpaths) yield { source: `${name}/${subpath}` };

    // Going through the link keeps pnpm's versioned folder names out of the output.
    for (const folder of target.isInstalled ? ancestors(directory) : []) {
      const link = path.join(folder, 'node_modules', name);
      if (!importer.project.files.isDirectory(link)) continue;
      for (const subpath of subpaths) yield* relative(directory, path.join(link, subpath), true);
    }
  }
  for (const file of files) yield* relative(directory, file, isElsewhere && (target.isInstalled || !!name));
}

/** Node and webpack guess no ending for an import in a strict ES module, though they may for those in its barrel. */
function needsEndings({ project, path: importer }: Module, barrel: Module): boolean {
  const { packages, settings } = project;
  const isNative = !!settings.compilation.nodeInterop && !settings.compilation.toCommonJs;
  return isNative && packages.isNodeModule(importer) && !packages.isNodeModule(barrel.path);
}

function* relative(directory: string, file: string, isPrivate: boolean): Generator<Written> {
  const source = relativeRequest(directory, file);
  if (source !== undefined) yield isPrivate ? { source, isPrivate } : { source };
}

/** The keys of an `exports` field that, under some condition, lead to one of `subpaths`. */
function* keysLeadingTo(exports: unknown, subpaths: string[]): Generator<string> {
  const hasSubpaths = typeof exports === 'object' && Object.keys(exports ?? {})[0]?.startsWith('.');
  const files = subpaths.map((subpath) => `./${subpath}`);
  for (const [key, value] of hasSubpaths ? Object.entries(exports as object) : [['.', exports] as const]) {
    for (const pattern of targetsIn(value)) {
      const [prefix = '', suffix] = pattern.split('*');
      for (const file of files) {
        if (suffix === undefined && file === pattern) yield key;
        if (suffix === undefined || !file.startsWith(prefix) || !file.endsWith(suffix)) continue;
        yield key.replace('*', () => file.slice(prefix.length, file.length - suffix.length));
      }
    }
  }
}

function targetsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return value && typeof value === 'object' ? Object.values(value).flatMap(targetsIn) : [];
}
