import path from 'node:path';
import { addTo } from '../../core/files/remember';
import type { Snapshot } from '../../core/files/snapshot';
import { findConfig, vitestConfigIn } from '../project/config-files';
import { addVitePlugin, PACKAGE, usesEntry } from './edits';
import { configuresVitest } from '../project/runners';
import { configFlagOf, findCommands, type TestCommand } from '../project/scripts';
import type { Tool } from './tool';

const IMPORT = `import barrelBoost from '${PACKAGE}/vite';`;
const NEW_FILE = `${IMPORT}\n\nexport default { plugins: [barrelBoost()] };\n`;

/** Each configuration of Vitest that the project's scripts or a bare `vitest` would read. See `findJest` for `isImplied`. */
export function findVitest(root: string, members: string[], files: Snapshot, isImplied: boolean): Tool[] {
  const byFile = new Map<string, TestCommand[]>();
  for (const folder of [root, ...members]) {
    const scripted = findCommands(folder, 'vitest', files);
    const mayRunByHand =
      folder === root ? isImplied || configuresVitest(root, files) : findConfig(folder, 'vitest.config', files);
    for (const command of scripted.length === 0 && mayRunByHand ? [{ folder, args: [], env: {} }] : scripted) {
      const flag = configFlagOf(command.args);
      const named = flag && path.resolve(command.folder, flag);
      // Vitest looks upwards, so a new file in a package would hide the root's.
      const found = vitestConfigIn(command.folder, files) ?? vitestConfigIn(root, files);
      if (!named) addTo(byFile, found ?? path.join(command.folder, 'vitest.config.mjs'), command);
      else if (files.isFile(named)) addTo(byFile, named, command);
    }
  }
  return [...byFile].map(([file, commands]) => ({
    name: 'Vitest',
    file,
    commands,
    ships: path.basename(file).startsWith('vite.') ? "Vite's dev server too" : undefined,
    edit: (text) => (files.isFile(file) ? addVitePlugin(text, file) : NEW_FILE),
    paste: [IMPORT, 'plugins: [barrelBoost()]'],
    isSetUp: (text) => usesEntry(text, file, 'vite'),
  }));
}
