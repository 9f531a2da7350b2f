import path from 'node:path';
import { targetOf } from '../../core/files/exports-field';
import { manifestIn } from '../../core/files/packages';
import { installPlacesOf, isDeclarationFile, isRelative, isTypeScript } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { fieldOf, lookupOf } from '../../core/graph/builds';
import { declares } from '../../core/graph/declarations';
import { moduleAt, type Edge, type Module } from '../../core/graph/module';

/** Whether TypeScript, in `importer`, takes a module's types from somewhere other than its code. */
export function hasSeparateTypes(module: Module, importer: Module): boolean {
  if (!isTypeScript(importer.path) || isTypeScript(module.path)) return false;
  return module.package !== importer.package || !!declarationsOfFile(module);
}

/** Whether an import would find `name` declared. Undefined stands for the whole module. */
export function isDeclared(edge: Edge, name: string | undefined): boolean {
  if (isTypeScript(edge.target.path)) return true;
  const file = declarationFileOf(edge);
  if (!file || name === undefined) return !!file;
  const declaration = moduleAt(edge.from.project, file);
  return !!declaration.facts.isOpen || declares(declaration, name);
}

/**
 * Whether only `exports` is known to lead to the types of `kit/button`: no file or folder at that path has them.
 * `typesVersions` does not count, as it may be meant for another compiler: `{ "<3.0": { "*": ["old/*"] } }`.
 */
export function isOnlyInExports(source: string, { package: owner, project }: Module): boolean {
  const { name, exports } = owner?.manifest ?? {};
  if (!owner || !exports || !source.startsWith(`${name}/`)) return false;
  const stem = path.join(owner.root, source.slice(`${name}/`.length).replace(/\.js$/, ''));
  const sources = ['.ts', '.tsx', '/index.ts', '/index.tsx'].map((ending) => path.normalize(stem + ending));
  return ![...sources, `${stem}.d.ts`, typesOfFolder(stem, project.files)].some((file) => project.files.isFile(file));
}

/**
 * The .d.ts file that TypeScript reads for an import of anything but TypeScript. The path may lead it elsewhere than Node:
 *
 *     kit/button/package.json:  { "main": "../cjs/button/index.js", "types": "./index.d.ts" }
 *     kit/package.json:         { "exports": { "./button": { "types": "./types/button.d.ts", "default": "./button.js" } } }
 */
export function declarationFileOf(edge: Edge): string | undefined {
  const { from, target } = edge;
  if (target.kind === 'file' && isTypeScript(target.path)) return undefined;
  const named = placesNamedBy(edge).find((file) => isDeclarationFile(file) && from.project.files.isFile(file));
  return named ?? declarationsOfFile(target);
}

const JAVASCRIPT = /\.([cm]?)jsx?$/;

/** The files in which TypeScript looks for types by an import's path alone. */
function placesNamedBy(edge: Edge): string[] {
  const { from, request, form } = edge;
  const lookup = lookupOf(edge);
  const field = lookup && fieldOf(lookup);
  if (lookup && field) return [path.join(lookup.owner.root, targetOf(field, lookup.key, ['types', form]) ?? '')];
  if (!lookup && !isRelative(request.source)) return [];
  const place = path.join(lookup?.owner.root ?? path.dirname(from.path), lookup?.key ?? request.source);
  return [place.replace(JAVASCRIPT, '.d.$1ts'), `${place}.d.ts`, typesOfFolder(place, from.project.files)];
}

/** The file that a folder's package.json names for its types, or else its index.d.ts. */
function typesOfFolder(folder: string, files: Snapshot): string {
  const { types, typings } = manifestIn(folder, files);
  const entry = typings ?? types;
  return path.join(folder, typeof entry === 'string' ? entry : 'index.d.ts');
}

/** The .d.ts file beside a JavaScript file, or at its place in a package of `@types`. */
function declarationsOfFile({ path: file, kind, isInstalled, package: owner, project }: Module): string | undefined {
  if (kind !== 'file' || !JAVASCRIPT.test(file)) return undefined;
  const beside = file.replace(JAVASCRIPT, '.d.$1ts');
  // The types of `@scope/kit` are in `@types/scope__kit`.
  const name = isInstalled && owner?.manifest.name?.replace(/^@(.*)\//, '$1__');
  const inTypesPackages =
    name && owner
      ? installPlacesOf(`@types/${name}`, project.settings.root).map((place) =>
          path.join(place, path.relative(owner.root, beside)),
        )
      : [];
  return [beside, ...inTypesPackages].find((candidate) => project.files.isFile(candidate));
}
