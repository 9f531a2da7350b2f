// Only Metro's main process can resolve as Metro does, so it plans, and the workers apply. Answers travel among the
// transform options, which makes them part of Metro's own cache key. Questions come back with the output.
import type { Access } from '../../facts/facts';
import type { Query } from '../../plan/plan';
import type { Choices, Compilation } from '../../settings/settings';
import type { TransformOptions, TransformResult } from './metro-types';

export interface MetroQuery extends Query {
  /** With inline requires: this import loads its module at once all the same. */
  isEager?: true;
  /** Some name is passed on by `export … from`. */
  isReexport?: true;
}

/** A rewrite, with no absolute path in it. */
export interface Answer {
  loads: { source: string; attributes?: Record<string, string>; hasModuleFlag?: boolean }[];
  /** With inline requires, `before` has what each use of the name must load first. */
  origins: { name: string; load: number; access: Access; before?: string[] }[];
}

/** From a query's key to its rewrite. An import that is not listed stays. */
export type Answers = Record<string, Answer>;

/** What a worker learns from the Babel configuration. */
export interface Setup {
  choices: Choices;
  compilation: Compilation;
  /** Modules do not load in the order of their imports, inline requires aside. */
  reordersImports?: true;
}

export interface Report {
  setup: Setup;
  queries: MetroQuery[];
}

export function keyOf({ source, form, names, methods = [], isEager, isReexport }: MetroQuery): string {
  return JSON.stringify([source, form, names?.toSorted(), methods.toSorted(), !!isEager, !!isReexport]);
}

export function withAnswers(options: TransformOptions, answers: Answers): TransformOptions {
  if (Object.keys(answers).length === 0) return options;
  const barrelBoost = JSON.stringify(answers);
  return { ...options, customTransformOptions: { ...options.customTransformOptions, barrelBoost } };
}

export function takeAnswers(options: TransformOptions): [Answers, TransformOptions] {
  const { barrelBoost, ...customTransformOptions } = options.customTransformOptions ?? {};
  if (typeof barrelBoost !== 'string') return [{}, options];
  return [JSON.parse(barrelBoost) as Answers, { ...options, customTransformOptions }];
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
