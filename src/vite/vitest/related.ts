import path from 'node:path';
import { loadPicomatch } from '../../core/files/packages';
import { isInstalled } from '../../core/files/paths';
import { hasManualMock, manualMockPathOf } from '../../core/graph/manual-mock';
import { describeSelection } from '../../selection/describe';
import { earlierVersions } from '../../selection/git';
import { fileBehind, ImportGraph } from '../../selection/import-graph';
import { selectTests, type SelectionRequest, type Selection } from '../../selection/select';
import { laterSourcesOf } from '../../selection/unlisted';
import type { TestSpecification, Vitest } from '../vite-types';
import type { TestEnvironment } from './test-environment';
import { importsInVite } from './vite-imports';

export interface Narrowed {
  leftOut: TestSpecification[];
  witnesses: Set<string>;
  /** The line that tells the user. */
  summary: string;
}

/**
 * Of one project's test files that `vitest related` or `--changed` has chosen, finds those that import the change only
 * through a barrel, and use none of its names. Undefined where all must run.
 */
export async function narrowRelated(
  vitest: Vitest,
  testEnvironment: TestEnvironment,
  specifications: TestSpecification[],
): Promise<Narrowed | undefined> {
  if (!mayNarrow(vitest)) return undefined;
  const { related = [], changed: since } = vitest.config;
  const changed = related.map((file) => path.resolve(file));
  const tests = specifications.map(({ moduleId }) => path.resolve(moduleId));
  const earlier = earlierVersions(changed, {
    root: testEnvironment.graphs.settings.root,
    since: since === true ? 'HEAD' : since || undefined,
  });
  const { selected, witnesses } = await selectIn(testEnvironment, { tests, changed, earlier });
  return {
    leftOut: specifications.filter(({ moduleId }) => !selected.has(path.resolve(moduleId))),
    witnesses,
    summary: `${describeSelection([...selected.values()], tests.length)}. To run them all, set BARREL_BOOST=off.`,
  };
}

/** As `selectTests`, with the project's graph and with the files that its configuration names. */
export async function selectIn(
  testEnvironment: TestEnvironment,
  question: Omit<SelectionRequest, 'graph'>,
): Promise<Selection> {
  const { config, vite } = testEnvironment.project;
  const { root, configFile, configFileDependencies } = vite.config;
  const graph = testEnvironment.graphs.current;
  const ownFiles = (...names: unknown[]): string[] =>
    names
      .flat()
      .flatMap((name) => (typeof name === 'string' ? path.resolve(root, name) : []))
      .filter((file) => !isInstalled(file) && graph.project.files.isFile(file));
  // An environment's path may lack its ending, and its name may be that of a package in the workspace.
  const { environment = 'node' } = config;
  const request = /^[./]/.test(environment) ? environment : `vitest-environment-${environment}`;
  const found = await graph.targetOf(request, path.join(root, 'package.json'), testEnvironment.resolve);
  const setupFiles = ownFiles(config.setupFiles, config.snapshotSerializers, config.diff);
  const tools = ownFiles(
    configFile,
    configFileDependencies,
    config.globalSetup,
    config.runner,
    config.snapshotEnvironment,
    found.path,
  );
  const files = [...question.tests, ...setupFiles, ...tools];
  return selectTests({ ...question, graph: await openImportGraph(testEnvironment, files), setupFiles, tools });
}

function mayNarrow({ config }: Vitest): boolean {
  const { related = [], forceRerunTriggers, coverage, experimental } = config;
  // With coverage, fewer test files would cover less. And the earlier text of a changed file is read from Git, so the
  // changes must be Git's too.
  if (coverage.enabled || (experimental?.vcsProvider ?? 'git') !== 'git') return false;
  return !related.some((file) => loadPicomatch()(forceRerunTriggers, { dot: true })(file));
}

/** Our graph of these files, with the imports added that only Vite knows of: `import.meta.glob`, or those of a plugin. */
async function openImportGraph(testEnvironment: TestEnvironment, files: string[]): Promise<ImportGraph> {
  const graph = testEnvironment.graphs.current;
  /** By file, those that it may load beside the ones that its text names. */
  const others = new Map<string, string[]>();
  let unprepared = files;
  while (unprepared.length > 0) {
    await graph.prepare(unprepared, testEnvironment.resolve);
    const fresh = [...graph.prepared].filter((module) => !others.has(module.path));
    unprepared = [];
    for (const module of fresh) {
      // An import of types alone is no edge, but selection follows it.
      const { requests, mocks = [] } = module.facts;
      const sources = [...[...requests, ...mocks].flatMap(({ source }) => source ?? []), ...laterSourcesOf(module)];
      const targets = await Promise.all(
        sources.map((one) => graph.targetOf(one, module.path, testEnvironment.resolve)),
      );
      const named = targets.flatMap((target) => (target.isOwn ? target.path : (fileBehind(target) ?? [])));
      const added = importsInVite(testEnvironment.project.vite, module).filter((file) => !named.includes(file));
      others.set(module.path, added);
      const manualMocks = mocks.length > 0 ? targets.filter((one) => one.isOwn && hasManualMock(one)) : [];
      unprepared.push(...named, ...added, ...manualMocks.map(manualMockPathOf));
    }
  }
  return new ImportGraph(graph.project, (module) => others.get(module.path) ?? []);
}
