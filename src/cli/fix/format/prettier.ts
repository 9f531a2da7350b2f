import path from 'node:path';
import { ancestors } from '../../../core/files/paths';
import type { Snapshot } from '../../../core/files/snapshot';
import { tryResolve } from '../../../core/files/try-resolve';
import { findHome } from '../../project/config-files';
import type { Formatter, Texts } from './formatter';

/** What Prettier 2 and 3 have in common. */
interface Prettier {
  resolveConfig(file: string, options: object): Promise<{ plugins?: unknown[] } | null>;
  getFileInfo(file: string, options: object): Promise<{ ignored: boolean }>;
  format(text: string, options: object): string | Promise<string>;
}

const SIGNS = { name: /^(\.prettierrc|prettier\.config\.)/, key: 'prettier', dependency: 'prettier' };

/** The project's own Prettier for a file. Being installed is no sign that it is used: another package may have brought it. */
export function findPrettier(file: string, files: Snapshot): Formatter | undefined {
  const installed = findHome(file, SIGNS, files) && tryResolve('prettier', path.dirname(file));
  if (!installed) return undefined;
  return {
    name: 'Prettier',
    id: installed,
    async format(given) {
      const texts: Texts = new Map(given);
      let error: string | undefined;
      for (const [name, text] of given) {
        try {
          texts.set(name, await formatFile(require(installed) as Prettier, name, text, files));
        } catch (thrown) {
          error = (thrown as Error).message;
        }
      }
      return { texts, error };
    },
  };
}

async function formatFile(prettier: Prettier, file: string, text: string, files: Snapshot): Promise<string> {
  const ignoreFiles = [...ancestors(path.dirname(file))].map((folder) => path.join(folder, '.prettierignore'));
  const ignorePath = ignoreFiles.find((one) => files.isFile(one));
  if ((await prettier.getFileInfo(file, { ignorePath })).ignored) return text;
  const config = await prettier.resolveConfig(file, { editorconfig: true });
  // Prettier looks for a plugin from the working directory, which may be another package of the workspace.
  const plugins = (config?.plugins ?? []).map((plugin) =>
    typeof plugin === 'string' ? (tryResolve(plugin, path.dirname(file)) ?? plugin) : plugin,
  );
  return prettier.format(text, { ...config, plugins, filepath: file, insertPragma: false });
}
