import { addTo } from '../core/files/remember';
import { moduleAt, type Module } from '../core/graph/module';
import { Change } from './change';
import { Earlier } from './earlier';
import type { EarlierText } from './git';
import type { ImportGraph } from './import-graph';
import { LoadingChanges } from './loading';
import { findOtherFiles, snapshotOf } from './other-files';
import { mayDepend, type ReasonToRun } from './reason';
import type { LastRun, Records } from './records';
import { chooseWitnesses, type Candidate } from './witnesses';

/** What a host asks `selectTests`. All paths are absolute. */
export interface SelectionRequest {
  graph: ImportGraph;
  /** The test files that the host would run for this change. */
  tests: string[];
  /** The changed files, deleted ones too. */
  changed: string[];
  earlier: EarlierText;
  /** They run before each test file. */
  setupFiles?: string[];
  /** The project's files that run outside the tests: configuration, transformers, an environment. */
  tools?: string[];
  records?: Records;
  /** The test files that the host knows to have failed last time. */
  failed?: Set<string>;
  /** Whether the host loads a module anew in any case, as its watch mode does with one that a test has loaded. */
  isReloaded?(file: string): boolean;
}

export interface Selection {
  /** Those of `tests` that are to run. */
  selected: Map<string, ReasonToRun>;
  /** Those of them that are to run with nothing skipped. */
  witnesses: Set<string>;
  /** The changed files that no import shows. A record of this run notes them. */
  otherFiles: string[];
}

/** Leaves out the test files that a change cannot reach. A file stays unless that can be shown. */
export function selectTests(request: SelectionRequest): Selection {
  const { graph, records, setupFiles = [], tools = [] } = request;
  const changedFiles = new Set(request.changed);
  const tests = request.tests.map((file) => graph.add(file));
  const setups = setupFiles.map((file) => graph.add(file));
  const earlier = new Earlier(graph, request.changed, request.earlier);
  // Reading a record adds what it ran to the graph, so this comes before the graph is searched.
  const byEnvironment = new Map<string, [Module, LastRun][]>();
  for (const test of tests) {
    const lastRun = records?.loadLastRun(test.path, changedFiles, earlier) ?? { kind: 'none' };
    addTo(byEnvironment, environmentOf(test).join(), [test, lastRun]);
  }
  const otherFiles = findOtherFiles(graph, request.changed, tools);
  const changed = request.changed.map((file) => moduleAt(graph.project, file)).filter((module) => graph.has(module));
  const change = new Change(graph, changed, setups, earlier);

  const selected = new Map<string, ReasonToRun>();
  const witnesses = new Set<string>();
  for (const group of byEnvironment.values()) {
    const runs = new Map(group.flatMap(([test, run]) => (run.kind === 'current' ? [[test, run.ran] as const] : [])));
    const loading = new LoadingChanges(change, new Set(tests), runs);
    // A record shows that some import is different, and there is no earlier text to say which.
    const isUntold =
      lacksEarlierText(change) && group.some(([, run]) => 'hasOtherImports' in run && run.hasOtherImports);
    const candidates = group.map(([test, lastRun]): Candidate => {
      const ran = runs.get(test);
      const doubt =
        loading.whyItDiffersFor(test, ran) ?? (isUntold && !ran ? mayDepend(test.path, NO_RECORD) : undefined);
      const reason =
        reasonOfItsOwn(test.path, changedFiles, request) ??
        judge(test, lastRun, { change, suspects: loading.suspects, otherFiles }) ??
        doubt ??
        loading.whyItMayMiss(test, ran);
      if (reason) selected.set(test.path, reason);
      if (doubt) witnesses.add(test.path);
      return { test, cost: doubt ? 0 : reason ? 1 : 2, ran };
    });
    for (const [test, module] of chooseWitnesses(change, loading, candidates, request.isReloaded)) {
      witnesses.add(test.path);
      if (!selected.has(test.path)) selected.set(test.path, { kind: 'loads', file: module.path });
    }
  }
  // A host treats a run without test files as an error, which it would not have been.
  const [first] = request.tests;
  if (first && selected.size === 0 && !request.isReloaded)
    selected.set(first, mayDepend(first, 'is kept so that the run is not empty'));
  return { selected, witnesses, otherFiles: [...otherFiles.keys()] };
}

/**
 * The environment that a test file's docblock names, and its options. Empty for the project's. A module may load in one
 * environment and fail in another, so each has its own witnesses.
 */
export function environmentOf({ project, path }: Module): string[] {
  const matches = project.files.textOrEmpty(path).matchAll(/@(?:jest|vitest)-environment(?:\s+(\S+)|-options(.*))/g);
  return Array.from(matches, ([, name, options]) => name ?? options ?? '');
}

const NO_RECORD = 'has no current record';

const lacksEarlierText = ({ changed, earlier }: Change): boolean => changed.some((one) => earlier.unknown.has(one));

/** Why a test file runs whatever it imports. */
function reasonOfItsOwn(test: string, changed: Set<string>, { failed }: SelectionRequest): ReasonToRun | undefined {
  if (changed.has(test) || changed.has(snapshotOf(test))) return { kind: 'changed' };
  return failed?.has(test) ? { kind: 'failed' } : undefined;
}

/** What is known of the change, for all test files of one environment. */
interface KnownChange {
  change: Change;
  suspects: Module[];
  /** From each changed file that no import shows to the end of a sentence about it. */
  otherFiles: Map<string, string>;
}

/** Why a test file must run, or undefined if the change cannot reach it. */
function judge(test: Module, lastRun: LastRun, { change, suspects, otherFiles }: KnownChange): ReasonToRun | undefined {
  if (lastRun.kind === 'failed') return { kind: 'failed' };
  if (lastRun.kind === 'ran-change') return { kind: 'ran', file: lastRun.file, ...change.readingOf(test) };
  if (lastRun.kind === 'read-change') return mayDepend(lastRun.file, 'has changed, and was read or inlined last time');
  const reason =
    lastRun.kind === 'current' ? change.judgeByRun(test, lastRun.ran, suspects) : change.judgeBySource(test);
  if (reason) return reason;

  for (const [file, cause] of otherFiles) {
    if (lastRun.kind !== 'current' || !lastRun.hasSeen(file)) return mayDepend(file, cause);
  }
  // The host found it related, so it knows of a way to the change that our graph lacks.
  if (!change.isLoadedBy(test)) return mayDepend(test.path, 'is related to the change in a way that we cannot follow');
  if (lastRun.kind === 'loads-everything') return mayDepend(test.path, 'passes only with nothing skipped');
  if (lastRun.kind === 'open')
    return mayDepend(test.path, 'starts a process or a worker, or uses files that cannot be recorded');
  // The record shows that something is different, and there is no earlier text to say what.
  if (lastRun.kind === 'outdated' && lacksEarlierText(change)) return mayDepend(test.path, NO_RECORD);
  return undefined;
}
