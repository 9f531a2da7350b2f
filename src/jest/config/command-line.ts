// A flag replaces the setting of its name, and the wrapper has put its own values in `runner` and `globals`.
import { configArguments, flagValue } from './arguments';
import { CARRIER, isOurRunner, readCarriedOptions, type GivenOptions } from './equip';
import type { ProjectConfig } from './jest-api';

/**
 * Gives a project back what flags have taken from it. `--globals` drops our options, and `--runner` with our own name
 * drops the project's runner. Jest has not kept either, so its configuration is read again without those flags.
 */
export function restoreOptions(config: ProjectConfig): ProjectConfig {
  const carried = config.globals?.[CARRIER];
  const isFromWrapper = !!(carried as Partial<GivenOptions> | undefined)?.choices;
  const hasFlag = flagValue(process.argv, '--globals', '--runner') !== undefined;
  if (config.barrelBoost || isFromWrapper || !hasFlag || !isOurRunner(config.runner)) return config;

  const { discoverProjects } = require('./discover') as typeof import('./discover');
  const args = configArguments(process.argv.slice(2), ['globals', 'runner']);
  const written = discoverProjects(process.cwd(), args).configs.find(({ id }) => id === config.id);
  if (!written) return config;
  // `written.barrelBoost` is set if the configuration itself asks for us. Options in `--globals` win over its options.
  const own = written.barrelBoost ?? written;
  const options = carried || !written.barrelBoost ? readCarriedOptions(carried) : written.barrelBoost;
  const { choices, defer, fallback, select, runner = own.runner } = options;
  const runnerOptions = own.runnerOptions ?? written.runnerOptions;
  const given: GivenOptions = { choices, defer, fallback, select, runner, runnerOptions };
  return { ...config, globals: { ...config.globals, [CARRIER]: given } };
}
