import path from 'node:path';
import { toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import type { Choices } from '../../core/settings/settings';
import type { ViteGraph } from '../graph';
import { Graphs } from '../graphs';
import { recordSkipped } from '../overrides';
import type { DevEnvironment, Resolve, TestProject, Transformed, Vitest } from '../vite-types';
import { modulesBehind, ownFilesBehind } from './behind';
import { CoverageLoaders } from './coverage-loaders';
import { markImports } from './mark-imports';
import type { ImportsQuestion, MocksQuestion, Shortcut } from './protocol';
import { Shortcuts } from './shortcuts';

/** The plugin's work for one test project in one of Vite's environments. */
export class TestEnvironment {
  readonly graphs: Graphs;
  readonly resolve: Resolve;
  private readonly shortcutsByGraph = new WeakMap<ViteGraph, Shortcuts>();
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

  get shortcuts(): Shortcuts {
    const { current } = this.graphs;
    const externalizer = this.project._resolver ?? this.project.vitenode;
    const isExternal = async (file: string): Promise<boolean> =>
      !!(await externalizer?.shouldExternalize(toSlashes(file)));
    const loader = { root: this.environment.config.root, resolve: this.resolve, isExternal };
    return remember(this.shortcutsByGraph, current, () => new Shortcuts(current, loader));
  }

  startRun(): void {
    this.graphs.refresh();
    this.coverageLoaders = new CoverageLoaders();
  }

  mark(code: string, file: string): Promise<Transformed | undefined> {
    return markImports(this.graphs.current, this.environment, code, file);
  }

  /** What a test file's mocks allow in place of each import. */
  async planImports(question: ImportsQuestion): Promise<(Shortcut | null)[]> {
    const { importer, imports, test } = question;
    const { shortcuts } = this;
    await shortcuts.prepare(
      importer,
      imports.map(({ barrel }) => barrel),
    );
    const mocked = shortcuts.mockedIn(question);
    return Promise.all(imports.map((one) => shortcuts.find(importer, one, mocked, test)));
  }

  /** Changes the result of `planImports` to what this run needs. A barrel loads whole where coverage needs it. */
  async fitToRun(question: ImportsQuestion, planned: (Shortcut | null)[]): Promise<(Shortcut | null)[]> {
    const { test, importer, imports } = question;
    const { shortcuts } = this;
    // A file may have changed since the imports were planned, and the new graph is then not prepared.
    await shortcuts.prepare(
      importer,
      imports.map(({ barrel }) => barrel),
    );
    const mayOutlast = await this.findMocksThatOutlast(question, planned);
    return imports.map(({ barrel: file }, i) => {
      const shortcut = planned[i];
      const barrel = shortcuts.graph.moduleAt(file);
      if (!shortcut || shortcut.mocksBehind.some(mayOutlast)) return null;
      if (this.vitest.config.coverage.enabled) {
        const loadsWhole = this.coverageLoaders.claim(test, barrel, shortcuts.mockedIn(question));
        if (loadsWhole) return null;
      }
      recordSkipped(() => ({ test, importer, barrel: file, skipped: ownFilesBehind(barrel) }));
      const isRecorded = this.project.config.experimental?.recordDependencies;
      const dependencies = isRecorded ? [file, ...ownFilesBehind(barrel)].map((one) => toSlashes(one)) : undefined;
      return { ...shortcut, dependencies };
    });
  }

  /**
   * With `isolate: false`, a module that loads under one test file's mock keeps it in the next file, and would not if it
   * were skipped until then. A set-up file's mocks are the same for all. Gives a test for the files of such mocks.
   */
  private async findMocksThatOutlast(
    { test }: ImportsQuestion,
    planned: (Shortcut | null)[],
  ): Promise<(file: string) => boolean> {
    const { isolate, pool, poolOptions, setupFiles } = this.project.config;
    const sharesModules = (poolOptions?.[pool]?.isolate ?? isolate) === false;
    if (!sharesModules || !planned.some((shortcut) => shortcut?.mocksBehind.length)) return () => false;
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
    const { shortcuts } = this;
    const { graph } = shortcuts;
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
      .filter(([file, knownMocks]) => reaches(graph.moduleAt(file), shortcuts.modulesOf(knownMocks)))
      .map(([file]) => file);
  }
}
