import path from 'node:path';
import type { Ignore } from 'ignore';
import { ancestors, toSlashes } from '../../files/paths';
import type { Snapshot } from '../../files/snapshot';

type Rules = { directory: string; ignore: Ignore }[];

/** The .gitignore files of a repository, or outside one, those at and below `root`. */
export class GitIgnores {
  private readonly rules = new Map<string, Rules>();
  private readonly top: string;

  constructor(
    private readonly files: Snapshot,
    root: string,
  ) {
    this.top = [...ancestors(root)].find((folder) => files.entry(path.join(folder, '.git')).kind !== 'none') ?? root;
  }

  /** Whether a rule names this very path. The caller has not entered a folder that one names. */
  ignores(file: string, isDirectory: boolean): boolean {
    for (const { directory, ignore } of this.rulesIn(path.dirname(file))) {
      const { ignored, unignored } = ignore.test(toSlashes(path.relative(directory, file)) + (isDirectory ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** Nearest first. */
  private rulesIn(directory: string): Rules {
    let rules = this.rules.get(directory);
    if (!rules) {
      const parent = path.dirname(directory);
      const inherited = directory === this.top || parent === directory ? [] : this.rulesIn(parent);
      const names = directory === this.top ? ['.gitignore', '.git/info/exclude'] : ['.gitignore'];
      const own = names.map((name) => path.join(directory, name)).filter((file) => this.files.isFile(file));
      rules = [...own.map((file) => ({ directory, ignore: this.read(file) })), ...inherited];
      this.rules.set(directory, rules);
    }
    return rules;
  }

  private read(file: string): Ignore {
    const ignore = require('ignore') as (options: object) => Ignore;
    return ignore({ allowRelativePaths: true, ignorecase: false }).add(this.files.text(file));
  }
}
