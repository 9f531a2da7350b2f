import { createPlugin } from '../babel/plugin';
import type * as options from '../core/settings/options';
import { createJestTransformer } from '../jest/create-transformer';

function createTransformer(
  config: options.Options | object | null = {},
  options: options.Options = {},
): transformer.Transformer {
  return createJestTransformer(createPlugin, config, options);
}

/** The Jest transformer. Jest calls `createTransformer` with the options of its `transform` entry. */
const transformer = { ...createTransformer(), createTransformer };

// eslint-disable-next-line @typescript-eslint/no-namespace -- the only way to export types beside `export =`
declare namespace transformer {
  export type Options = options.Options;

  /** What Jest asks of a transformer. `options` is Jest's `TransformOptions`. */
  export interface Transformer {
    canInstrument: boolean;
    getCacheKey(text: string, file: string, options: object): string;
    getCacheKeyAsync(text: string, file: string, options: object): Promise<string>;
    process(text: string, file: string, options: object): { code: string; map?: unknown };
    processAsync(text: string, file: string, options: object): Promise<{ code: string; map?: unknown }>;
  }
}

export = transformer;
