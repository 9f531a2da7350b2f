import path from 'node:path';
import { loadPicomatch } from '../../../files/packages';
import { isInstalled, toSlashes } from '../../../files/paths';
import type { Module } from '../../../graph/module';
import { describeSelection } from '../../../selection/describe';
import { earlierVersions } from '../../../selection/git';
import { ImportGraph } from '../../../selection/import-graph';
import { selectTests } from '../../../selection/select';
import { fileOf } from '../ids';
import type { ModuleNode, TestProject, TestSpecification, Vitest } from '../vite-types';
import type { ExtraLoads, TestEnvironment } from './test-environment';

/** One project's test files, as `vitest related` or `--changed` has chosen them. */
export interface Related {
  vitest: Vitest;
  project: TestProject;
  testEnvironment: TestEnvironment;
  specifications: TestSpecification[];
}

export interface Narrowed {
  leftOut: TestSpecification[];
  extraLoads: ExtraLoads;
  /** The line that tells the user. */
  summary: string;
}

/**
 * Finds the test files that import the change only through a barrel, and use none of its names. Undefined where all
 * must run.
 */
export async function narrowRelated({
  vitest,
  project,
  testEnvironment,
  specifications,
}: Related): Promise<Narrowed | undefined> {
  if (!mayNarrow(vitest)) return undefined;
  const { related = [], changed: since } = vitest.config;
  const changed = related.map((file) => path.resolve(file));
  const tests = specifications.map(({ moduleId }) => path.resolve(moduleId));
  const { setupFiles, globalSetup = [] } = project.config;
  const setups = setupFiles.map((file) => path.resolve(file));
  const tools = [project.vite.config.configFile ?? [], globalSetup].flat().map((file) => path.resolve(file));

  const { selected, loads } = selectTests({
    graph: await openImportGraph(testEnvironment, project, [...tests, ...setups, ...tools]),
    tests,
    changed,
    setupFiles: setups,
    tools,
    earlier: earlierVersions(changed, {
      root: testEnvironment.graphs.settings.root,
      since: since === true ? 'HEAD' : since || undefined,
    }),
  });
  return {
    leftOut: specifications.filter(({ moduleId }) => !selected.has(path.resolve(moduleId))),
    extraLoads: new Map([...loads].map(([test, files]) => [toSlashes(test), files])),
    summary: `${describeSelection([...selected.values()], tests.length)}. To run them all, set BARREL_BOOST=off.`,
  };
}

function mayNarrow({ config }: Vitest): boolean {
  const { related = [], forceRerunTriggers, coverage, experimental } = config;
  // With coverage, fewer test files would cover less. And the earlier text of a changed file is read from Git, so the
  // changes must be Git's too.
  if (coverage.enabled || (experimental?.vcsProvider ?? 'git') !== 'git') return false;
  return !related.some((file) => loadPicomatch()(forceRerunTriggers, { dot: true })(file));
}

/** Our graph of these files, with the imports added that only Vite knows of: `import.meta.glob`, or those of a plugin. */
async function openImportGraph(
  testEnvironment: TestEnvironment,
  project: TestProject,
  files: string[],
): Promise<ImportGraph> {
  const graph = testEnvironment.graphs.current;
  /** For each module, the files that it may load beside those that its import statements name. */
  const others = new Map<Module, string[]>();
  const ownFilesFor = async (requests: string[], importer: Module): Promise<string[]> => {
    const targets = await Promise.all(
      requests.map((request) => graph.targetOf(request, importer.path, testEnvironment.resolve)),
    );
    return targets.filter(({ isOwn }) => isOwn).map((target) => target.path);
  };
  let unprepared = files;
  while (unprepared.length > 0) {
    await graph.prepare(unprepared, testEnvironment.resolve);
    const fresh = [...graph.prepared].filter((module) => !others.has(module));
    unprepared = [];
    for (const module of fresh) {
      const later = await ownFilesFor(laterRequestsOf(module), module);
      // An import of types alone is no edge, but selection follows it.
      const written = await ownFilesFor(
        module.facts.requests.map(({ source }) => source),
        module,
      );
      const added = importsInVite(project, module).filter((file) => !written.includes(file));
      others.set(module, [...new Set([...later, ...added])]);
      unprepared.push(...later, ...written, ...added);
    }
  }
  return new ImportGraph(graph.project, (module) => others.get(module) ?? []);
}

const LOADS_BY_NAME = /\b(?:importActual|importMock)\s*(?:<[^>]*>+\s*)?\(\s*['"`]([^'"`]+)/g;

/** The paths that a module names outside its import statements. */
function laterRequestsOf({ facts, project, path: file }: Module): string[] {
  const read = (text: string): string[] => [...text.matchAll(LOADS_BY_NAME)].map(([, source = '']) => source);
  const mocked = (facts.mocks ?? []).map(({ source }) => source);
  const named = [...(facts.later ?? []), ...mocked, ...project.store.search(file, 'importActual', project.files, read)];
  return named.filter((source) => typeof source === 'string');
}

/** The project's files that a module imports in Vite's graph, directly or through virtual modules. */
function importsInVite({ vite }: TestProject, module: Module): string[] {
  const nodes = new Set<ModuleNode>(
    Object.values(vite.environments).flatMap(({ moduleGraph }) => [
      ...(moduleGraph.getModulesByFile(toSlashes(module.path)) ?? []),
    ]),
  );
  const files: string[] = [];
  for (const { importedModules } of nodes) {
    for (const node of importedModules) {
      const file = fileOf(node.id ?? node.file ?? '');
      if (!file || !module.project.files.isFile(file)) nodes.add(node);
      else if (!isInstalled(file)) files.push(file);
    }
  }
  return files;
}
