import { cached } from '../../cache/process';
import { path } from '../../files/builtins';
import { resolveFromJest, tryResolve } from '../../resolve/jest-packages';
import { validateJestOptions } from '../../settings/options';
import { toChoices, type Choices } from '../../settings/settings';
import { chooseEngine, runsNativeModules } from './engine';
import type { ProjectConfig } from './jest-api';
import { isBabelJest, OUR_TRANSFORMER } from './transformers';

export const OUR_RUNNER = path.join(__dirname, '..', '..', 'entries', 'runner.js');
const OUR_RUNTIME = path.join(__dirname, '..', '..', 'hosts', 'jest', 'runtime', 'runtime.js');

/** The key in `globals` that carries our options through Jest's validation. No test sees it. */
export const CARRIER = 'barrel-boost';

/** What the wrapper was given, as JSON. */
export interface Wishes {
  choices: Choices;
  defer?: boolean;
  fallback?: boolean;
  /** As written. The preset may have a runner too. */
  runner?: string;
  preset?: string | null;
}

/** What the wrapper was given with a configuration that has `projects`. */
export const wrappedRoot = (): { wishes?: Wishes; testSequencer?: string; preset?: string | null } =>
  cached('wrapped root', '', () => ({}));

const isOurRunner = (runner = ''): boolean =>
  runner === OUR_RUNNER || /barrel-boost[\\/]dist[\\/]entries[\\/]runner\.js$/.test(runner);

/** A project's configuration with our runner and runtime in it, if it or the configuration that lists it asks for them. */
export function equip(config: ProjectConfig, inherited?: Wishes): ProjectConfig {
  if (config.barrelBoost || !(inherited || isOurRunner(config.runner))) return config;
  const { [CARRIER]: carried, ...globals } = config.globals ?? {};
  const wishes = carried || !inherited ? readWishes(carried) : inherited;
  const { choices, defer = true, fallback = true } = wishes;
  const { rootDir } = config;
  const jestRunner = resolveFromJest('jest-runner', rootDir);
  const own = isOurRunner(config.runner)
    ? (wishes.runner ?? settingOfPreset(wishes.preset, 'runner', rootDir))
    : config.runner;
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
    barrelBoost: { choices, defer, fallback, runner: isOurRunner(runner) ? jestRunner : runner, runtime, transform },
  };
}

/** In a configuration that is JSON, users write the options there themselves. */
function readWishes(carried: unknown = {}): Wishes {
  if ((carried as Partial<Wishes> | null)?.choices) return carried as Wishes;
  const { runner, ...options } = carried as { runner?: string };
  const { defer, fallback, ...others } = validateJestOptions(typeof carried === 'object' ? options : carried);
  return { choices: toChoices(others), defer, fallback, runner };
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
  if (!preset) return undefined;
  const request = preset.replace(/^<rootDir>/, () => rootDir);
  const names = ['', '.cjs', '.mjs'].map((extension) => `${request}/jest-preset${extension}`);
  const file = [...names, request].map((name) => tryResolve(name, rootDir)).find(Boolean);
  try {
    const loaded = (file ? require(file) : {}) as Record<string, string> & { default?: Record<string, string> };
    return [(loaded.default ?? loaded)[key]].flat()[0];
  } catch {
    return undefined; // An older Node cannot require an ES module.
  }
}
