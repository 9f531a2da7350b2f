import path from 'node:path';
import { matchGlobs } from '../../core/files/packages';
import { asCompiled, isTypeScript, platformStemOf, stemOf } from '../../core/files/paths';
import { filesMatching } from '../project/config-files';
import type { Drafts } from '../project/drafts';
import { GitIgnores } from '../project/git-ignores';
import { listFolder } from '../project/sources';

/** Tests and stories, such as a.test.ts and a.int-spec.ts; hidden files; and folders such as `__mocks__` and `tests`. */
const NEVER_EXPORTED =
  /\.(?:(?:\w+-)?(?:test|spec)|e2e|stories|story|cy|bench|test-d)\.[^.]+$|^\.|^(?:__\w+__|tests?|stories)$/;
const OTHER_COMPONENTS = /\.(?:vue|svelte|astro)$/;

/** A file or a sub-folder that a barrel exports. */
export interface BarrelMember {
  /** The file, or the sub-folder's barrel. */
  file: string;
  /** The name of the file or the folder, for its default export. */
  name: string;
  /** The path to write, without an ending and with one. */
  source: string;
  fullSource: string;
}

/** Says what belongs in the barrel of each folder. */
export class Folders {
  private readonly ignores: GitIgnores;
  private readonly matchers: ((file: string) => boolean)[];

  /** A glob in `excluded` is read from each of `bases`. `barrelName` may lack an extension. */
  constructor(
    private readonly files: Drafts,
    root: string,
    private readonly barrelName: string,
    excluded: string[],
    bases: string[],
  ) {
    this.ignores = new GitIgnores(files, root);
    const globs = excluded.map((glob) => glob.replace(/\/$/, ''));
    this.matchers = bases.map((base) => matchGlobs(base, globs));
  }

  list(folder: string): { files: string[]; folders: string[] } {
    const found = listFolder(folder, this.files, this.ignores);
    const belongs = (file: string): boolean => this.belongs(file);
    return { files: found.files.filter(belongs), folders: found.folders.filter(belongs) };
  }

  /** The components in a folder whose language we cannot read. */
  unreadIn(folder: string): string[] {
    const files = filesMatching(folder, OTHER_COMPONENTS, this.files);
    return files.filter((file) => this.belongs(file) && !this.ignores.ignores(file, false)).sort();
  }

  /** The barrel that a folder has, or else the one that it should get. */
  barrelOf(folder: string): string {
    if (/\.[cm]?[jt]sx?$/.test(this.barrelName)) return path.join(folder, this.barrelName);
    const hasTypeScript = (): boolean => this.membersOf(folder, '').some(({ file }) => isTypeScript(file));
    return (
      this.fileNamed(folder, this.barrelName) ?? path.join(folder, this.barrelName + (hasTypeScript() ? '.ts' : '.js'))
    );
  }

  /** Sorted by path, in a way that is the same on every machine. */
  membersOf(folder: string, barrel: string): BarrelMember[] {
    const { files, folders } = this.list(folder);
    const stem = this.barrelName.replace(/\.[cm]?[jt]sx?$/, '');
    const members = new Map<string, BarrelMember>();
    for (const file of files) {
      const variantOf = platformStemOf(path.basename(file));
      const name = variantOf ?? stemOf(file);
      // An index beside a barrel of another name is an entry, which is likely to export the barrel.
      if (file === barrel || name === stem || name === 'index' || (variantOf && members.has(name))) continue;
      const fullSource = variantOf ? `./${name}` : `./${asCompiled(path.basename(file))}`;
      members.set(name, { file, name, source: /\.[cm][jt]s$/.test(file) ? fullSource : `./${name}`, fullSource });
    }
    for (const inner of folders) {
      const file = this.fileNamed(inner, stem) ?? this.fileNamed(inner, 'index');
      if (!file) continue;
      const name = path.basename(inner);
      const fullSource = `./${name}/${asCompiled(path.basename(file))}`;
      // `./menu` finds menu/index.ts only if there is no menu.ts.
      const isFound = stemOf(file) === 'index' && !members.has(name);
      const source = /\.[cm][jt]s$/.test(file) ? fullSource : isFound ? `./${name}` : `./${name}/${stemOf(file)}`;
      members.set(`${name}/`, { file, name, source, fullSource });
    }
    return [...members.values()].sort((a, b) => byName(a.source, b.source));
  }

  private belongs(file: string): boolean {
    return !NEVER_EXPORTED.test(path.basename(file)) && !this.matchers.some((matches) => matches(file));
  }

  private fileNamed(folder: string, stem: string): string | undefined {
    const candidates = ['ts', 'tsx', 'js', 'jsx', 'mts', 'mjs'].map((end) => path.join(folder, `${stem}.${end}`));
    return candidates.find((file) => this.files.isFile(file));
  }
}

export function byName(a: string, b: string): number {
  const [x, y] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return x < y ? -1 : x > y ? 1 : 0;
}
