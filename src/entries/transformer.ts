import { createPlugin } from '../babel/plugin';
import type * as options from '../core/settings/options';
import type { Transformer } from '../jest/config/jest-api';
import { createJestTransformer } from '../jest/create-transformer';

const createTransformer = (config: options.Options | object | null = {}, options: options.Options = {}): Transformer =>
  createJestTransformer(createPlugin, config, options);

/** The Jest transformer. Jest calls `createTransformer` with the options of its `transform` entry. */
const transformer = { ...createTransformer(), createTransformer };

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace transformer {
  export type Options = options.Options;
}

export = transformer;
