import { defaultCacheDirectory, DiskCache } from '../cache/disk';
import { cached } from '../cache/process';
import type { Facts } from '../facts/facts';
import { path } from '../files/builtins';
import { crawl } from '../files/crawl';
import { loadPicomatch, matchGlobs } from '../files/packages';
import { ancestors, packageNameOf } from '../files/paths';
import { Snapshot } from '../files/snapshot';
import { findNearest } from '../graph/closure';
import type { Settings } from '../settings/settings';
import { printable } from './describe';

export const describeMistyped = (file: string, { word, line }: NonNullable<Facts['mistyped']>): string =>
  printable(
    `${file}:${line}: ${JSON.stringify(word)} is not a known directive, and is ignored. Write "@barrel-boost no-boost" or "@barrel-boost no-boost-next".`,
  );

/** A sentence for each entry of `sideEffects` or `pureBarrels` that matches nothing. */
export function findIdleOptions({ root, choices }: Pick<Settings, 'root' | 'choices'>): string[] {
  const files = new Snapshot();
  const globs = (choices.sideEffects ?? []).filter((glob) => !matchesAnyFile(glob, root, files));
  const names = Object.keys(choices.pureBarrels ?? {}).filter((name) => !isPackage(packageNameOf(name), root, files));
  return [
    ...globs.map(
      (glob) =>
        `${JSON.stringify(glob)} in the sideEffects option matches no file. Write it from the project's root, ${root}, or remove it.`,
    ),
    ...names.map(
      (name) =>
        `${JSON.stringify(name)} in the pureBarrels option is not an installed package. Correct the name, or remove it.`,
    ),
  ].map(printable);
}

/** Installed files count too: `namespaced.js` may be there for `node_modules/kit/lib/namespaced.js` alone. */
function matchesAnyFile(glob: string, root: string, files: Snapshot): boolean {
  const { base } = loadPicomatch().scan(glob, { unescape: true });
  const start = glob.includes('/') ? path.resolve(root, base) : root;
  if (files.isFile(start)) return true;
  const matches = matchGlobs(root, [glob]);
  for (const file of crawl(files, [start])) if (matches(file)) return true;
  // Under Plug'n'Play, installed files are in archives, which no listing shows.
  if (process.versions.pnp && start === root) return true;

  // Searching every installed package takes a second or more, so a match is kept on disk, and a miss in memory.
  const found = new DiskCache<string>(defaultCacheDirectory(root), 'glob matches');
  const key = `${root}\0${glob}`;
  const known = found.read(key);
  if (known !== undefined && files.isFile(known)) return true;
  const idle = cached('idle globs', '', () => new Set<string>());
  const file = idle.has(key) ? undefined : findBelow(start, matches, files);
  if (file === undefined) idle.add(key);
  else found.write(key, file);
  return file !== undefined;
}

/** The nearest file below `start` that matches, inside installed packages too. */
function findBelow(start: string, matches: (file: string) => boolean, files: Snapshot): string | undefined {
  const inside = (folder: string, kind: 'isFile' | 'isDirectory'): string[] =>
    files
      .list(folder)
      .flatMap((entry) => (entry[kind]() && entry.name !== '.git' ? folder + path.sep + entry.name : []));
  const foldersIn = (folder: string): string[] => inside(folder, 'isDirectory');
  return findNearest([start], foldersIn, (folder) => inside(folder, 'isFile').find(matches));
}

/** In a monorepo it may be installed for a workspace alone, and under Plug'n'Play in no folder at all. */
function isPackage(name: string, root: string, files: Snapshot): boolean {
  const isIn = (folder: string): boolean => files.isDirectory(path.join(folder, 'node_modules', name));
  if (process.versions.pnp || [...ancestors(root)].some(isIn)) return true;
  for (const file of crawl(files, [root]))
    if (path.basename(file) === 'package.json' && isIn(path.dirname(file))) return true;
  return files.isDirectory(path.join(root, 'node_modules', '.pnpm', 'node_modules', name));
}
