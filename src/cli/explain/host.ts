import path from 'node:path';
import type { Snapshot } from '../../core/files/snapshot';
import { planUnderVitest } from '../../vite/explain';
import type { Planner } from '../../core/plan/planner';
import { Failure, type Flag, type Invocation } from '../command';
import { findRunner } from '../init/runners';
import { findConfig } from '../init/tool';
import { Configuration, type Setup } from '../project/configuration';
import { openHostPlanner } from '../project/host-planner';
import { printAside } from '../terminal';

const HOSTS = ['jest', 'vitest', 'babel'] as const;
type Host = (typeof HOSTS)[number];

export const HOST_FLAGS: Record<Host, Flag> = {
  jest: { help: "answer for Jest, whatever the project's scripts run" },
  vitest: { help: 'answer for Vitest' },
  babel: { help: 'answer for the Babel plugin outside any test runner' },
};

/** The tool that a file is explained for, with its planner. A flag chooses it, or else the project's own test runner. */
export async function openHost(
  invocation: Invocation,
  file: string,
  files: Snapshot,
): Promise<{ host: Host; setup: Setup; planner: Planner }> {
  const [flag, another] = HOSTS.filter((name) => invocation.has(name));
  if (another) throw new Failure(`give --${flag} or --${another}, not both.`);
  if (flag && flag !== 'jest' && invocation.has('config'))
    throw new Failure(`--config names Jest's configuration, so it cannot go with --${flag}.`);
  if (flag && flag !== 'babel' && invocation.has('no-config'))
    throw new Failure(`--${flag} reads the project's configuration, so it cannot go with --no-config.`);

  const configuration = Configuration.fromFlags(invocation, files);
  const found = findRunner(path.dirname(file), configuration.root, files);
  const wanted = flag ?? (invocation.has('config') ? 'jest' : found?.runner);
  configuration.ignoresJest = wanted !== undefined && wanted !== 'jest';
  const setup = await configuration.setupFor(file);
  if (setup.jest.length > 0) return { host: 'jest', setup, planner: openHostPlanner(setup, file) };
  if (flag === 'jest')
    throw new Failure(`found no Jest for ${file}. Install it, or name its configuration with --config.`);

  const asksVitest = flag !== 'babel' && !invocation.has('no-config');
  const folders = [found?.folder ?? [], setup.root].flat();
  const planner = asksVitest ? await vitestPlannerFor(folders, file, files) : undefined;
  if (planner) return { host: 'vitest', setup, planner };
  if (asksVitest && wanted === 'vitest')
    printAside(['Vitest does not have the plugin here, so this is the answer for Babel. To add it: barrel-boost init']);
  return { host: 'babel', setup, planner: openHostPlanner(setup, file) };
}

/** The planner of the project's own Vitest, or undefined where its configuration does not have our plugin. */
async function vitestPlannerFor(folders: string[], file: string, files: Snapshot): Promise<Planner | undefined> {
  // Starting Vitest takes seconds, so it is asked only where there is a configuration for it.
  const [config] = folders.flatMap(
    (folder) => findConfig(folder, 'vitest.config', files) ?? findConfig(folder, 'vite.config', files) ?? [],
  );
  if (!config) return undefined;
  try {
    return await planUnderVitest(path.dirname(config), file);
  } catch (error) {
    throw new Failure(`Vitest cannot start with ${config}. Correct it, or pass --babel.\n${(error as Error).message}`);
  }
}
