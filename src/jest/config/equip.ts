// To equip a project is to put our runner, our runtime and our options in the configuration that Jest has normalised.
import { cached } from '../../core/cache/process';
import { path } from '../../core/files/builtins';
import { tryResolve } from '../../core/files/try-resolve';
import { resolveFromJest } from '../resolve/jest-packages';
import { validateJestOptions } from '../../core/settings/options';
import { toChoices, type Choices } from '../../core/settings/settings';
import { doModulesWait } from './engine';
import type { ProjectConfig } from './jest-api';
import { isBabelJest, OUR_TRANSFORMER } from './transformers';

export const OUR_RUNNER = path.join(__dirname, '..', '..', 'entries', 'runner.js');
const OUR_RUNTIME = path.join(__dirname, '..', 'second-run', 'runtime-entry.js');

/** The key in `globals` that carries our options through Jest's validation. No test sees it. */
export const CARRIER = 'barrel-boost';

/** Our options for one project, as JSON, with the settings of its own that ours have replaced. */
export interface GivenOptions {
  choices: Choices;
  defer?: boolean;
  fallback?: boolean;
  select?: boolean;
  /** The project's own runner, as the configuration names it. Without one, that of `preset` counts. */
  runner?: string;
  runnerOptions?: unknown;
  preset?: string | null;
}

type RunnerSetting = [name?: string, options?: unknown];

/**
 * What the wrapper was given, where `globals` cannot carry it: the configuration has `projects`, which inherit nothing, or
 * `--runner` has replaced our runner. The wrapper and those who read this all run in Jest's main process.
 */
export const wrappedRoot = (): { given?: GivenOptions } => cached('wrapped root', '', () => ({}));

export const isOurRunner = (runner = ''): boolean =>
  runner === OUR_RUNNER || /barrel-boost[\\/](dist[\\/]entries[\\/]runner\.js|runner)$/.test(runner);

/**
 * A project's configuration with our runner and runtime in it, if it names our runner or has `inherited` options from the
 * configuration that lists it. Its own options win over those. Any other configuration is returned as it is.
 */
export function equip(config: ProjectConfig, inherited?: GivenOptions): ProjectConfig {
  if (config.barrelBoost || !(inherited || isOurRunner(config.runner))) return config;
  const { [CARRIER]: carried, ...globals } = config.globals ?? {};
  const given = carried || !inherited ? readCarriedOptions(carried) : inherited;
  const { choices, defer = true, fallback = true, select = true } = given;
  const { rootDir } = config;
  const jestRunner = resolveFromJest('jest-runner', rootDir);
  const [own, runnerOptions] = isOurRunner(config.runner) ? hiddenRunner(given, rootDir) : [config.runner];
  const runner = own && own !== 'jest-runner' ? resolveRunner(own, rootDir) : jestRunner;
  const runtime = config.runtime ?? require.resolve('jest-runtime', { paths: [path.dirname(jestRunner)] });

  // Where modules cannot wait, our transformer takes the place of babel-jest, and rewrites imports.
  const transform = doModulesWait(choices) ? undefined : config.transform;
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

/**
 * Reads `globals['barrel-boost']`. The wrapper puts checked options there, which have `choices`. In a configuration that is
 * JSON, users write them by hand: `{ "defer": false, "runner": "./my-runner.js" }`.
 */
export function readCarriedOptions(carried: unknown = {}): GivenOptions {
  if ((carried as Partial<GivenOptions> | null)?.choices) return carried as GivenOptions;
  const { runner: setting, ...options } = carried as { runner?: string | RunnerSetting };
  const [runner, runnerOptions] = [setting].flat() as RunnerSetting;
  const { defer, fallback, select, ...others } = validateJestOptions(typeof carried === 'object' ? options : carried);
  return { choices: toChoices(others), defer, fallback, select, runner, runnerOptions };
}

/** Finds a runner as Jest does: `runner: 'mine'` may mean the package `jest-runner-mine`. */
function resolveRunner(name: string, rootDir: string): string {
  const request = name.replace(/^<rootDir>/, () => rootDir);
  const extensions = ['', '.ts', '.cts', '.mjs', '.cjs'];
  for (const candidate of [`jest-runner-${request}`, ...extensions.map((extension) => request + extension)]) {
    const found = tryResolve(candidate, rootDir);
    if (found) return found;
  }
  throw new Error(
    `barrel-boost: Jest's configuration names "${name}", which cannot be found from ${rootDir}. Install it, or correct the path.`,
  );
}

/** Jest ignores a preset's `runner` where the wrapper has set that key, so we have to find it. */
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
