import { findPlugin } from '../core/rewrite/babel-options';
import { choosePolicy, runsNativeModules } from './config/engine';
import type { GlobalConfig, ProjectConfig } from './config/jest-api';
import { transformEntryOf, transformsOf } from './config/transformers';
import { path, withoutSpies } from '../core/files/builtins';
import { toJestRules, type JestRules } from './resolve/rules';
import type { Compiling } from '../core/rewrite/plugin-host';
import type { Workspace } from '../core/workspace';
import { policyOf, type PolicyName } from '../core/settings/policy';
import type { Choices, Compilation, Settings } from '../core/settings/settings';
import { withOverrides } from './overrides';

/** How one file is compiled under Jest. With the project's configuration, it determines the workspace. */
export interface JestVariant {
  policy: PolicyName;
  compilation: Compilation;
  isNativeEsm: boolean;
}

/**
 * Whether Jest will run a file as a native module. `supportsStaticESM` alone does not tell: Jest also sets it when it
 * instruments a file that no test loaded, only to count its statements for `collectCoverageFrom`.
 */
export function isNative(supportsStaticESM: boolean | undefined, isInstrumented: boolean | undefined): boolean {
  return !!supportsStaticESM && (!isInstrumented || runsNativeModules());
}

/** How a file's imports are rewritten, or undefined where they stay, and modules wait at run time. */
export function variantOf({ babel, compilation }: Compiling, choices: Choices): JestVariant | undefined {
  const isNativeEsm =
    !compilation.toCommonJs && isNative(babel.caller?.supportsStaticESM, !!findPlugin(babel, 'istanbul'));
  const policy = choosePolicy(choices, isNativeEsm);
  return policyOf(policy).waits ? undefined : { policy, compilation, isNativeEsm };
}

/** Whether this Jest keeps the global configuration from its runtime. That changed in 29.2, which also added `seed`. */
export const hidesSettingsFromRuntime = ({ seed }: GlobalConfig): boolean => seed === undefined;

/** The folder of our caches. It is inside Jest's own, so that `jest --clearCache` clears it. */
export const cacheDirectoryOf = (config: ProjectConfig): string => path.join(config.cacheDirectory, 'barrel-boost');

/** Whether this is Jest's main process in watch mode, where Jest keeps compiled files in memory between runs. */
export const isWatching = (): boolean => process.argv.some((argument) => /^--watch(-?all)?(=true)?$/i.test(argument));

/** The settings of a running Jest in which modules are loaded lazily. That Jest resolves, so no option has a say in it. */
export function lazySettings(
  config: ProjectConfig,
  policy: PolicyName,
  choices: Choices,
  moduleResolver: Compilation['moduleResolver'],
): Settings {
  return {
    root: config.rootDir,
    cacheDirectory: cacheDirectoryOf(config),
    policy,
    choices: { ...choices, jestConfig: undefined, alias: undefined },
    compilation: { toCommonJs: true, moduleResolver },
    transforms: transformsOf(config),
  };
}

export interface JestWorkspaceRequest {
  config: ProjectConfig;
  choices: Choices;
  variant: JestVariant;
  /** Any file that this plugin is known to see. It shows which of the project's transformers runs the plugin. */
  file: string;
  /** Why no import may be rewritten, if the caller knows a reason. */
  refusal?: string;
}

export function openJestWorkspace({ config, choices, variant, file, refusal }: JestWorkspaceRequest): Workspace {
  const { policy, compilation, isNativeEsm } = variant;
  const { jestConfig, ...others } = choices;
  const rules = toJestRules({ ...config, ...jestConfig, rootDir: config.rootDir }, config.rootDir);
  const isFixed = !policyOf(policy).waits;
  const ours = transformEntryOf(config, file)?.[1];
  const settings: Settings = {
    root: config.rootDir,
    cacheDirectory: cacheDirectoryOf(config),
    policy,
    choices: others,
    compilation: isNativeEsm ? { ...compilation, nodeInterop: true } : compilation,
    testRoots: rules.roots,
    setupFiles: [...(config.setupFiles ?? []), ...(config.setupFilesAfterEnv ?? [])],
    transforms: ours ? transformsOf(config, ours) : undefined,
    refusal: isFixed ? (refusal ?? refusalOf(config)) : undefined,
  };
  return openWithRules(isFixed ? withOverrides(settings) : settings, rules, {
    isNativeEsm,
    forAnyEnvironment: isFixed,
  });
}

/** For plain Babel with the `jestConfig` option, whose output is for that Jest. */
export function openForJestConfig(settings: Omit<Settings, 'policy'>): Workspace {
  const { root, choices, compilation } = settings;
  const mode = { isNativeEsm: !!compilation.nodeInterop && !compilation.toCommonJs, forAnyEnvironment: true };
  return openWithRules({ ...settings, policy: 'babel-for-jest' }, toJestRules(choices.jestConfig ?? {}, root), mode);
}

function openWithRules(
  settings: Settings,
  rules: JestRules,
  mode: { isNativeEsm: boolean; forAnyEnvironment: boolean },
): Workspace {
  // Jest's main process imports this file and, with workers, never needs a graph.
  const { JestResolver } = withoutSpies(() => require('./resolve/resolver') as typeof import('./resolve/resolver'));
  const { openWorkspace } = withoutSpies(() => require('../core/workspace') as typeof import('../core/workspace'));
  return openWorkspace(settings, [rules, mode], (files) => new JestResolver(files, rules, mode));
}

/** Why rewriting imports as files are compiled would not be safe in this run. */
function refusalOf({ automock }: ProjectConfig): string | undefined {
  if (automock) return 'automock is on';
  return isWatching() ? 'in watch mode, Jest would keep this output in memory after the barrel has changed' : undefined;
}
