import path from 'node:path';
import { installPlacesOf, isTypeScript } from '../../core/files/paths';
import { declares } from '../../core/graph/declarations';
import { moduleAt, type Module } from '../../core/graph/module';

/** Whether TypeScript, in `importer`, takes a module's types from somewhere other than its code. */
export function hasSeparateTypes(module: Module, importer: Module): boolean {
  if (!isTypeScript(importer.path) || isTypeScript(module.path)) return false;
  return module.package !== importer.package || !!declarationFileOf(module);
}

/** Whether a direct import of a JavaScript module would find `name` declared. Undefined stands for the whole module. */
export function isDeclared(module: Module, name: string | undefined): boolean {
  if (isTypeScript(module.path)) return true;
  const file = declarationFileOf(module);
  if (!file || name === undefined) return !!file;
  const declaration = moduleAt(module.project, file);
  return !!declaration.facts.isOpen || declares(declaration, name);
}

/** Whether `kit/button` is a path by `exports` alone: the package has no such file or folder, and no `typesVersions`. */
export function isOnlyInExports(source: string, { package: owner, project }: Module): boolean {
  const { name, exports } = owner?.manifest ?? {};
  if (!owner || !exports || !source.startsWith(`${name}/`) || 'typesVersions' in owner.manifest) return false;
  const stem = path.join(owner.root, source.slice(`${name}/`.length).replace(/\.js$/, ''));
  const endings = ['.d.ts', '.ts', '.tsx', '/index.d.ts', '/index.ts', '/index.tsx', '/package.json'];
  return !endings.some((ending) => project.files.isFile(path.normalize(stem + ending)));
}

export function declarationFileOf({
  path: file,
  kind,
  isInstalled,
  package: owner,
  project,
}: Module): string | undefined {
  if (kind !== 'file' || !/\.[cm]?jsx?$/.test(file)) return undefined;
  const beside = file.replace(/\.([cm]?)jsx?$/, '.d.$1ts');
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
