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

/** The reply that one importer was sent under one set of mocks. */
interface SentReply {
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
  private readonly sent = new Map<string, SentReply>();
  /** By file, the last text that a test was rerun to load. A watcher may report one edit twice. */
  private readonly textsLoaded = new Map<string, string | undefined>();
  private checking: Promise<void> = Promise.resolve();

  constructor(
    private readonly testEnvironment: TestEnvironment,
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
    const { graphs, environment } = this.testEnvironment;
    const { importer, imports, mocks, spread, test } = question;
    const digest = JSON.stringify(planned);
    const key = JSON.stringify([importer, imports, mocks, spread]);
    const sent = remember(this.sent, key, (): SentReply => ({ question, digest, graph, tests: new Set() }));
    sent.tests.add(test);
    // If a file has changed while the reply was being worked out, the reply may be outdated already.
    if (graph !== graphs.current) this.check();
    graphs.watchOutsideRoot(this.watcher);

    // Vite's graph gets an edge from the importer to each module that loads in a barrel's place.
    const { moduleGraph } = environment;
    const urls = given.flatMap((shortcut) => shortcut?.loads ?? []).flatMap((load) => ('url' in load ? load.url : []));
    for (const url of urls.filter((one) => one.startsWith('/') && !one.startsWith('/@id/'))) {
      const { importers } = await moduleGraph.ensureEntryFromUrl(url);
      for (const node of moduleGraph.getModulesByFile(toSlashes(importer)) ?? []) importers.add(node);
    }
  }

  private onEvent(event: FileEvent, file: string): void {
    this.testEnvironment.graphs.noteEvent(event, file);
    if (isCode(file)) onLateWrite(file, () => this.onEvent('change', file));
    this.check(event === 'change' ? path.resolve(file) : undefined);
  }

  private check(edited?: string): void {
    // If a check fails, Vitest's own reruns stand.
    this.checking = this.checking.then(() => this.rerunReached(edited)).catch(() => {});
  }

  /** Reruns the test files that Vitest would miss after an edit, by reporting them to the watcher as changed. */
  private async rerunReached(edited: string | undefined): Promise<void> {
    const tests = await this.findReplanned();
    const passing = edited === undefined ? [] : await this.findPassing(edited);
    const first = passing.find((test) => tests.has(test)) ?? passing[0];
    if (!this.narrows) for (const test of passing) tests.add(test);
    const text = edited && this.testEnvironment.graphs.current.project.files.textOrEmpty(edited);
    // If no test has loaded the edited file, one reruns and loads it, so that an error at its top level shows.
    if (edited && first && !this.hasLoaded(edited) && this.textsLoaded.get(edited) !== text) {
      this.textsLoaded.set(edited, text);
      this.extraLoads.set(first, [...(this.extraLoads.get(first) ?? []), edited]);
      tests.add(first);
    }
    for (const test of tests) this.watcher.emit('change', test);
  }

  /** The test files that would now get another reply. */
  private async findReplanned(): Promise<Set<string>> {
    const graph = this.testEnvironment.graphs.current;
    const tests = new Set<string>();
    for (const [key, sent] of [...this.sent]) {
      if (sent.graph === graph) continue;
      const digest = await this.testEnvironment.planImports(sent.question).then(JSON.stringify, () => undefined);
      sent.graph = graph;
      if (digest === sent.digest) continue;
      this.sent.delete(key);
      for (const test of sent.tests) if (graph.project.files.isFile(path.resolve(test))) tests.add(test);
    }
    return tests;
  }

  /** The test files that import a barrel with this file behind it. */
  private async findPassing(file: string): Promise<string[]> {
    const { graphs, resolve } = this.testEnvironment;
    const graph = graphs.current;
    const sent = [...this.sent.values()];
    const barrelsOf = ({ question }: SentReply): string[] => question.imports.map(({ barrel }) => barrel);
    await graph.prepare(sent.flatMap(barrelsOf), resolve);
    const hasItBehind = (barrel: string): boolean =>
      graph.moduleAt(barrel).isOwn && modulesBehind(graph.moduleAt(barrel)).has(graph.moduleAt(file));
    return sent.filter((one) => barrelsOf(one).some(hasItBehind)).flatMap(({ tests }) => [...tests]);
  }

  /** Whether Vitest itself knows who imports a file. */
  private hasLoaded(file: string): boolean {
    const nodes = this.testEnvironment.environment.moduleGraph.getModulesByFile(toSlashes(file)) ?? [];
    return [...nodes].some(({ importers }) => importers.size > 0);
  }
}
