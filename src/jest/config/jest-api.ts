// Jest's side of our entries. The public types use these, so they import nothing that a user may lack.
import type { JestConfig } from '../../core/settings/options';
import type { Choices } from '../../core/settings/settings';

/** What our runner adds to a project's configuration, which Jest hands on to its workers. */
export interface Equipment {
  choices: Choices;
  defer: boolean;
  fallback: boolean;
  select: boolean;
  /** The files of the project's own runner and runtime, or else of Jest's. */
  runner: string;
  runtime: string;
  /** The options of that runner, where Jest has not put them in the project's configuration. */
  runnerOptions?: unknown;
  /** What the configuration had when `globalSetup` ran, if it was equipped only after that. */
  written?: Pick<ProjectConfig, 'runner' | 'runtime' | 'globals'>;
  /** The project's own `transform`, where our transformer has taken the place of babel-jest. */
  transform?: ProjectConfig['transform'];
}

/** The fields that we use of the settings for a whole run. */
export interface GlobalConfig {
  rootDir: string;
  maxWorkers: number;
  seed?: number;
  bail?: number;
  verbose?: boolean;
  useStderr?: boolean;
  updateSnapshot: 'all' | 'new' | 'none';
  collectCoverage?: boolean;
  collectCoverageFrom?: string[];
  coverageThreshold?: object;
  /** The folder through which our runner and the runs of test files talk. */
  barrelBoostMailboxes?: string;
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
  globalSetup?: string;
  snapshotResolver?: string;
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
