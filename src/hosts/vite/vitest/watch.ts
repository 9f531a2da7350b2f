import path from 'node:path';
import { isCode, toSlashes } from '../../../files/paths';
import { remember } from '../../../files/remember';
import type { ViteGraph } from '../graph';
import type { FileEvent } from '../graphs';
import { onLateWrite } from '../late-write';
import type { Watcher } from '../vite-types';
import { modulesBehind } from './behind';
import type { ImportsQuestion, Shortcut } from './protocol';
import type { ExtraLoads, TestEnvironment } from './test-environment';

/** What one importer was told under one set of mocks. */
interface Told {
  question: ImportsQuestion;
  digest: string;
  /** The graph that last gave that reply. */
  graph: ViteGraph;
  tests: Set<string>;
}

/**
 * Vitest's watch mode runs the tests that lead to a changed file in Vite's module graph, where a barrel that never
 * loaded has no imports. This adds what was loaded in its place, and reruns the tests whose plans an edit has changed.
 */
export class Watch {
  private readonly told = new Map<string, Told>();
  /** By file, the last text that a test was rerun to load. A watcher may report one edit twice. */
  private readonly textsLoaded = new Map<string, string | undefined>();
  private checking: Promise<void> = Promise.resolve();

  constructor(
    private readonly host: TestEnvironment,
    private readonly watcher: Watcher,
    private readonly extraLoads: ExtraLoads,
    /** With false, an edit reruns all that plain Vitest would. */
    private readonly narrows: boolean,
  ) {
    for (const event of ['change', 'add', 'unlink'] as const) watcher.on(event, (file) => this.onEvent(event, file));
  }

  /** Takes note of a reply. `planned` is what the files of `graph` say, and `given` what this run made of it. */
  async record(
    question: ImportsQuestion,
    planned: (Shortcut | null)[],
    given: (Shortcut | null)[],
    graph: ViteGraph,
  ): Promise<void> {
    const { graphs, environment } = this.host;
    const { importer, imports, mocks, spread, test } = question;
    const digest = JSON.stringify(planned);
    const key = JSON.stringify([importer, imports, mocks, spread]);
    const told = remember(this.told, key, (): Told => ({ question, digest, graph, tests: new Set() }));
    told.tests.add(test);
    // A file has changed while the reply was being worked out.
    if (graph !== graphs.current) this.check();
    graphs.watchOutsideRoot(this.watcher);

    const { moduleGraph } = environment;
    const urls = given.flatMap((shortcut) => shortcut?.loads ?? []).flatMap((load) => ('url' in load ? load.url : []));
    for (const url of urls.filter((one) => one.startsWith('/') && !one.startsWith('/@id/'))) {
      const { importers } = await moduleGraph.ensureEntryFromUrl(url);
      for (const node of moduleGraph.getModulesByFile(toSlashes(importer)) ?? []) importers.add(node);
    }
  }

  private onEvent(event: FileEvent, file: string): void {
    this.host.graphs.notice(event, file);
    if (isCode(file)) onLateWrite(file, () => this.onEvent('change', file));
    this.check(event === 'change' ? path.resolve(file) : undefined);
  }

  private check(edited?: string): void {
    // If a check fails, Vitest's own reruns stand.
    this.checking = this.checking.then(() => this.rerunReached(edited)).catch(() => {});
  }

  private async rerunReached(edited: string | undefined): Promise<void> {
    const tests = await this.findReplanned();
    const passing = edited === undefined ? [] : await this.findPassing(edited);
    const first = passing.find((test) => tests.has(test)) ?? passing[0];
    if (!this.narrows) for (const test of passing) tests.add(test);
    const text = edited && this.host.graphs.current.project.files.textOrEmpty(edited);
    if (edited && first && !this.hasLoaded(edited) && this.textsLoaded.get(edited) !== text) {
      this.textsLoaded.set(edited, text);
      this.extraLoads.set(first, [...(this.extraLoads.get(first) ?? []), edited]);
      tests.add(first);
    }
    for (const test of tests) this.watcher.emit('change', test);
  }

  /** The test files that would now be told something else. */
  private async findReplanned(): Promise<Set<string>> {
    const graph = this.host.graphs.current;
    const tests = new Set<string>();
    for (const [key, told] of [...this.told]) {
      if (told.graph === graph) continue;
      const digest = await this.host.planImports(told.question).then(JSON.stringify, () => undefined);
      told.graph = graph;
      if (digest === told.digest) continue;
      this.told.delete(key);
      for (const test of told.tests) if (graph.project.files.isFile(path.resolve(test))) tests.add(test);
    }
    return tests;
  }

  /** The test files that import a barrel with this file behind it. */
  private async findPassing(file: string): Promise<string[]> {
    const { graphs, resolve } = this.host;
    const graph = graphs.current;
    const told = [...this.told.values()];
    const barrelsOf = ({ question }: Told): string[] => question.imports.map(({ barrel }) => barrel);
    await graph.prepare(told.flatMap(barrelsOf), resolve);
    const hasItBehind = (barrel: string): boolean =>
      graph.moduleAt(barrel).isOwn && modulesBehind(graph.moduleAt(barrel)).has(graph.moduleAt(file));
    return told.filter((one) => barrelsOf(one).some(hasItBehind)).flatMap(({ tests }) => [...tests]);
  }

  /** Whether Vitest itself knows who imports a file. */
  private hasLoaded(file: string): boolean {
    const nodes = this.host.environment.moduleGraph.getModulesByFile(toSlashes(file)) ?? [];
    return [...nodes].some(({ importers }) => importers.size > 0);
  }
}
