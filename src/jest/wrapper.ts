import { flagValue } from './config/arguments';
import { CARRIER, isOurRunner, OUR_RUNNER, wrappedRoot, type GivenOptions } from './config/equip';
import { validateJestOptions, type JestOptions } from '../core/settings/options';
import { toChoices } from '../core/settings/settings';
import { equipFoundProjects } from './equip-found';
import { narrowRelatedRuns } from './selection/hook';

/** The parts of a configuration, as users write it, that the wrapper reads. */
interface Written {
  preset?: string | null;
  runner?: string | [string, unknown];
  globals?: Record<string, unknown>;
  projects?: unknown[];
}

type Wrappable = object | Promise<object> | ((...args: never[]) => object | Promise<object>);

/**
 * Makes Jest load each module lazily, when one of its exports is first read. It takes a configuration as an object, a
 * promise or a function, and returns the same kind.
 */
export function withBarrelBoost<Config extends Wrappable>(config: Config, options?: JestOptions): Config;
export function withBarrelBoost(config?: undefined, options?: JestOptions): object;
export function withBarrelBoost(config: unknown = {}, options?: JestOptions): unknown {
  const { defer, fallback, select, ...others } = validateJestOptions(options);
  narrowRelatedRuns();
  return wrap(config, { choices: toChoices(others), defer, fallback, select });
}

function wrap(config: unknown, given: GivenOptions): unknown {
  if (typeof config === 'function') return (...args: unknown[]) => wrap(config(...args), given);
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    const found = Array.isArray(config) ? 'an array' : JSON.stringify(config);
    throw new Error(
      `barrel-boost: withBarrelBoost takes a Jest configuration, a promise of one or a function that returns one, not ${found}.`,
    );
  }
  if ('then' in config) return (config as Promise<unknown>).then((resolved) => wrap(resolved, given));
  return wrapObject(config, given);
}

function wrapObject(config: Written, given: GivenOptions): Written {
  // Projects inherit nothing, and those named by a path are read later.
  if (config.projects?.length) {
    wrappedRoot().given = given;
    equipFoundProjects();
    return config;
  }
  // `--runner other` replaces the setting that we are about to make.
  const flagged = flagValue(process.argv, '--runner');
  if (flagged !== undefined && !isOurRunner(flagged)) {
    wrappedRoot().given ??= given;
    equipFoundProjects();
  }
  return withRunner(config, given);
}

/** Sets `runner` to ours. Our options and the project's own runner travel in `globals`, where Jest allows any key. */
function withRunner(config: Written, given: GivenOptions): Written {
  const { preset, globals } = config;
  const [named, ...runnerOptions] = [config.runner].flat();
  // A configuration that is wrapped twice names our runner already, and carries the project's own.
  const runner =
    named === OUR_RUNNER ? (globals?.[CARRIER] as GivenOptions | undefined)?.runner : (named as string | undefined);
  return {
    ...config,
    runner: runnerOptions.length > 0 ? [OUR_RUNNER, runnerOptions[0]] : OUR_RUNNER,
    globals: { ...globals, [CARRIER]: { ...given, runner, preset } },
  };
}
