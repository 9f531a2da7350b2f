// Jest's side of the transformer. The public types use these, so they import nothing that a user may lack.
import type { JestConfig } from '../../settings/options';

/** The fields that we use of one project's configuration, as Jest has normalised it. */
export interface ProjectConfig extends JestConfig {
  rootDir: string;
  cacheDirectory: string;
  automock?: boolean;
  resetModules?: boolean;
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  transform?: [pattern: string, transformer: string, ...options: unknown[]][];
  transformIgnorePatterns?: string[];
}

export interface TransformOptions {
  config: ProjectConfig;
  supportsStaticESM?: boolean;
}

export interface TransformResult {
  code: string;
  map?: unknown;
}

type Method<R> = (text: string, file: string, options: TransformOptions) => R;

export interface Transformer {
  canInstrument: boolean;
  getCacheKey: Method<string>;
  getCacheKeyAsync: Method<Promise<string>>;
  process: Method<TransformResult>;
  processAsync: Method<Promise<TransformResult>>;
}
