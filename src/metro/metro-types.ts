// The parts of Metro that this package touches. Metro is not a dependency, so they are declared here.
import type { EventEmitter } from 'node:events';
import type { ResolveDependency } from './resolver';
import type { MetroOptions } from '../core/settings/options';
import type { Choices } from '../core/settings/settings';

/** The options that say what a release build prints and writes. */
export type Output = Pick<MetroOptions, 'summary' | 'report'>;

export const OUTPUT = Symbol.for('barrel-boost.output');

/** What `withBarrelBoost` adds to `config.transformer`, which Metro hashes and hands to each worker. */
export interface Marker {
  build: string;
  choices: Choices;
  /** A symbol, so that it is in no cache key: asking for a report compiles nothing again. */
  [OUTPUT]?: Output;
  /** The `transformerPath` that ours stands in front of, from this folder. Metro's own if absent. */
  inner?: string;
}

export interface TransformerConfig {
  babelTransformerPath?: string;
  getTransformOptions?: (...args: unknown[]) => Promise<{ transform?: { inlineRequires?: unknown } }>;
  /** Expo compiles without Babel where it can, but only while the Babel transformer is its own. */
  unstable_noxcturnalTransformWorker?: boolean;
  barrelBoost?: Marker;
}

export interface Config {
  projectRoot: string;
  transformerPath?: string;
  transformer: TransformerConfig;
}

export interface TransformOptions {
  type: 'module' | 'script' | 'asset';
  dev?: boolean;
  platform?: string | null;
  inlineRequires?: boolean;
  nonInlinedRequires?: readonly string[];
  experimentalImportSupport?: boolean;
  customTransformOptions?: Record<string, unknown>;
}

export interface TransformResult {
  output: { data: object }[];
}

/** The module that `transformerPath` names. */
export interface TransformWorker {
  transform(
    config: TransformerConfig,
    projectRoot: string,
    filename: string,
    data: Buffer,
    options: TransformOptions,
    ...rest: unknown[]
  ): Promise<TransformResult>;
  getCacheKey?(config: TransformerConfig, options?: { projectRoot?: string }, ...rest: unknown[]): string;
}

export interface Bundler {
  transformFile(file: string, options: TransformOptions, source?: Buffer, ...rest: unknown[]): Promise<TransformResult>;
  getWatcher(): EventEmitter;
}

/** The modules of one bundle, by path. */
export type Modules = ReadonlyMap<string, TransformResult & { dependencies: ReadonlyMap<string, Dependency> }>;

interface Dependency {
  /** Absent for an optional one that was not found. */
  absolutePath?: string;
  data: { name: string };
}

export interface GraphOptions {
  transform: object;
  lazy?: boolean;
  shallow?: boolean;
  onProgress?: ((done: number, total: number) => void) | null;
}

export interface Graph {
  dependencies: Modules;
  traverseDependencies(files: string[], options: GraphOptions): Promise<unknown>;
  reorderGraph(options: { shallow: boolean }): void;
}

export interface DeltaBundler {
  buildGraph(entries: string[], options: GraphOptions, ...rest: unknown[]): Promise<Graph>;
  getDependencies(entries: string[], options: GraphOptions, ...rest: unknown[]): Promise<Modules>;
  endGraph(graph: Graph): void;
  end(...args: unknown[]): void;
}

/** The files of a watcher's event, from the folder `rootDir`. */
type ChangedFiles = Record<'addedFiles' | 'modifiedFiles' | 'removedFiles', Iterable<[string, object]>>;

/** Metro 0.84 sends `changes`, and earlier versions send `eventsQueue`. */
export interface ChangeEvent {
  rootDir?: string;
  changes?: ChangedFiles;
  eventsQueue?: { filePath: string; type: string; metadata?: object }[];
}

/** Metro's `lib/transformHelpers`, through which every build and the dev server get their two main functions. */
export interface TransformHelpers {
  getTransformFn(
    entries: string[],
    bundler: Bundler,
    deltaBundler: unknown,
    config: Config,
    options: TransformOptions,
    resolverOptions: unknown,
    ...rest: unknown[]
  ): Promise<object>;
  getResolveDependencyFn(bundler: Bundler, platform: unknown, resolverOptions: unknown): Promise<ResolveDependency>;
}
