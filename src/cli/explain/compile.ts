import { loadBabel } from '../../babel/project-config';
import { isTypeScript } from '../../core/files/paths';
import type { Planner } from '../../core/plan/planner';
import { createPluginObject, type BabelApi } from '../../babel/visitor';
import { Failure } from '../command';
import type { Setup } from '../project/configuration';

/** A file as the project's Babel compiles it, with the plugin on `planner`. */
export async function compile(setup: Setup, planner: Planner, file: string, text: string): Promise<string> {
  const { root, choices = {}, babel } = setup;
  const session = planner.project.settings.waits ? { mark: choices } : { file, planner };
  const plugin = (api: BabelApi): unknown => createPluginObject(api, () => session);
  const dialect = [isTypeScript(file) ? 'typescript' : 'flow', ...(/\.[cm]?ts$/.test(file) ? [] : ['jsx'])];
  const options = babel
    ? // The flag makes a copy of the plugin in the project's configuration stand aside.
      { ...babel, caller: { ...babel.caller, barrelBoost: true }, plugins: [plugin, ...(babel.plugins ?? [])] }
    : { configFile: false, babelrc: false, parserOpts: { plugins: dialect }, plugins: [plugin] };
  try {
    return (await loadBabel(root).transformAsync(text, { ...options, filename: file }))?.code ?? text;
  } catch (error) {
    throw new Failure(`Babel cannot compile the file. Check its configuration.\n${(error as Error).message}`);
  }
}
