import { cached } from '../../cache/process';
import { path } from '../../files/builtins';
import { resolveFromJest, tryResolve } from '../../resolve/jest-packages';
import { validateJestOptions } from '../../settings/options';
import { toChoices, type Choices } from '../../settings/settings';
import { chooseEngine, runsNativeModules } from './engine';
import type { ProjectConfig } from './jest-api';
import { isBabelJest, OUR_TRANSFORMER } from './transformers';

export const OUR_RUNNER = path.join(__dirname, '..', '..', 'entries', 'runner.js');
const OUR_RUNTIME = path.join(__dirname, '..', '..', 'hosts', 'jest', 'second-run', 'runtime-entry.js');

/** The key in `globals` that carries our options through Jest's validation. No test sees it. */
export const CARRIER = 'barrel-boost';

/** What the wrapper was given, as JSON. */
export interface GivenOptions {
  choices: Choices;
  defer?: boolean;
  fallback?: boolean;
  select?: boolean;
  /** As written. The preset may have a runner too. */
  runner?: string;
  runnerOptions?: unknown;
  preset?: string | null;
}

type RunnerSetting = [name?: string, options?: unknown];

/** What the wrapper was given with a configuration that has `projects`. */
export const wrappedRoot = (): { given?: GivenOptions; testSequencer?: string; preset?: string | null } =>
  cached('wrapped root', '', () => ({}));

export const isOurRunner = (runner = ''): boolean =>
  runner === OUR_RUNNER || /barrel-boost[\\/](dist[\\/]entries[\\/]runner\.js|runner)$/.test(runner);

/** A project's configuration with our runner and runtime in it, if it or the configuration that lists it asks for them. */
export function equip(config: ProjectConfig, inherited?: GivenOptions): ProjectConfig {
  if (config.barrelBoost || !(inherited || isOurRunner(config.runner))) return config;
  const { [CARRIER]: carried, ...globals } = config.globals ?? {};
  const given = carried || !inherited ? readCarriedOptions(carried) : inherited;
  const { choices, defer = true, fallback = true, select = true } = given;
  const { rootDir } = config;
  const jestRunner = resolveFromJest('jest-runner', rootDir);
  const [own, runnerOptions] = isOurRunner(config.runner) ? hiddenRunner(given, rootDir) : [config.runner];
  const runner = own && own !== 'jest-runner' ? resolveSetting(own, 'jest-runner-', rootDir) : jestRunner;
  const runtime = config.runtime ?? require.resolve('jest-runtime', { paths: [path.dirname(jestRunner)] });

  const needsRewrite = !chooseEngine(choices, runsNativeModules()).waits;
  const transform = needsRewrite ? config.transform : undefined;
  return {
    ...config,
    globals,
    runner: OUR_RUNNER,
    runtime: OUR_RUNTIME,
    transform:
      transform?.map(([pattern, file, ...rest]) => [pattern, isBabelJest(file) ? OUR_TRANSFORMER : file, ...rest]) ??
      config.transform,
    barrelBoost: {
      choices,
      defer,
      fallback,
      select,
      runner: isOurRunner(runner) ? jestRunner : runner,
      runnerOptions,
      runtime,
      transform,
    },
  };
}

/** The runner whose place ours has taken, with its options. */
function hiddenRunner({ runner, runnerOptions, preset }: GivenOptions, rootDir: string): RunnerSetting {
  if (runner) return [runner, runnerOptions];
  return [readPreset(preset, rootDir).runner].flat() as RunnerSetting;
}

/** In a configuration that is JSON, users write the options there themselves. */
export function readCarriedOptions(carried: unknown = {}): GivenOptions {
  if ((carried as Partial<GivenOptions> | null)?.choices) return carried as GivenOptions;
  const { runner: setting, ...options } = carried as { runner?: string | RunnerSetting };
  const [runner, runnerOptions] = [setting].flat() as RunnerSetting;
  const { defer, fallback, select, ...others } = validateJestOptions(typeof carried === 'object' ? options : carried);
  return { choices: toChoices(others), defer, fallback, select, runner, runnerOptions };
}

/** Finds a module that a setting names, as Jest does. */
export function resolveSetting(name: string, prefix: string, rootDir: string): string {
  const request = name.replace(/^<rootDir>/, () => rootDir);
  const extensions = ['', '.ts', '.cts', '.mjs', '.cjs'];
  for (const candidate of [prefix + request, ...extensions.map((extension) => request + extension)]) {
    const found = tryResolve(candidate, rootDir);
    if (found) return found;
  }
  throw new Error(
    `barrel-boost: Jest's configuration names "${name}", which cannot be found from ${rootDir}. Install it, or correct the path.`,
  );
}

/** The wrapper's own setting hides the preset's from Jest. */
export function settingOfPreset(preset: string | null | undefined, key: string, rootDir: string): string | undefined {
  return readPreset(preset, rootDir)[key] as string | undefined;
}

function readPreset(preset: string | null | undefined, rootDir: string): Record<string, unknown> {
  if (!preset) return {};
  const request = preset.replace(/^<rootDir>/, () => rootDir);
  const names = ['', '.cjs', '.mjs'].map((extension) => `${request}/jest-preset${extension}`);
  const file = [...names, request].map((name) => tryResolve(name, rootDir)).find(Boolean);
  try {
    const loaded = (file ? require(file) : {}) as { default?: Record<string, unknown> };
    return loaded.default ?? loaded;
  } catch {
    return {}; // An older Node cannot require an ES module.
  }
}
