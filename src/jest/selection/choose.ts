import { isBabelConfigName } from '../../core/rewrite/babel-options';
import { doModulesWait } from '../config/engine';
import type { Equipment, ProjectConfig } from '../config/jest-api';
import { path } from '../../core/files/builtins';
import { isInside, isInstalled } from '../../core/files/paths';
import { tryResolve } from '../../core/files/try-resolve';
import { requireFromJest, resolveFromJest } from '../resolve/jest-packages';
import { earlierVersions } from '../../selection/git';
import type { ImportGraph } from '../../selection/import-graph';
import { Records } from '../../selection/records';
import { environmentOf, selectTests } from '../../selection/select';
import type { RelatedRun, Test } from './jest-run';
import { openGraph } from './open-graph';
import { openRecordStore } from './project-records';
import type { ProjectSelection } from './selections';

/** The settings that name files which run outside the tests. */
const TOOLS = `testEnvironment resolver globalSetup globalTeardown snapshotResolver testRunner transform`.split(' ');

/** Chooses among the related test files of one project, of which there is at least one. Undefined if they are not tests. */
export function choose(tests: Test[], equipment: Equipment, run: RelatedRun): ProjectSelection | undefined {
  const startedAt = Date.now();
  const [sample] = tests as [Test];
  const { config } = sample.context;
  const { snapshotSerializers = [] } = config as { snapshotSerializers?: string[] };
  const graph = openGraph(sample, equipment);
  const files = tests.map((test) => test.path).sort();
  // The "tests" of a runner that checks types are source files, whose results depend on more than the names that they read.
  const hasOwnRunner = equipment.runner !== resolveFromJest('jest-runner', config.rootDir);
  if (hasOwnRunner && files.some((file) => !graph.add(file).facts.isTestCode)) return undefined;

  const edited = run.changed.filter((file) => !isInside(config.cacheDirectory, file));
  const changed = [...new Set([...edited, ...(run.coversImportsOfTests ? importsOfTests(graph, files, edited) : [])])];
  const environments = new Set(files.flatMap((file) => environmentOf(graph.add(file))));
  const hasRecords = config.cache !== false && doModulesWait(equipment.choices);
  const selection = selectTests({
    graph,
    tests: files,
    changed,
    earlier: earlierVersions(changed, { since: run.since, root: config.rootDir }),
    setupFiles: [...(config.setupFiles ?? []), ...(config.setupFilesAfterEnv ?? []), ...snapshotSerializers],
    tools: [...toolsOf(config, changed, environments), ...configurationOf(graph)],
    records: hasRecords ? new Records(graph, openRecordStore(config, equipment)) : undefined,
    failed: failedLastTime(tests),
  });
  // The workers are about to need the facts of the same files, so they are written to disk now.
  graph.project.store.save(true);
  return { ...selection, graph, startedAt };
}

/** The configuration of Jest and of Babel in the project's root, and the plugins that Babel's names: `'./tools/plugin'`. */
function configurationOf({ project }: ImportGraph): string[] {
  const { files, settings } = project;
  return files.list(settings.root).flatMap(({ name }) => {
    const file = path.join(settings.root, name);
    if (!isBabelConfigName(name)) return /^jest\.config\.[cm]?[jt]s$/.test(name) ? [file] : [];
    const named = Array.from(files.textOrEmpty(file).matchAll(/['"](\.\/[^'"]+)['"]/g), ([, request = '']) => request);
    // An alias may name a file too, which is no plugin.
    const isPlugin = (one: string): boolean => /\b(?:visitor|plugins|presets)\b/.test(files.textOrEmpty(one));
    return [file, ...named.flatMap((request) => tryResolve(request, settings.root) ?? []).filter(isPlugin)];
  });
}

/** What the changed test files import directly. With `--coverage`, Jest reports on those files as if they had changed. */
function importsOfTests(graph: ImportGraph, tests: string[], changed: string[]): string[] {
  const links = tests.filter((test) => changed.includes(test)).flatMap((test) => graph.linksFrom(graph.add(test)));
  return links.filter(({ target }) => target.isOwn).map(({ target }) => target.path);
}

/** The project's own files that run outside the tests: those that `TOOLS` or a docblock names, and the configuration. */
function toolsOf(config: ProjectConfig, changed: string[], environments: Set<string>): string[] {
  const { rootDir } = config;
  const named = TOOLS.flatMap((name) => (config as unknown as Record<string, unknown>)[name]).flat();
  const files = named.filter((item): item is string => typeof item === 'string' && path.isAbsolute(item));
  const ownEnvironments = [...environments]
    .filter((name) => /^(\.|<rootDir>)/.test(name))
    .flatMap((name) => tryResolve(path.resolve(rootDir, name.replace('<rootDir>', '.')), rootDir) ?? []);
  // Jest's configuration and what it imports are among the files that this process has loaded.
  const loaded = changed.filter((file) => file in require.cache);
  return [...files, ...ownEnvironments, ...loaded].filter((file) => !isInstalled(file));
}

/** The test files that failed last time. Jest's own sequencer is asked, as it also knows of runs that we took no part in. */
function failedLastTime(tests: Test[]): Set<string> {
  const { rootDir } = (tests[0] as Test).context.config;
  const { default: Sequencer } = requireFromJest('@jest/test-sequencer', rootDir) as {
    default: new () => { allFailedTests(tests: Test[]): Test[] };
  };
  return new Set(new Sequencer().allFailedTests(tests).map((test) => test.path));
}
