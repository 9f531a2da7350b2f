import { readCompilation } from '../../babel/compilation';
import { manifestIn } from '../../core/files/packages';
import type { Snapshot } from '../../core/files/snapshot';
import { isBabelConfigName } from '../../core/rewrite/babel-options';
import { toChoices, type Choices, type Compilation } from '../../core/settings/settings';
import { OFF_PLUGIN_NAME } from '../../core/settings/switch';
import { loadBabel } from '../../jest/resolve/jest-packages';

/** The options with which the host would call Babel. */
export interface BabelCall extends Record<string, unknown> {
  cwd: string;
  caller: { name: string; supportsStaticESM: boolean };
  plugins?: unknown[];
}

export function hasBabelConfig(folder: string, files: Snapshot): boolean {
  return !!manifestIn(folder, files).babel || files.list(folder).some(({ name }) => isBabelConfigName(name));
}

/** What Babel would do to a file's modules, and the plugin's options if it is among the plugins. */
export async function readBabelSetup(
  call: BabelCall,
  file: string,
): Promise<{ compilation: Compilation; choices?: Choices }> {
  const babel = loadBabel(call.cwd);
  const loaded = await babel.loadOptionsAsync({ ...call, filename: file });
  if (!loaded) return { compilation: {} };
  const ours = loaded.plugins.find(({ key }) => key === 'barrel-boost' || key === OFF_PLUGIN_NAME);
  return { compilation: readCompilation(loaded, file, babel), choices: ours && toChoices(ours.options) };
}
