import path from 'node:path';
import { cached } from '../core/cache/process';
import { installedRoot } from '../core/files/paths';
import { tryResolve } from '../core/files/try-resolve';

/** The folder of each copy of Metro that may be reading this configuration. Expo, for one, brings its own. */
export function findMetros(projectRoot: string): string[] {
  const loaded = new Set(Object.keys(require.cache).flatMap((file) => installedRoot(file) ?? []));
  const starts = [...loaded].filter((folder) => ['metro', 'metro-config'].includes(path.basename(folder)));
  const manifests = [...starts, projectRoot].flatMap((start) => tryResolve('metro/package.json', start) ?? []);
  return [...new Set(manifests.map((file) => path.dirname(file)))];
}

/** Finds a module that the configuration names: among Metro's own dependencies, as Metro would, or else in the project. */
export function locate(request: string, projectRoot: string): string {
  const search = (): string | undefined =>
    [...findMetros(projectRoot), projectRoot].map((folder) => tryResolve(request, folder)).find(Boolean);
  const found = cached('metro module', `${projectRoot}\0${request}`, search);
  if (found) return found;
  throw new Error(
    `barrel-boost: the Metro configuration names "${request}", which cannot be found from ${projectRoot}. ` +
      'Install it, or give its path with require.resolve().',
  );
}
