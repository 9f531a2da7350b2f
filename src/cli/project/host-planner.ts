import { defaultCacheDirectory } from '../../core/cache/disk';
import { choosePolicy } from '../../jest/config/engine';
import { openNodeWorkspace } from '../../babel/callers/plain';
import { openForJestConfig, openJestWorkspace } from '../../jest/project';
import type { Planner } from '../../core/plan/planner';
import type { Setup } from './configuration';

/** The planner that the plugin uses for a file: Jest's where the project has Jest, and otherwise plain Babel's, which `refusal` stops. */
export function openHostPlanner(setup: Setup, file: string, refusal?: string): Planner {
  const { root, choices = {}, compilation, isNativeEsm } = setup;
  const [config] = setup.jest;
  if (!config) {
    const cacheDirectory = defaultCacheDirectory(root);
    const open = choices.jestConfig ? openForJestConfig : openNodeWorkspace;
    return open({ root, cacheDirectory, choices, compilation, refusal }).planner;
  }
  const variant = { policy: choosePolicy(choices, isNativeEsm, config.barrelBoost?.defer), compilation, isNativeEsm };
  return openJestWorkspace({ config, choices, variant, file }).planner;
}
