// Only Metro's main process can resolve as Metro does, so it plans, and the workers apply. Answers travel among the
// transform options, which makes them part of Metro's own cache key. Each file's queries come back with its output.
import type { Access } from '../core/facts/facts';
import type { Query } from '../core/plan/plan';
import type { Trim } from './trim';
import type { Choices, Compilation } from '../core/settings/settings';
import type { TransformOptions, TransformResult } from './metro-types';

/**
 * How one import is rewritten. It has no absolute path in it, since it is part of a cache key that machines may share.
 */
export interface Answer {
  /** The modules to load in place of the barrel. `hasModuleFlag` says that an origin is known to have `__esModule`. */
  loads: { source: string; attributes?: Record<string, string>; hasModuleFlag?: boolean }[];
  /**
   * Where each name comes from. `load` is an index into `loads`. With inline requires, `before` has the paths that each
   * use of the name must load first.
   */
  origins: { name: string; load: number; access: Access; before?: string[] }[];
}

/** From a query's key to its rewrite. An import that is not listed stays. */
export type Answers = Record<string, Answer>;

/** All that the main process tells a worker about one file. */
interface Orders {
  /** A digest of our version and options. Expo leaves a worker's own cache key out of Metro's. */
  key: string;
  answers: Answers;
  trim?: Trim;
}

/** What a worker learns from the Babel configuration. */
export interface Setup {
  choices: Choices;
  compilation: Compilation;
  /** Modules do not load in the order of their imports, inline requires aside. */
  reordersImports?: true;
  /** Our plugin is in the Babel configuration, so options may come from there. */
  hasBabelEntry?: true;
}

/**
 * All that a compiled file does with the module at `source`, or with that module's export `name`:
 *
 *     lib.a; lib.icons.b();   →   { source, names: ['a', 'icons'] } and { source, name: 'icons', names: ['b'], methods: ['b'] }
 */
export interface NameRead {
  source: string;
  name?: string;
  /** The members that it reads, and those of them that it calls as methods. */
  names: string[];
  methods: string[];
  /** The names under which it exports the object itself. */
  exportedAs: string[];
}

/** All that a worker tells the main process about one file. It travels in the file's output, so Metro caches it too. */
export interface Reply {
  setup: Setup;
  /** The imports that the file asked about, whether or not it had an answer for them. */
  queries: Query[];
  /** Set in a release build. A module or an export that is not listed may be read in any way. */
  uses?: NameRead[];
  /** The file has an `export … from`, or exports what it imports. */
  isBarrel?: true;
}

export function queryKey({ source, form, names, methods = [], isEager, isReexport }: Query): string {
  return JSON.stringify([source, form, names?.toSorted(), methods.toSorted(), !!isEager, !!isReexport]);
}

export function withOrders(options: TransformOptions, orders: Orders): TransformOptions {
  const barrelBoost = JSON.stringify(orders);
  return { ...options, customTransformOptions: { ...options.customTransformOptions, barrelBoost } };
}

/** Splits what `withOrders` has joined. Options that come without orders get no answers, so every import stays. */
export function takeOrders(options: TransformOptions): [Orders, TransformOptions] {
  const { barrelBoost, ...customTransformOptions } = options.customTransformOptions ?? {};
  if (typeof barrelBoost !== 'string') return [{ key: '', answers: {} }, options];
  return [JSON.parse(barrelBoost) as Orders, { ...options, customTransformOptions }];
}

export function withReply(result: TransformResult, reply: Reply | undefined): TransformResult {
  const [first, ...rest] = result.output;
  if (!first || !reply) return result;
  return { ...result, output: [{ ...first, data: { ...first.data, barrelBoost: JSON.stringify(reply) } }, ...rest] };
}

export function replyOf(result: TransformResult): Reply | undefined {
  const text = (result.output[0]?.data as { barrelBoost?: string } | undefined)?.barrelBoost;
  return text === undefined ? undefined : (JSON.parse(text) as Reply);
}

/** One file's transform, inside a worker. */
export interface Task extends Orders {
  /** The path of the Babel transformer that was configured. */
  babelTransformer: string;
  choices: Choices;
  options: TransformOptions;
  /** Set once Babel has run. */
  reply?: Reply;
}

/** The task's key among the transform options, which Metro copies on to the Babel transformer. */
export const TASK = Symbol.for('barrel-boost.task');
