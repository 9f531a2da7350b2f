// Only Metro's main process can resolve as Metro does, so it plans, and the workers apply. Answers travel among the
// transform options, which makes them part of Metro's own cache key. Questions come back with the output.
import type { Access } from '../../facts/facts';
import type { Query } from '../../plan/plan';
import type { Trim } from '../../plan/trim';
import type { Choices, Compilation } from '../../settings/settings';
import type { TransformOptions, TransformResult } from './metro-types';

/** A rewrite, with no absolute path in it. */
export interface Answer {
  loads: { source: string; attributes?: Record<string, string>; hasModuleFlag?: boolean }[];
  /** With inline requires, `before` has what each use of the name must load first. */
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
  hasEntry?: true;
}

/** All that a compiled file does with a module, or with its export `name`. */
export interface Use {
  source: string;
  name?: string;
  /** The members that it reads, and those of them that it calls as methods. */
  names: string[];
  methods: string[];
  /** The names under which it exports the object itself. */
  exportedAs: string[];
}

export interface Report {
  setup: Setup;
  queries: Query[];
  /** Set in a release build. What is not listed may be read in any way. */
  uses?: Use[];
  /** It has an `export … from`, or exports what it imports. */
  isBarrel?: true;
}

export function keyOf({ source, form, names, methods = [], isEager, isReexport }: Query): string {
  return JSON.stringify([source, form, names?.toSorted(), methods.toSorted(), !!isEager, !!isReexport]);
}

export function withOrders(options: TransformOptions, orders: Orders): TransformOptions {
  const barrelBoost = JSON.stringify(orders);
  return { ...options, customTransformOptions: { ...options.customTransformOptions, barrelBoost } };
}

export function takeOrders(options: TransformOptions): [Orders, TransformOptions] {
  const { barrelBoost, ...customTransformOptions } = options.customTransformOptions ?? {};
  if (typeof barrelBoost !== 'string') return [{ key: '', answers: {} }, options];
  return [JSON.parse(barrelBoost) as Orders, { ...options, customTransformOptions }];
}

export function withReport(result: TransformResult, report: Report | undefined): TransformResult {
  const [first, ...rest] = result.output;
  if (!first || !report) return result;
  return { ...result, output: [{ ...first, data: { ...first.data, barrelBoost: JSON.stringify(report) } }, ...rest] };
}

export function reportOf(result: TransformResult): Report | undefined {
  const text = (result.output[0]?.data as { barrelBoost?: string } | undefined)?.barrelBoost;
  return text === undefined ? undefined : (JSON.parse(text) as Report);
}

/** One file's transform, inside a worker. */
export interface Task extends Orders {
  /** The path of the Babel transformer that was configured. */
  babelTransformer: string;
  choices: Choices;
  options: TransformOptions;
  /** Set once Babel has run. */
  report?: Report;
}

/** The task's key among the transform options, which Metro copies on to the Babel transformer. */
export const TASK = Symbol.for('barrel-boost.task');
