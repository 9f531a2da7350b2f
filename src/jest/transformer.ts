import type { TransformOptions as BabelOptions } from '@babel/core';
import { BUILD_ID, DiskCache, hash } from '../core/cache/disk';
import { doModulesWait } from './config/engine';
import type { ProjectConfig, TransformOptions, TransformResult, Transformer } from './config/jest-api';
import { remember } from '../core/files/remember';
import type { Planner } from '../core/plan/planner';
import { resolveBabelJest } from './resolve/jest-packages';
import { digestAnswers, planningHost, type PlanQuery } from '../core/rewrite/answers';
import type { BabelApi, Compiling, CreatePlugin, PluginHost } from '../core/rewrite/plugin-host';
import type { Workspace } from '../core/workspace';
import type { Choices } from '../core/settings/settings';
import { markingHost } from './marker';
import { cacheDirectoryOf, isNative, openJestWorkspace, variantOf, type JestVariant } from './project';

/** The share of the time that may go into checking files for changes. Only a script that calls `runCLI` twice needs it. */
const CHECK_SHARE = 0.001;

/** What compiling one text of one file asked the planner. */
interface Asked {
  variant?: JestVariant;
  queries: PlanQuery[];
}

/**
 * babel-jest with the plugin, for one Jest project. A rewritten file's cache key is babel-jest's, plus the planner's current
 * answers to what the file asked when it was compiled. Those queries are known only after Babel has run, so a file
 * that has no record of them is compiled for its key, and the result is kept for the `process` call that follows.
 */
export class ProjectTransformer {
  private readonly babelJest: Transformer;
  /** From a base key to what compiling that text asked. */
  private readonly records: DiskCache<Asked>;
  /** Our options as JSON, without the project's root, so that they add nothing of the machine to a key. */
  private readonly optionsKey: string;
  private readonly workspaces = new Map<string, Workspace>();
  /** The files that have had a key made, and those that have been planned, since the last check for changes. */
  private readonly keyed = new Set<string>();
  private readonly planned = new Set<string>();
  /** From a file to what its latest compilation in this process asked. */
  private readonly asked = new Map<string, Asked>();
  /** From a file that was compiled for its key to the result, until `process` takes it. */
  private readonly compiled = new Map<string, { text: string; options: string; result: TransformResult }>();

  constructor(
    private readonly config: ProjectConfig,
    babelOptions: BabelOptions,
    private readonly choices: Choices,
    createPlugin: CreatePlugin,
  ) {
    const plugin = (api: BabelApi): unknown => createPlugin(api, (compiling) => this.openHost(compiling));
    const babelJest = require(resolveBabelJest(config.rootDir)) as { createTransformer(options: object): Transformer };
    this.babelJest = babelJest.createTransformer({
      ...babelOptions,
      caller: { ...babelOptions.caller, barrelBoost: true },
      plugins: [plugin, ...(babelOptions.plugins ?? [])],
    });
    this.records = new DiskCache(cacheDirectoryOf(config), 'queries');
    this.optionsKey = JSON.stringify(choices).replaceAll(JSON.stringify(config.rootDir).slice(1, -1), '');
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

  /** The key of a file, if it can be had without compiling the file. */
  private knownKey(
    base: string,
    file: string,
    { supportsStaticESM, instrument }: TransformOptions,
  ): string | undefined {
    if (doModulesWait(this.choices, isNative(supportsStaticESM, instrument))) return base;
    const known = this.records.read(base);
    if (!known) return undefined;
    const { variant, queries } = known;
    if (!variant || queries.length === 0) return base;
    // A result that `process` never took may rest on earlier answers.
    this.compiled.delete(file);
    return fullKey(base, this.refreshedPlanner(this.workspaceFor(variant, file), file, this.keyed), file, queries);
  }

  /** The part of a key that does not depend on other files. */
  private baseKey(babelKey: string, { supportsStaticESM }: TransformOptions): string {
    const { NODE_ENV } = process.env;
    return hash(JSON.stringify([babelKey, BUILD_ID, this.optionsKey, supportsStaticESM, NODE_ENV]));
  }

  /** Records what a file that has just been compiled asked, keeps the result for `process`, and gives the file's key. */
  private keyOfCompiled(
    base: string,
    text: string,
    file: string,
    options: TransformOptions,
    result: TransformResult,
  ): string {
    const asked = this.asked.get(file) ?? { queries: [] };
    this.records.write(base, asked);
    this.compiled.set(file, { text, options: flagsOf(options), result });
    const { variant, queries } = asked;
    if (!variant || queries.length === 0) return base;
    this.keyed.add(file);
    // The key must have the answers that went into `result`, so the files are not checked for changes in between.
    return fullKey(base, this.workspaceFor(variant, file).planner, file, queries);
  }

  private takeCompiled(text: string, file: string, options: TransformOptions): TransformResult | undefined {
    const compiled = this.compiled.get(file);
    this.compiled.delete(file);
    return compiled?.text === text && compiled.options === flagsOf(options) ? compiled.result : undefined;
  }

  private openHost(compiling: Compiling): PluginHost {
    const { file, name } = compiling;
    const variant = variantOf(compiling, this.choices);
    if (!variant) return markingHost(this.choices);
    const planner = this.refreshedPlanner(this.workspaceFor(variant, file), file, this.planned);
    return planningHost(planner, file, (queries) => this.asked.set(name, { variant, queries }));
  }

  /**
   * Adds a file to `met`, and gives the planner. Jest asks about each file once in a run. So a file that is in `met` already
   * shows that another run has begun, and the files are checked for changes.
   */
  private refreshedPlanner(workspace: Workspace, file: string, met: Set<string>): Planner {
    if (met.has(file)) {
      workspace.refresh();
      this.keyed.clear();
      this.planned.clear();
    }
    met.add(file);
    workspace.refreshWithin(CHECK_SHARE);
    return workspace.planner;
  }

  private workspaceFor(variant: JestVariant, file: string): Workspace {
    const key = JSON.stringify(variant);
    return remember(this.workspaces, key, () =>
      openJestWorkspace({ config: this.config, choices: this.choices, variant, file }),
    );
  }
}

function fullKey(base: string, planner: Planner, file: string, queries: PlanQuery[]): string {
  return hash(base + digestAnswers(planner, file, queries));
}

/** The options that are flags, such as `instrument`, each of which changes the output. */
function flagsOf(options: TransformOptions): string {
  return JSON.stringify(Object.entries(options).filter(([, value]) => typeof value === 'boolean'));
}
