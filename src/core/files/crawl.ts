import { path } from './builtins';
import type { Snapshot } from './snapshot';

const PASSED_OVER = new Set(['node_modules', '.git', '.hg', '.sl']);

/** Every file below `roots`, outside installed packages. Like Jest, it follows no links. */
export function* crawl(files: Snapshot, roots: string[]): Generator<string> {
  const directories = new Set(roots);
  for (const directory of directories) {
    for (const entry of files.list(directory)) {
      if (entry.isFile()) yield directory + path.sep + entry.name;
      else if (entry.isDirectory() && !PASSED_OVER.has(entry.name)) directories.add(directory + path.sep + entry.name);
    }
  }
}
