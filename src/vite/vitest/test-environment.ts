import path from 'node:path';
import { toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { moduleAt, type Module } from '../../core/graph/module';
import type { Choices } from '../../core/settings/settings';
import { importedBy } from '../component-files';
import type { ViteGraph } from '../graph';
import { Graphs } from '../graphs';
import { recordSkipped } from '../overrides';
import type { DevEnvironment, Resolve, TestProject, Transformed, Vitest } from '../vite-types';
import { modulesBehind, ownFilesBehind } from './behind';
import { Bypasses } from './bypasses';
import { CoverageLoaders } from './coverage-loaders';
import { currentRun } from './current-run';
import { markImports } from './mark-imports';
import { barrelsIn, type Bypass, type ImportsQuestion, type MocksQuestion } from './protocol';
import { Tally } from './tally';
import { importsInVite } from './vite-imports';

/** The plugin's work for one test project in one of Vite's environments. */
export class TestEnvironment {
  readonly graphs: Graphs;
  readonly resolve: Resolve;
  private readonly bypassesByGraph = new WeakMap<ViteGraph, Bypasses>();
  private coverageLoaders = new CoverageLoaders();

  constructor(
    private readonly vitest: Vitest,
    readonly project: TestProject,
    readonly environment: DevEnvironment,
    choices: Choices,
  ) {
    const compilation = { followsTsconfig: true, nodeInterop: project.config.deps?.interopDefault === false };
    this.graphs = new Graphs(environment, { policy: 'vitest', choices, compilation });
    this.resolve = (source, importer) => environment.pluginContainer.resolveId(source, importer);
  }

  get bypasses(): Bypasses {
    const { current } = this.graphs;
    const externalizer = this.project._resolver ?? this.project.vitenode;
    const isExternal = async (file: string): Promise<boolean> =>
      !!(await externalizer?.shouldExternalize(toSlashes(file)));
    const loader = { root: this.environment.config.root, resolve: this.resolve, isExternal };
    return remember(this.bypassesByGraph, current, () => new Bypasses(current, loader));
  }

  startRun(): void {
    this.graphs.refresh();
    this.coverageLoaders = new CoverageLoaders();
  }

  mark(code: string, file: string): Promise<Transformed | undefined> {
    return markImports(this.graphs.current, this.environment, code, file);
  }

  /** What a test file's mocks allow in place of each import. */
  async planImports(question: ImportsQuestion): Promise<(Bypass | null)[]> {
    const { importer, imports, test } = question;
    const { bypasses } = this;
    await bypasses.graph.prepare(barrelsIn(question), this.resolve);
    const mocked = bypasses.mockedIn(question);
    return Promise.all(imports.map((one) => bypasses.find(importer, one, mocked, test)));
  }

  /** Changes the result of `planImports` to what this run needs. A barrel loads whole where coverage needs it. */
  async fitToRun(question: ImportsQuestion, planned: (Bypass | null)[]): Promise<(Bypass | null)[]> {
    const { test, importer, imports } = question;
    const { bypasses } = this;
    // A file may have changed since the imports were planned, and the new graph is then not prepared.
    await bypasses.graph.prepare(barrelsIn(question), this.resolve);
    const mayOutlast = await this.findMocksThatOutlast(question, planned);
    const mocked = this.vitest.config.coverage.enabled && bypasses.mockedIn(question);
    return imports.map(({ barrel: file }, i) => {
      const bypass = planned[i];
      const barrel = bypasses.graph.moduleAt(file);
      if (!bypass || bypass.mocksBehind.some(mayOutlast)) return null;
      const loadsWhole = mocked && this.coverageLoaders.claim(test, barrel, mocked);
      if (loadsWhole) return null;
      recordSkipped(() => ({ test, importer, barrel: file, skipped: ownFilesBehind(barrel) }));
      const isRecorded = this.project.config.experimental?.recordDependencies;
      const dependencies = isRecorded ? [file, ...ownFilesBehind(barrel)].map((one) => toSlashes(one)) : undefined;
      return { ...bypass, dependencies };
    });
  }

  async addToSummary(question: ImportsQuestion, given: (Bypass | null)[]): Promise<void> {
    const { importer, imports, test } = question;
    const { bypasses } = this;
    const tally = currentRun().tally ?? new Tally();
    currentRun().tally = tally;
    tally.importsByProject.set(bypasses.graph.project, (module) => this.importsOf(module));
    const mocked = bypasses.mockedIn(question);
    for (const [i, one] of imports.entries()) {
      const planned = await bypasses.planned(importer, one, mocked, test);
      const barrel = bypasses.graph.moduleAt(one.barrel);
      if ('code' in planned) tally.noteKept(test, bypasses.graph.moduleAt(importer), barrel, planned);
      else if (given[i]) tally.noteBypassed(test, bypasses.graph.moduleAt(importer), barrel, planned.modules);
    }
  }

  /** What a module imports. Where no plan has needed to know, Vite's graph tells, since the module has loaded. */
  private importsOf(module: Module): Module[] {
    if (this.graphs.current.prepared.has(module)) return importedBy(module);
    return importsInVite(this.project.vite, module).map((file) => moduleAt(module.project, file));
  }

  /**
   * With `isolate: false`, a module that loads under one test file's mock keeps it in the next file, and would not if it
   * were skipped until then. A set-up file's mocks are the same for all. Gives a test for the files of such mocks.
   */
  private async findMocksThatOutlast(
    { test }: ImportsQuestion,
    planned: (Bypass | null)[],
  ): Promise<(file: string) => boolean> {
    const { isolate, pool, poolOptions, setupFiles } = this.project.config;
    const sharesModules = (poolOptions?.[pool]?.isolate ?? isolate) === false;
    if (!sharesModules || !planned.some((bypass) => bypass?.mocksBehind.length)) return () => false;
    const graph = this.graphs.current;
    const mockedBy = async (files: string[]): Promise<string[]> => {
      const targets = files.flatMap((file) =>
        (graph.moduleAt(path.resolve(file)).facts.mocks ?? []).flatMap(({ source }) =>
          source === undefined ? [] : graph.targetOf(source, path.resolve(file), this.resolve),
        ),
      );
      return (await Promise.all(targets)).map((module) => module.path);
    };
    const [forAll, own] = [await mockedBy(setupFiles), await mockedBy([test])];
    return (file) => !forAll.includes(file) || own.includes(file);
  }

  /** The passed barrels that lead to a module that is about to be mocked or unmocked. */
  async findBarrelsReaching({ barrels, calls }: MocksQuestion): Promise<string[]> {
    const { bypasses } = this;
    const { graph } = bypasses;
    await graph.prepare(
      barrels.map(([file]) => file),
      this.resolve,
    );
    const targets = await Promise.all(
      calls.map(([request, importer]) => graph.targetOf(request, importer, this.resolve)),
    );
    const reaches = (barrel: Module, known: Module[]): boolean =>
      targets.some((target) => !known.includes(target) && modulesBehind(barrel).has(target));
    return barrels
      .filter(([file, knownMocks]) => reaches(graph.moduleAt(file), bypasses.modulesOf(knownMocks)))
      .map(([file]) => file);
  }
}
