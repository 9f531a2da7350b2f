import path from 'node:path';
import { dependsOn, manifestIn } from '../../files/packages';
import { ancestors } from '../../files/paths';
import type { Snapshot } from '../../files/snapshot';
import { tryResolve } from '../../resolve/jest-packages';
import type { Format } from './tidy';

/** What Prettier 2 and 3 have in common. */
interface Prettier {
  resolveConfig(file: string, options: object): Promise<object | null>;
  getFileInfo(file: string, options: object): Promise<{ ignored: boolean }>;
  format(text: string, options: object): string | Promise<string>;
}

/** Formats one statement as the project's own Prettier would format it in `file`, if the project has one. */
export async function openPrettier(
  file: string,
  files: Snapshot,
  warn: (why: string) => void,
): Promise<Format | undefined> {
  const folders = [...ancestors(path.dirname(file))];
  const installed = tryResolve('prettier', path.dirname(file));
  if (!installed) return undefined;
  try {
    const prettier = require(installed) as Prettier;
    const isDeclared = folders.some((folder) => dependsOn(manifestIn(folder, files), 'prettier'));
    // Another package may have brought it, and an .editorconfig alone is no sign that it is used.
    if (!isDeclared && !(await prettier.resolveConfig(file, {}))) return undefined;
    const ignorePath = folders.map((folder) => path.join(folder, '.prettierignore')).find((one) => files.isFile(one));
    if ((await prettier.getFileInfo(file, { ignorePath })).ignored) return undefined;
    const config = await prettier.resolveConfig(file, { editorconfig: true });
    // Plugins sort imports, and remove those that look unused.
    const options = { ...config, filepath: file, plugins: [], endOfLine: 'lf', insertPragma: false };
    return async (statement, lineEnd) => {
      try {
        return (await prettier.format(statement, options)).trimEnd().replaceAll('\n', lineEnd);
      } catch (error) {
        warn((error as Error).message);
        return statement;
      }
    };
  } catch (error) {
    warn((error as Error).message);
    return undefined;
  }
}
