import { createPlugin } from '../../babel/plugin';
import { isTypeScript } from '../../core/files/paths';
import { planningHost } from '../../core/rewrite/answers';
import type { BabelApi } from '../../core/rewrite/plugin-host';
import { markingHost } from '../../jest/marker';
import { loadBabel } from '../../jest/resolve/jest-packages';
import { Failure } from '../command';
import type { ExplainedHost } from './host';

/** A file as the project's Babel compiles it, with the plugin where the host has one. */
export async function compile({ mode, setup, planner }: ExplainedHost, file: string, text: string): Promise<string> {
  const { root, choices = {}, babel } = setup;
  // Jest's wrapper needs no plugin, and so leaves no marker.
  const marking = setup.jest[0]?.barrelBoost ? undefined : markingHost(choices);
  const host = mode === 'loaded lazily' ? marking : planningHost(planner, file);
  const plugin = (api: BabelApi): unknown => createPlugin(api, () => host);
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
