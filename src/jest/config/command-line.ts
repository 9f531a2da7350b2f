// A flag replaces the setting of its name, and the wrapper has put its own values in `runner` and `globals`.
import { configArguments } from './arguments';
import { CARRIER, isOurRunner, readCarriedOptions, type GivenOptions } from './equip';
import type { ProjectConfig } from './jest-api';

type Flag = 'runner' | 'globals';

const isFlag = (argument: string | undefined, flag: Flag): boolean => argument?.split('=')[0] === `--${flag}`;

/** The value of `--flag=value` or of `--flag value` in this process's arguments. */
export function flagValue(flag: Flag): string | undefined {
  const index = process.argv.findLastIndex((argument) => isFlag(argument, flag));
  if (index < 0) return undefined;
  return /=(.*)/s.exec(process.argv[index] ?? '')?.[1] ?? process.argv[index + 1];
}

function withoutFlag(args: string[], flag: Flag): string[] {
  const isValue = (index: number): boolean => isFlag(args[index - 1], flag) && !args[index - 1]?.includes('=');
  return args.filter((argument, index) => !isFlag(argument, flag) && !isValue(index));
}

/**
 * Gives a project back what flags have taken from it. `--globals` drops our options, and `--runner` with our own name
 * drops the project's runner. Jest has not kept either, so its configuration is read again without those flags.
 */
export function restoreOptions(config: ProjectConfig): ProjectConfig {
  const carried = config.globals?.[CARRIER];
  const isFromWrapper = !!(carried as Partial<GivenOptions> | undefined)?.choices;
  const hasFlag = flagValue('globals') !== undefined || flagValue('runner') !== undefined;
  if (config.barrelBoost || isFromWrapper || !hasFlag || !isOurRunner(config.runner)) return config;

  const { discoverProjects } = require('./discover') as typeof import('./discover');
  const args = withoutFlag(withoutFlag(configArguments(process.argv.slice(2)), 'globals'), 'runner');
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
