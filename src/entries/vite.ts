import { createVitePlugins } from '../vite/plugin';
import type * as options from '../core/settings/options';

/** The plugin for Vite and Vitest: `plugins: [barrelBoost()]`. */
function barrelBoost(pluginOptions?: barrelBoost.Options): { name: string }[] {
  return createVitePlugins(pluginOptions);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace barrelBoost {
  export type Options = options.ViteOptions;
}

Object.defineProperty(barrelBoost, 'default', { value: barrelBoost });

export = barrelBoost;
