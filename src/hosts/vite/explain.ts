import { pathToFileURL } from 'node:url';
import type { Planner } from '../../plan/planner';
import { tryResolve } from '../../resolve/jest-packages';
import { VITEST_PLUGIN_NAME } from './plugin';
import type { DevEnvironment, Vitest } from './vite-types';
import type { TestProjects } from './vitest/test-projects';

interface VitestNode {
  createVitest(mode: 'test', options: object): Promise<Vitest>;
}

/**
 * A planner with the options and the resolver of the project's own Vitest, ready for one file's imports in a test that
 * mocks nothing. Undefined where Vitest is not installed, or none of its projects has our plugin.
 */
export async function planUnderVitest(root: string, file: string): Promise<Planner | undefined> {
  const entry = tryResolve('vitest/node', root);
  if (!entry) return undefined;
  const { createVitest } = (await import(pathToFileURL(entry).href)) as VitestNode;
  const vitest = await createVitest('test', { root, watch: false });
  try {
    // The project with the longest root above the file is the likeliest to run it.
    const depthOf = (environment: DevEnvironment): number =>
      file.startsWith(environment.config.root) ? environment.config.root.length : 0;
    const environments = vitest.projects.flatMap(({ vite }) => vite.environments.ssr ?? []);
    for (const environment of environments.toSorted((a, b) => depthOf(b) - depthOf(a))) {
      const plugin = environment.plugins.find(({ name }) => name === VITEST_PLUGIN_NAME);
      const testEnvironment = (plugin?.api as { projects: TestProjects } | undefined)?.projects.in(environment);
      if (!testEnvironment) continue;
      await testEnvironment.graphs.current.prepare([file], testEnvironment.resolve);
      return testEnvironment.shortcuts.plannerFor([], file);
    }
    return undefined;
  } finally {
    await vitest.close();
  }
}
