import { createTransformer } from '../jest/create-transformer';
import type * as options from '../core/settings/options';

/** The Jest transformer. Jest calls `createTransformer` with the options of its `transform` entry. */
const transformer = { ...createTransformer(), createTransformer };

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace transformer {
  export type Options = options.Options;
}

export = transformer;
