import path from 'node:path';
import type { Ignore } from 'ignore';
import { ancestors, isInside, toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import type { Snapshot } from '../../core/files/snapshot';

type IgnoreFiles = { directory: string; ignore: Ignore }[];

/** The .gitignore files of a repository, or outside one, those at and below `root`. */
export class GitIgnores {
  private readonly rules = new Map<string, IgnoreFiles>();
  private readonly top: string;

  constructor(
    private readonly files: Snapshot,
    root: string,
  ) {
    this.top = files.repositoryOf(root) ?? root;
  }

  /** Whether a rule names this very path. The caller has not entered a folder that one names. */
  ignores(file: string, isDirectory: boolean): boolean {
    for (const { directory, ignore } of this.rulesIn(path.dirname(file))) {
      const { ignored, unignored } = ignore.test(toSlashes(path.relative(directory, file)) + (isDirectory ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** Whether a rule names a file, or a folder above it. */
  ignoresFileOrFolder(file: string): boolean {
    return [...ancestors(file)].some((one) => isInside(this.top, one) && this.ignores(one, one !== file));
  }

  /** Nearest first. */
  private rulesIn(directory: string): IgnoreFiles {
    return remember(this.rules, directory, () => {
      const parent = path.dirname(directory);
      const inherited = directory === this.top || parent === directory ? [] : this.rulesIn(parent);
      const names = directory === this.top ? ['.gitignore', '.git/info/exclude'] : ['.gitignore'];
      const own = names.map((name) => path.join(directory, name)).filter((file) => this.files.isFile(file));
      return [...own.map((file) => ({ directory, ignore: this.read(file) })), ...inherited];
    });
  }

  private read(file: string): Ignore {
    const ignore = require('ignore') as (options: object) => Ignore;
    return ignore({ allowRelativePaths: true, ignorecase: false }).add(this.files.text(file));
  }
}
