import path from 'node:path';
import type { Snapshot } from '../../core/files/snapshot';
import { planUnderVitest } from '../../vite/explain';
import type { Planner } from '../../core/plan/planner';
import { Failure, type Flag, type CommandArguments } from '../command';
import { findMetro } from '../init/tools';
import { vitestConfigIn } from '../project/config-files';
import { Configuration, type Setup } from '../project/configuration';
import { openHostPlanner } from '../project/host-planner';
import { findRunner } from '../project/runners';

type HostName = 'jest' | 'vitest' | 'babel';

export const HOST_FLAGS: Record<HostName, Flag> = {
  jest: { help: "answer for Jest, whatever the project's scripts run" },
  vitest: { help: 'answer for Vitest' },
  babel: { help: 'answer for the Babel plugin outside any test runner' },
};

/** The tool that a file is explained for. */
export interface ExplainedHost {
  host: HostName;
  /**
   * What that tool does with an import that need not load its barrel. Jest's CommonJS and Vitest run the import as it is
   * written, and change what it loads.
   */
  mode: 'rewritten' | 'loaded lazily' | 'bypassed';
  setup: Setup;
  planner: Planner;
  /** Where the answer does not hold, and what to do about that. */
  caveats: string[];
}

const NOT_SET_UP = 'barrel-boost is not set up here, so this is what it would do. To set it up: barrel-boost init';
const NOT_IN_VITEST =
  'Vitest does not have the plugin here, so this is the answer for Babel. To add it: barrel-boost init';
const METRO_REFUSAL = 'under Metro the babel.config entry rewrites nothing';

/** A flag chooses the tool, or else the project's own test runner does. */
export async function openHost(invocation: CommandArguments, file: string, files: Snapshot): Promise<ExplainedHost> {
  const flag = invocation.oneOf('jest', 'vitest', 'babel');
  if (flag && flag !== 'jest' && invocation.has('config'))
    throw new Failure(`--config names Jest's configuration, so it cannot go with --${flag}.`);
  if (flag && flag !== 'babel' && invocation.has('no-config'))
    throw new Failure(`--${flag} reads the project's configuration, so it cannot go with --no-config.`);

  const configuration = Configuration.fromFlags(invocation, files);
  const found = findRunner(path.dirname(file), configuration.root, files);
  const wanted = flag ?? (invocation.has('config') ? 'jest' : found?.runner);
  configuration.ignoresJest = wanted !== undefined && wanted !== 'jest';
  const setup = await configuration.setupFor(file);
  const isOwnChoice = flag !== 'babel' && !invocation.has('no-config');
  const [metro] = isOwnChoice ? findMetro(configuration.root, files) : [];
  const hasMetroWrapper = !!metro?.isSetUp(files.textOrEmpty(metro.file));
  const caveats = [
    ...(setup.choices || hasMetroWrapper || invocation.has('no-config') ? [] : [NOT_SET_UP]),
    ...(metro ? [describeMetro(hasMetroWrapper)] : []),
  ];
  if (setup.jest.length > 0) {
    const planner = openHostPlanner(setup, file);
    return {
      host: 'jest',
      mode: planner.project.policy.waits ? 'loaded lazily' : 'rewritten',
      setup,
      planner,
      caveats,
    };
  }
  if (flag === 'jest')
    throw new Failure(`found no Jest for ${file}. Install it, or name its configuration with --config.`);

  const folders = [found?.folder ?? [], setup.root].flat();
  const underVitest = isOwnChoice && (await vitestPlannerFor(folders, file, files));
  if (underVitest) return { host: 'vitest', mode: 'bypassed', setup, planner: underVitest, caveats: [] };
  if (isOwnChoice && wanted === 'vitest') caveats.unshift(NOT_IN_VITEST);
  const planner = openHostPlanner(setup, file, metro && setup.choices && !hasMetroWrapper ? METRO_REFUSAL : undefined);
  return { host: 'babel', mode: 'rewritten', setup, planner, caveats };
}

const describeMetro = (hasWrapper: boolean): string =>
  hasWrapper
    ? 'Metro rewrites imports for each platform, and may bypass more barrels. To see which, bundle with DEBUG=barrel-boost.'
    : 'Metro rewrites nothing until metro.config.js is wrapped in withBarrelBoost. To wrap it: barrel-boost init';

/** The planner of the project's own Vitest, or undefined where its configuration does not have our plugin. */
async function vitestPlannerFor(folders: string[], file: string, files: Snapshot): Promise<Planner | undefined> {
  // Starting Vitest takes seconds, so it is asked only where there is a configuration for it.
  const [config] = folders.flatMap((folder) => vitestConfigIn(folder, files) ?? []);
  if (!config) return undefined;
  try {
    return await planUnderVitest(path.dirname(config), file);
  } catch (error) {
    throw new Failure(`Vitest cannot start with ${config}. Correct it, or pass --babel.\n${(error as Error).message}`);
  }
}
