import { installRuntime } from '../jest/install';
import { stockCacheKey } from '../jest/stock-cache-key';
import type { BabelApi } from '../core/rewrite/plugin-host';
import type * as options from '../core/settings/options';
import { barrelBoost } from './choose-host';

/** The Babel plugin: `plugins: ['barrel-boost']`. */
function plugin(api: object, pluginOptions?: plugin.Options): object {
  return barrelBoost(api as BabelApi, pluginOptions);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace plugin {
  export type Options = options.Options;
  export type JestConfig = options.JestConfig;
}

Object.defineProperties(plugin, { default: { value: plugin }, toJSON: { value: () => stockCacheKey().value } });

// On a warm cache babel-jest loads this file but never calls the plugin, and the cached output still needs the runtime.
installRuntime();

export = plugin;
