// Jest's side of our entries. The public types use these, so they import nothing that a user may lack.
import type { JestConfig } from '../../settings/options';
import type { Choices } from '../../settings/settings';

/** What our runner adds to a project's configuration, which Jest hands on to its workers. */
export interface Equipment {
  choices: Choices;
  defer: boolean;
  fallback: boolean;
  /** The files of the project's own runner and runtime, or else of Jest's. */
  runner: string;
  runtime: string;
  /** The project's own `transform`, where our transformer has taken the place of babel-jest. */
  transform?: ProjectConfig['transform'];
  /** Nothing is skipped. It is set here only for a Jest that does not give its runtime the global configuration. */
  isPlain?: boolean;
}

/** The fields that we use of the settings for a whole run. */
export interface GlobalConfig {
  rootDir: string;
  maxWorkers: number;
  seed?: number;
  verbose?: boolean;
  useStderr?: boolean;
  updateSnapshot: 'all' | 'new' | 'none';
  collectCoverage?: boolean;
  collectCoverageFrom?: string[];
  coverageThreshold?: object;
  /** Our runner sets it for a run with nothing skipped. */
  barrelBoostIsPlain?: boolean;
}

/** The fields that we use of one project's configuration, as Jest has normalised it. */
export interface ProjectConfig extends JestConfig {
  rootDir: string;
  cacheDirectory: string;
  id?: string;
  cache?: boolean;
  verbose?: boolean;
  runner?: string;
  runnerOptions?: unknown;
  runtime?: string;
  globals?: Record<string, unknown>;
  barrelBoost?: Equipment;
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
  instrument?: boolean;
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
