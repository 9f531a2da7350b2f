import { addTo } from '../files/remember';
import { moduleAt, type Module } from '../graph/module';
import { Change } from './change';
import type { EarlierText } from './git';
import type { ImportGraph } from './import-graph';
import { planLoads, type Candidate } from './load-once';
import { findOtherFiles, snapshotOf } from './other-files';
import { mayDepend, type Reason } from './reason';
import type { LastRun, Records } from './records';

/** What a host asks `selectTests`. All paths are absolute. */
export interface Question {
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
  /** A module may load in one environment and fail in another, so it is loaded once in each. */
  environmentOf?(test: string): string;
}

export interface Selection {
  /** Those of `tests` that are to run. */
  selected: Map<string, Reason>;
  /** From some of them to modules that must load there even if nothing reads them. */
  loads: Map<string, string[]>;
  /** The changed files that no import shows. A record of this run notes them. */
  otherFiles: string[];
}

/** Leaves out the test files that a change cannot reach. A file stays unless that can be shown. */
export function selectTests(question: Question): Selection {
  const { graph, records, setupFiles = [], tools = [] } = question;
  const changedFiles = new Set(question.changed);
  const tests = question.tests.map((file) => graph.add(file));
  const setups = setupFiles.map((file) => graph.add(file));
  // Reading a record adds what it ran to the graph, so this comes before the graph is searched.
  const loadLastRun = (test: Module): LastRun => records?.loadLastRun(test.path, changedFiles) ?? { kind: 'none' };
  const lastRuns = new Map(tests.map((test) => [test, loadLastRun(test)]));
  const otherFiles = findOtherFiles(graph, question.changed, tools);
  const changed = question.changed.map((file) => moduleAt(graph.project, file)).filter((module) => graph.has(module));
  const change = new Change(graph, changed, setups, question.earlier);

  // Only Git can tell which imports are new. It is not asked if each test file either has a current record, which a new
  // import would have outdated, or runs anyway because it ran a changed file.
  const isUpToDate = [...lastRuns.values()].every(({ kind }) => kind === 'current' || kind === 'ran-change');
  const newImports = isUpToDate ? [] : change.newImports();
  const byEnvironment = new Map<string | undefined, [Module, LastRun][]>();
  for (const [test, lastRun] of lastRuns) addTo(byEnvironment, question.environmentOf?.(test.path), [test, lastRun]);

  const selected = new Map<string, Reason>();
  const loads = new Map<string, string[]>();
  for (const group of byEnvironment.values()) {
    const runs = new Map(group.flatMap(([test, run]) => (run.kind === 'current' ? [[test, run.ran] as const] : [])));
    const suspects = change.suspects(runs);
    const candidates = group.map(([test, lastRun]): Candidate => {
      const reason =
        reasonOfItsOwn(test.path, changedFiles, question) ?? judge(test, lastRun, { change, suspects, otherFiles });
      if (reason) selected.set(test.path, reason);
      return { test, isSelected: !!reason, ran: runs.get(test) };
    });
    for (const [test, modules] of planLoads(change, new Set([...suspects, ...newImports]), candidates)) {
      const files = modules.map(({ path }) => path);
      loads.set(test.path, files);
      const file = files.find((other) => changedFiles.has(other)) ?? (files[0] as string);
      if (!selected.has(test.path)) selected.set(test.path, { kind: 'loads', file });
    }
  }
  // A host treats a run without test files as an error, which it would not have been.
  const [first] = question.tests;
  if (first && selected.size === 0) selected.set(first, mayDepend(first, 'is kept so that the run is not empty'));
  return { selected, loads, otherFiles: [...otherFiles.keys()] };
}

/** Why a test file runs whatever it imports. */
function reasonOfItsOwn(test: string, changed: Set<string>, { failed }: Question): Reason | undefined {
  if (changed.has(test) || changed.has(snapshotOf(test))) return { kind: 'changed' };
  return failed?.has(test) ? { kind: 'failed' } : undefined;
}

/** What is known of the change, for all test files of one environment. */
interface Findings {
  change: Change;
  suspects: Module[];
  /** From each changed file that no import shows to the end of a sentence about it. */
  otherFiles: Map<string, string>;
}

/** Why a test file must run, or undefined if the change cannot reach it. */
function judge(test: Module, lastRun: LastRun, { change, suspects, otherFiles }: Findings): Reason | undefined {
  if (lastRun.kind === 'failed') return { kind: 'failed' };
  if (lastRun.kind === 'ran-change') return { kind: 'ran', file: lastRun.file, chain: change.chainOf(test) };
  const reason =
    lastRun.kind === 'current' ? change.judgeByRun(test, lastRun.ran, suspects) : change.judgeBySource(test);
  if (reason) return reason;

  for (const [file, cause] of otherFiles) {
    if (lastRun.kind !== 'current' || !lastRun.hasSeen(file)) return mayDepend(file, cause);
  }
  // The host found it related, so it knows of a way to the change that our graph lacks.
  if (!change.isLoadedBy(test)) return mayDepend(test.path, 'is related to the change in a way that we cannot follow');
  if (lastRun.kind === 'loads-everything') return mayDepend(test.path, 'passes only with nothing skipped');
  // The record shows that something is different, and there is no earlier text to say what.
  if (lastRun.kind === 'outdated' && !change.earlier.isComplete) return mayDepend(test.path, 'has no current record');
  return undefined;
}
