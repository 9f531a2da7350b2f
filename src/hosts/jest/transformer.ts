import type { TransformOptions as BabelOptions } from '@babel/core';
import { BUILD_ID, DiskCache, hash } from '../../cache/disk';
import { chooseEngine } from '../../config/jest/engine';
import type { ProjectConfig, TransformOptions, TransformResult, Transformer } from '../../config/jest/jest-api';
import { remember } from '../../files/remember';
import type { Planner } from '../../plan/planner';
import { resolveBabelJest } from '../../resolve/jest-packages';
import { digestAnswers } from '../../session/questions';
import type { Compiling, Marking, Question, Session } from '../../session/session';
import type { BabelApi } from '../../session/visitor';
import type { Workspace } from '../../session/workspace';
import type { Choices } from '../../settings/settings';
import { cacheDirectoryOf, isNative, openJestWorkspace, variantOf, type JestVariant } from './project';

/** The share of a run that may go into checking for changes, which only a program that reruns Jest needs. */
const CHECK_SHARE = 0.001;

/** What compiling one text of one file asked the planner. */
interface Asked {
  variant?: JestVariant;
  questions: Question[];
}

/**
 * babel-jest with the plugin, for one Jest project. A rewritten file's cache key is babel-jest's, plus the planner's current
 * answers to what the file asked when it was compiled. Those questions are known only after Babel has run, so a file
 * that has no record of them is compiled for its key, and the result is kept for the `process` call that follows.
 */
export class ProjectTransformer {
  private readonly babelJest: Transformer;
  private readonly records: DiskCache<Asked>;
  private readonly id: string;
  private readonly workspaces = new Map<string, Workspace>();
  /** The files that have had a key made, and those that have been compiled, since the last check for changes. */
  private readonly keyed = new Set<string>();
  private readonly seen = new Set<string>();
  private readonly asked = new Map<string, Asked>();
  private readonly compiled = new Map<string, { text: string; options: string; result: TransformResult }>();

  constructor(
    private readonly config: ProjectConfig,
    babelOptions: BabelOptions,
    private readonly choices: Choices,
  ) {
    const plugin = (api: BabelApi): unknown => {
      const { createPluginObject } = require('../../session/visitor') as typeof import('../../session/visitor');
      return createPluginObject(api, (compiling) => this.openSession(compiling));
    };
    const babelJest = require(resolveBabelJest(config.rootDir)) as { createTransformer(options: object): Transformer };
    this.babelJest = babelJest.createTransformer({
      ...babelOptions,
      caller: { ...babelOptions.caller, barrelBoost: true },
      plugins: [plugin, ...(babelOptions.plugins ?? [])],
    });
    this.records = new DiskCache(cacheDirectoryOf(config), 'questions');
    this.id = JSON.stringify(choices).replaceAll(JSON.stringify(config.rootDir).slice(1, -1), '');
  }

  getCacheKey(text: string, file: string, options: TransformOptions): string {
    const base = this.baseKey(this.babelJest.getCacheKey(text, file, options), options);
    return (
      this.knownKey(base, file, options) ??
      this.keyOfCompiled(base, text, file, options, this.babelJest.process(text, file, options))
    );
  }

  async getCacheKeyAsync(text: string, file: string, options: TransformOptions): Promise<string> {
    const base = this.baseKey(await this.babelJest.getCacheKeyAsync(text, file, options), options);
    return (
      this.knownKey(base, file, options) ??
      this.keyOfCompiled(base, text, file, options, await this.babelJest.processAsync(text, file, options))
    );
  }

  process(text: string, file: string, options: TransformOptions): TransformResult {
    return this.takeCompiled(text, file, options) ?? this.babelJest.process(text, file, options);
  }

  async processAsync(text: string, file: string, options: TransformOptions): Promise<TransformResult> {
    return this.takeCompiled(text, file, options) ?? this.babelJest.processAsync(text, file, options);
  }

  private knownKey(
    base: string,
    file: string,
    { supportsStaticESM, instrument }: TransformOptions,
  ): string | undefined {
    if (chooseEngine(this.choices, isNative(supportsStaticESM, instrument)).waits) return base;
    const known = this.records.read(base);
    return known && this.fullKey(base, file, known, true);
  }

  private baseKey(babelKey: string, { supportsStaticESM }: TransformOptions): string {
    const { NODE_ENV } = process.env;
    return hash(JSON.stringify([babelKey, BUILD_ID, this.id, supportsStaticESM, NODE_ENV]));
  }

  private keyOfCompiled(
    base: string,
    text: string,
    file: string,
    options: TransformOptions,
    result: TransformResult,
  ): string {
    const asked = this.asked.get(file) ?? { questions: [] };
    this.records.write(base, asked);
    this.compiled.set(file, { text, options: flagsOf(options), result });
    return this.fullKey(base, file, asked, false);
  }

  private fullKey(base: string, file: string, { variant, questions }: Asked, checksFiles: boolean): string {
    if (!variant || questions.length === 0) return base;
    const workspace = this.workspaceFor(variant, file);
    if (checksFiles) this.compiled.delete(file);
    else this.keyed.add(file);
    const planner = checksFiles ? this.plannerFor(workspace, file, this.keyed) : workspace.planner;
    return hash(base + digestAnswers(planner, file, questions));
  }

  private takeCompiled(text: string, file: string, options: TransformOptions): TransformResult | undefined {
    const compiled = this.compiled.get(file);
    this.compiled.delete(file);
    return compiled?.text === text && compiled.options === flagsOf(options) ? compiled.result : undefined;
  }

  private openSession(compiling: Compiling): Session | Marking {
    const { file } = compiling;
    const variant = variantOf(compiling, this.choices);
    if (!variant) return { mark: this.choices };
    return {
      file,
      planner: this.plannerFor(this.workspaceFor(variant, file), file, this.seen),
      finish: (questions) => this.asked.set(compiling.name, { variant, questions }),
    };
  }

  /** Jest asks about each file once in a run, so a second time means that the files may have changed. */
  private plannerFor(workspace: Workspace, file: string, asked: Set<string>): Planner {
    if (asked.has(file)) {
      workspace.refresh();
      this.keyed.clear();
      this.seen.clear();
    }
    asked.add(file);
    return workspace.plannerWithin(CHECK_SHARE);
  }

  private workspaceFor(variant: JestVariant, file: string): Workspace {
    const key = JSON.stringify(variant);
    return remember(this.workspaces, key, () =>
      openJestWorkspace({ config: this.config, choices: this.choices, variant, file }),
    );
  }
}

/** The options that are flags, such as `instrument`, each of which changes the output. */
function flagsOf(options: TransformOptions): string {
  return JSON.stringify(Object.entries(options).filter(([, value]) => typeof value === 'boolean'));
}
