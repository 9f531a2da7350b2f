import path from 'node:path';
import { isCode, toSlashes } from '../../core/files/paths';
import { remember } from '../../core/files/remember';
import { noticeFault } from '../../core/messages/notice';
import { earlierVersions } from '../../selection/git';
import type { ViteGraph } from '../graph';
import type { FileEvent } from '../graphs';
import { onLateWrite } from '../late-write';
import type { ModuleNode, Watcher } from '../vite-types';
import { modulesBehind } from './behind';
import { barrelsIn, type Bypass, type ImportsQuestion } from './protocol';
import type { TestEnvironment } from './test-environment';
import type { Witnesses } from './witnesses';

/** The reply that one importer was sent under one set of mocks. */
interface SentReply {
  question: ImportsQuestion;
  digest: string;
  /** The graph that last gave that reply. */
  graph: ViteGraph;
  tests: Set<string>;
}

const barrelsOf = ({ question }: SentReply): string[] => barrelsIn(question);

/**
 * Vitest's watch mode runs the tests that lead to a changed file in Vite's module graph, where a barrel that never
 * loaded has no imports. This adds what was loaded in its place, and reruns the tests whose plans an edit has changed.
 */
export class Watch {
  private readonly sent = new Map<string, SentReply>();
  /** By file, its text after its last edit. A watcher may report one edit twice. */
  private readonly texts = new Map<string, string>();
  /** The barrels that no test but a witness has loaded. */
  private readonly loadedForWitnesses = new Set<string>();
  private checking: Promise<void> = Promise.resolve();

  constructor(
    private readonly testEnvironment: TestEnvironment,
    private readonly watcher: Watcher,
    private readonly witnesses: Witnesses,
    /** With false, an edit reruns all that plain Vitest would. */
    private readonly narrows: boolean,
  ) {
    for (const event of ['change', 'add', 'unlink'] as const) watcher.on(event, (file) => this.onEvent(event, file));
  }

  /** Takes note of a reply. `planned` is what the files of `graph` say, and `given` what this run made of it. */
  async record(
    question: ImportsQuestion,
    planned: (Bypass | null)[],
    given: (Bypass | null)[],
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

    for (const [i, { barrel }] of imports.entries()) {
      const hasLoaded = this.nodesOf(barrel).some(({ importedModules }) => importedModules.size > 0);
      const isForWitness = !!planned[i] && this.witnesses.isRunning(test);
      if (isForWitness && !hasLoaded) this.loadedForWitnesses.add(barrel);
      if (!isForWitness && !given[i]) this.loadedForWitnesses.delete(barrel);
    }

    // Vite's graph gets an edge from the importer to each module that loads in a barrel's place.
    const { moduleGraph } = environment;
    const urls = planned.flatMap((bypass) => bypass?.loads ?? []).flatMap((load) => ('url' in load ? load.url : []));
    for (const url of urls.filter((one) => one.startsWith('/') && !one.startsWith('/@id/'))) {
      const { importers } = await moduleGraph.ensureEntryFromUrl(url);
      for (const node of this.nodesOf(importer)) importers.add(node);
    }
  }

  /**
   * Takes the imports of the barrels that only witnesses loaded out of Vite's graph again. With them, each later edit behind
   * a barrel would rerun all of its importers. Vite finds them anew when it next compiles the barrel.
   */
  forgetWitnesses(): void {
    for (const barrel of this.loadedForWitnesses) {
      const questions = [...this.sent.values()].filter((sent) => barrelsOf(sent).includes(barrel));
      const bypassing = new Set(questions.map(({ question }) => toSlashes(question.importer)));
      for (const node of this.nodesOf(barrel)) {
        if (![...node.importers].every(({ file }) => bypassing.has(file ?? ''))) continue;
        this.testEnvironment.environment.moduleGraph.invalidateModule(node);
        for (const { importers } of node.importedModules) importers.delete(node);
        node.importedModules.clear();
      }
    }
    this.loadedForWitnesses.clear();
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
    const onFault = (error: unknown): string[] => {
      noticeFault('all related test files run', error, this.testEnvironment.graphs.settings.cacheDirectory);
      return passing;
    };
    const reached = edited && passing.length > 0 ? await this.choose(passing, edited).catch(onFault) : [];
    for (const test of reached) tests.add(toSlashes(test));
    for (const test of tests) this.watcher.emit('change', test);
  }

  /** Which of the test files that bypass an edited file are to rerun, beside those that Vitest finds by itself. */
  private async choose(passing: string[], edited: string): Promise<string[]> {
    const { graphs } = this.testEnvironment;
    const [before, text] = [this.texts.get(edited), graphs.current.project.files.textOrEmpty(edited)];
    if (before === text) return [];
    this.texts.set(edited, text);
    const { selectIn } = require('./related') as typeof import('./related');
    const { selected, witnesses } = await selectIn(this.testEnvironment, {
      tests: [...new Set(passing)]
        .map((test) => path.resolve(test))
        .filter((test) => graphs.current.project.files.isFile(test)),
      changed: [edited],
      earlier: before === undefined ? earlierVersions([edited], { root: graphs.settings.root }) : () => before,
      failed: this.witnesses.due,
      isReloaded: (file) => this.isLoadedByTest(file),
    });
    for (const test of witnesses) this.witnesses.due.add(test);
    if (!this.narrows) return passing;
    const isRerun = this.isLoadedByTest(edited);
    return [...selected]
      .filter(([test, { kind }]) => !isRerun || kind !== 'reads' || witnesses.has(test))
      .map(([test]) => test);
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
    await graph.prepare(sent.flatMap(barrelsOf), resolve);
    const hasItBehind = (barrel: string): boolean =>
      graph.moduleAt(barrel).isOwn && modulesBehind(graph.moduleAt(barrel)).has(graph.moduleAt(file));
    return sent.filter((one) => barrelsOf(one).some(hasItBehind)).flatMap(({ tests }) => [...tests]);
  }

  /** Whether a file leads to a test file in Vite's graph, so that Vitest itself reruns a test that loads it. */
  private isLoadedByTest(file: string): boolean {
    const tests = new Set([...this.sent.values()].flatMap((one) => [...one.tests]));
    const nodes = new Set(this.nodesOf(file));
    for (const node of nodes) {
      if (tests.has(node.file ?? '')) return true;
      for (const importer of node.importers) nodes.add(importer);
    }
    return false;
  }

  private nodesOf(file: string): ModuleNode[] {
    return [...(this.testEnvironment.environment.moduleGraph.getModulesByFile(toSlashes(file)) ?? [])];
  }
}
