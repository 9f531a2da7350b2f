import type { Environment } from './vite-types';

export const isUnderVitest = ({ plugins }: Environment): boolean =>
  plugins.some(({ name }) => /^vitest(?::|$)/.test(name));

/** With Vite 8's `experimental.bundledDev` a bundler serves the page, and compiles no importer again after its barrel. */
export const isBundled = ({ config }: Environment): boolean => !!config.isBundled;
