import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { keep, type Plan, type Query, type Reason } from '../core/plan/plan';
import type { Planner } from '../core/plan/planner';
import { tryResolve } from '../core/files/try-resolve';
import { VITEST_PLUGIN_NAME } from './plugin';
import type { DevEnvironment, TestProject, Vitest } from './vite-types';
import type { TestEnvironment } from './vitest/test-environment';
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
    const environments = vitest.projects.flatMap((project) => environmentFor(project, file) ?? []);
    for (const environment of environments.toSorted((a, b) => depthOf(b) - depthOf(a))) {
      const plugin = environment.plugins.find(({ name }) => name === VITEST_PLUGIN_NAME);
      const testEnvironment = (plugin?.api as { projects: TestProjects } | undefined)?.projects.in(environment);
      if (!testEnvironment) continue;
      await testEnvironment.graphs.current.prepare([file], testEnvironment.resolve);
      return await asInRun(testEnvironment, file);
    }
    return undefined;
  } finally {
    await vitest.close();
  }
}

/** Tests that have a DOM are served by Vite's `client` environment, which resolves and prebundles otherwise than `ssr`. */
function environmentFor({ vite, config }: TestProject, file: string): DevEnvironment | undefined {
  const named = /@(?:vitest|jest)-environment\s+([\w-]+)/.exec(fs.readFileSync(file, 'utf8'))?.[1];
  return vite.environments[/^(jsdom|happy-dom)$/.test(named ?? config.environment ?? '') ? 'client' : 'ssr'];
}

/** The planner of a run, but with the reasons for which a run keeps an import after it has been planned. */
async function asInRun({ bypasses, resolve }: TestEnvironment, file: string): Promise<Planner> {
  const reasons = new Map<string, Reason>();
  for (const { request, target } of bypasses.graph.moduleAt(file).edges) {
    const { source, names } = request;
    if (bypasses.graph.resolver.isPrebundled(target.path))
      reasons.set(source, { code: 'host', detail: 'Vite has pre-bundled it' });
    if (!names || target.kind !== 'file' || !target.isBarrel) continue;
    const planned = await bypasses.planned(file, { barrel: target.path, names, methods: [] }, [], file);
    if ('code' in planned && planned.code === 'host') reasons.set(source, planned);
    if (!('code' in planned) && !(await bypasses.graph.isWorthAsking(file, target.path, names, resolve)))
      reasons.set(source, { code: 'host', detail: 'the barrel has only one module, so there is nothing to skip' });
  }
  const planner = bypasses.plannerFor([], file);
  const plan = (importer: string, query: Query): Plan => {
    const reason = reasons.get(query.source);
    return reason ? keep(reason) : planner.plan(importer, query);
  };
  return Object.assign(Object.create(planner) as Planner, { plan });
}
