// A module that no test reads can still fail as it loads, and then fails every test file that imports its barrel:
//
//     export const unit = size.width;   // throws now that `size` is null
//
// A witness is a test file that runs with nothing skipped, and so shows that as the plain tool does.
import { addTo, remember } from '../core/files/remember';
import type { Module } from '../core/graph/module';
import type { Change } from './change';
import type { Link } from './import-graph';
import type { LoadingChanges } from './loading';
import { describeWays } from './ways';

/** A related test file. */
export interface Candidate {
  test: Module;
  /** What it costs to make it a witness: it is one already, it runs anyway, or it would be left out. */
  cost: 0 | 1 | 2;
  /** What it ran, if it has a current record. */
  ran?: Set<Module>;
}

/** Which of some modules a test file loads. */
type Loads = (candidate: Candidate) => Module[];

/** Chooses among the test files of one environment. The result leads from each witness to a module that it is to load. */
export function chooseWitnesses(
  change: Change,
  loading: LoadingChanges,
  candidates: Candidate[],
  isReloaded?: (file: string) => boolean,
): Map<Module, Module> {
  const { altered } = loading;
  const suspects = loading.suspects.filter((module) => altered.includes(module) || !isReloaded?.(module.path));
  const witnesses = new Map<Module, Module>();
  const choose = (candidate: Candidate, modules: Module[]): void => {
    const shown = modules.find((module) => change.changed.includes(module)) ?? (modules[0] as Module);
    remember(witnesses, candidate.test, () => shown);
    candidate.cost = 0;
  };
  /** Chooses few of `group` that together load `modules`, and returns those that none of them loads. */
  const cover = (modules: Module[], group: Candidate[], loads: Loads): Module[] => {
    const left = new Set(modules);
    for (const cost of [0, 1, 2]) {
      const offered = group.filter((candidate) => candidate.cost === cost);
      for (let best = findBest(offered, loads, left); best; best = findBest(offered, loads, left)) {
        choose(best.candidate, best.modules);
        for (const module of best.modules) left.delete(module);
      }
    }
    return [...left];
  };
  // Of two test files that load as much, the one that ran less is likely the quicker.
  const sorted = candidates.toSorted((a, b) => (a.ran?.size ?? 0) - (b.ran?.size ?? 0));
  const { surely, lazily, possibly } = findLoads(change, suspects);

  const byWay = new Map<string, Candidate[]>();
  const wayOf = altered.length > 0 ? describeWays(change, loading) : () => '';
  for (const candidate of sorted) addTo(byWay, wayOf(candidate.test), candidate);
  for (const group of byWay.values()) cover(altered, group, surely);
  const unsure = new Set(cover(suspects, sorted, surely));

  // Whether a test gets as far as an `import()`, and what it has done by then, cannot be told. So none stands for another.
  const wanted = new Set([...unsure, ...altered]);
  for (const candidate of wanted.size > 0 ? sorted : []) {
    const sure = new Set(surely(candidate));
    const modules = lazily(candidate).filter((module) => wanted.has(module) && !sure.has(module));
    if (modules.length > 0) choose(candidate, modules);
  }
  cover([...unsure], sorted, possibly);
  return witnesses;
}

/** The first candidate that loads the most of `left`, if it loads any. */
function findBest(
  candidates: Candidate[],
  loads: Loads,
  left: Set<Module>,
): { candidate: Candidate; modules: Module[] } | undefined {
  let best: ReturnType<typeof findBest>;
  for (const candidate of candidates) {
    if ((best?.modules.length ?? 0) === left.size) break;
    const modules = loads(candidate).filter((module) => left.has(module));
    if (modules.length > (best?.modules.length ?? 0)) best = { candidate, modules };
  }
  return best;
}

/**
 * Which of `wanted` a test file loads when nothing is skipped: `surely` by its imports, `lazily` if its code gets to a late
 * load, and `possibly` by any link, such as an import of types that the compiler keeps.
 */
function findLoads(change: Change, wanted: Module[]): Record<'surely' | 'lazily' | 'possibly', Loads> {
  const { graph, mocks } = change;
  /** The links that lead to a wanted module, by importer. A walk needs no others. */
  const towards = new Map<Module, Link[]>();
  for (const module of graph.loadersOf(wanted))
    for (const link of graph.linksTo(module)) addTo(towards, link.from, link);

  const walk = (follows: (link: Link, candidate: Candidate) => boolean): Loads => {
    const known = new Map<Candidate, Module[]>();
    const find = (candidate: Candidate): Module[] => {
      const loaded = new Set([...change.startsOf(candidate.test), ...(candidate.ran ?? [])]);
      for (const module of loaded) {
        for (const link of towards.get(module) ?? []) if (follows(link, candidate)) loaded.add(link.target);
      }
      return wanted.filter((module) => loaded.has(module));
    };
    return (candidate) => remember(known, candidate, () => find(candidate));
  };
  const isSure = (link: Link, { test }: Candidate): boolean => link.isSure && !mocks.of(test).has(link.target);
  const isLate = ({ from, target, edge, isEager, isReplaced }: Link, { test, ran }: Candidate): boolean => {
    if (edge ? !edge.request.isConditional : isReplaced && !target.isBarrel) return false;
    if (!ran) return true;
    // A record has all that a module asked for late, but for a barrel that was bypassed and a mock that nothing read.
    return ran.has(from) ? target.isBarrel || mocks.of(test).has(target) : isEager || !!edge;
  };
  return {
    surely: walk(isSure),
    lazily: walk((link, candidate) => isSure(link, candidate) || isLate(link, candidate)),
    possibly: walk(() => true),
  };
}
