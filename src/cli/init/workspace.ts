import path from 'node:path';
import { manifestIn } from '../../core/files/packages';
import type { Snapshot } from '../../core/files/snapshot';
import { findFile } from '../project/config-files';
import { GitIgnores } from '../project/git-ignores';
import { listFolder } from '../project/sources';

/** Folders whose package.json is a test's input, and no package of the workspace. */
const TEST_INPUT = /^(_*(test)?fixtures?_*|__tests__|__mocks__|templates?)$/;

export const usesNx = (root: string, files: Snapshot): boolean => files.isFile(path.join(root, 'nx.json'));

/** The folders of a monorepo's packages and Nx projects. Each runs its tests with a configuration of its own. */
export function findMembers(root: string, files: Snapshot): string[] {
  const isMonorepo =
    'workspaces' in manifestIn(root, files) || findFile(root, ['nx.json', 'pnpm-workspace.yaml', 'lerna.json'], files);
  if (!isMonorepo) return [];
  const ignores = new GitIgnores(files, root);
  const folders = new Set([root]);
  for (const folder of folders) {
    for (const inner of listFolder(folder, files, ignores).folders) {
      if (!TEST_INPUT.test(path.basename(inner))) folders.add(inner);
    }
  }
  return [...folders].filter((folder) => folder !== root && findFile(folder, ['package.json', 'project.json'], files));
}
