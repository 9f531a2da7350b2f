import { barrelBoost } from './choose-host';
import type { BabelApi } from '../session/visitor';
import { installRuntime } from '../hosts/jest/install';
import { stockEpoch } from '../hosts/jest/stock-epoch';
import type * as options from '../settings/options';

/** The Babel plugin: `plugins: ['barrel-boost']`. */
function plugin(api: object, pluginOptions?: plugin.Options): object {
  return barrelBoost(api as BabelApi, pluginOptions);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace plugin {
  export type Options = options.Options;
  export type JestConfig = options.JestConfig;
}

Object.defineProperties(plugin, { default: { value: plugin }, toJSON: { value: () => stockEpoch().value } });

// On a warm cache babel-jest loads this file but never calls the plugin, and the cached output still needs the runtime.
installRuntime();

export = plugin;
