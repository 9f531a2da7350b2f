import { defaultCacheDirectory } from '../../cache/disk';
import type { Planner } from '../../plan/planner';
import { openPlainWorkspace } from '../../hosts/babel/plain-session';
import { openJestWorkspace, type JestVariant } from '../../hosts/jest/project';
import type { Setup } from './configuration';

/** The planner that the plugin uses for a file: Jest's where the project has Jest, and otherwise plain Babel's. */
export function openHostPlanner(setup: Setup, file: string): Planner {
  const { root, choices = {}, compilation, isNativeEsm } = setup;
  const [config] = setup.jest;
  if (!config) {
    const cacheDirectory = defaultCacheDirectory(root);
    return openPlainWorkspace({ root, cacheDirectory, mocks: 'origin', choices, compilation }).planner;
  }
  const variant: JestVariant = isNativeEsm
    ? { mocks: 'scan', compilation: { ...compilation, nodeInterop: true }, isNativeEsm }
    : choices.mocks === 'origin'
      ? { mocks: 'origin', compilation }
      : { mocks: 'exact', compilation, waits: config.barrelBoost?.defer ? 'all' : 'barrels' };
  return openJestWorkspace({ config, choices, variant, file }).planner;
}
