import fs from 'node:fs';
import path from 'node:path';
import { crawl } from '../../core/files/crawl';
import { matchGlobs } from '../../core/files/packages';
import { ancestors, hasCodeExtension, isCode, isDeclarationFile, isInstalled } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { Failure } from '../command';
import { GitIgnores } from './git-ignores';

/** The folder of the nearest package.json at or above the working directory, or else that directory. */
export function findRoot(): string {
  const cwd = fs.realpathSync(process.cwd());
  return [...ancestors(cwd)].find((folder) => fs.existsSync(path.join(folder, 'package.json'))) ?? cwd;
}

/** The real path of something that the user has named. */
export function locate(operand: string): string {
  try {
    return fs.realpathSync(operand);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ENOENT' ? 'does not exist' : code === 'ELOOP' ? 'is a link loop' : `cannot be read (${code})`;
    throw new Failure(`${operand} ${cause}. Give a path from ${process.cwd()}.`);
  }
}

/** The files and folders in a folder, by name, but for links, hidden folders, node_modules and what Git ignores. */
export function listFolder(
  folder: string,
  files: Snapshot,
  ignores: GitIgnores,
): { files: string[]; folders: string[] } {
  const found = { files: [] as string[], folders: [] as string[] };
  for (const entry of files.list(folder)) {
    const file = path.join(folder, entry.name);
    const isFolder = entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.');
    const isSource = entry.isFile() && hasCodeExtension(file) && !isDeclarationFile(file);
    if ((isFolder || isSource) && !ignores.ignores(file, isFolder)) (isFolder ? found.folders : found.files).push(file);
  }
  return { files: found.files.sort(), folders: found.folders.sort() };
}

/** The source files that `operands` name, or that are below them. Without any, those below the working directory. */
export function listSources(operands: string[], files: Snapshot, root: string): string[] {
  const ignores = new GitIgnores(files, root);
  const named = (operands.length > 0 ? operands : ['.']).map(locate);
  const installed = named.find((file) => isInstalled(file + path.sep));
  if (installed) throw new Failure(`${installed} is in an installed package. Name the project's own files.`);
  const sources = new Set(named.filter((file) => files.isFile(file) && isCode(file)));
  const folders = new Set(named.filter((file) => files.isDirectory(file)));
  for (const folder of folders) {
    const found = listFolder(folder, files, ignores);
    for (const file of found.files) sources.add(file);
    for (const inner of found.folders) folders.add(inner);
  }
  if (sources.size === 0) {
    const where = operands.join(', ') || 'this folder';
    throw new Failure(
      `found no JavaScript or TypeScript in ${where}. Check the path, and that Git does not ignore it.`,
    );
  }
  return [...sources].sort();
}

/** A test for the barrels that `--barrel` names, by their file or their folder, or for all where it is not given. */
export function chooseBarrels(globs: string[], files: Snapshot, root: string): (file: string) => boolean {
  if (globs.length === 0) return () => true;
  const matchers = globs.map((glob) => {
    const matches = matchGlobs(locate('.'), [glob.replace(/(?<=.)\/$/, '')]);
    const isChosen = (file: string): boolean =>
      matches(file) || (path.parse(file).name === 'index' && matches(path.dirname(file)));
    if (glob.includes('node_modules') || [...crawl(files, [root])].some(isChosen)) return isChosen;
    throw new Failure(`--barrel ${glob} matches no file. Give a path or a glob from ${process.cwd()}.`);
  });
  return (file) => matchers.some((matches) => matches(file));
}
