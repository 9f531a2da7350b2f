// Where tools keep their configuration. Nothing here runs one.
import path from 'node:path';
import { dependsOn, manifestIn } from '../../core/files/packages';
import { ancestors } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';

const ENDINGS = ['js', 'ts', 'cjs', 'mjs', 'cts', 'mts', 'json'];

export const findFile = (folder: string, names: string[], files: Snapshot): string | undefined =>
  names.map((name) => path.join(folder, name)).find((file) => files.isFile(file));

/** `jest.config` finds jest.config.js, jest.config.ts and their like. */
export const findConfig = (folder: string, stem: string, files: Snapshot): string | undefined =>
  ENDINGS.map((ending) => path.join(folder, `${stem}.${ending}`)).find((file) => files.isFile(file));

export const jestConfigIn = (folder: string, files: Snapshot): string | undefined =>
  findConfig(folder, 'jest.config', files) ??
  (manifestIn(folder, files).jest ? path.join(folder, 'package.json') : undefined);

/** Vitest reads Vite's configuration only where it has none of its own. */
export const vitestConfigIn = (folder: string, files: Snapshot): string | undefined =>
  findConfig(folder, 'vitest.config', files) ?? findConfig(folder, 'vite.config', files);

export const filesMatching = (folder: string, name: RegExp, files: Snapshot): string[] =>
  files.list(folder).flatMap((entry) => (name.test(entry.name) ? path.join(folder, entry.name) : []));

/** The nearest folder above `file` that has a file of such a name, or a package.json with that key or that dependency. */
export function findHome(
  file: string,
  { name, key, dependency }: { name?: RegExp; key?: string; dependency?: string },
  files: Snapshot,
): string | undefined {
  return [...ancestors(path.dirname(file))].find((folder) => {
    const manifest = manifestIn(folder, files);
    const isInManifest = (key && key in manifest) || (dependency && dependsOn(manifest, dependency));
    return isInManifest || (name && filesMatching(folder, name, files).length > 0);
  });
}
