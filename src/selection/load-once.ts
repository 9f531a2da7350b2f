import { addTo, remember } from '../files/remember';
import type { Module } from '../graph/module';
import type { Change } from './change';
import type { Link } from './import-graph';

/** A related test file, which may be given modules to load. */
export interface Candidate {
  test: Module;
  isSelected: boolean;
  /** What it ran, if it has a current record. */
  ran?: Set<Module>;
}

/**
 * A module that no test reads can still fail as it loads, and then fails every test file that imports its barrel.
 *
 *     export const unit = size.width;   // throws now that `size` is null
 *
 * So each of `modules` is given to one test file that surely loads it, by preference one that runs anyway. The result leads
 * from a test file to the modules that it is to load.
 */
export function planLoads(change: Change, modules: Set<Module>, candidates: Candidate[]): Map<Module, Module[]> {
  const loads = new Map<Module, Module[]>();
  const tests = new Set(candidates.map(({ test }) => test));
  const left = new Set([...modules].filter((module) => !tests.has(module)));
  const sureLoads = new SureLoads(change, left);
  const stillLoads = (candidate: Candidate): Module[] => sureLoads.of(candidate).filter((module) => left.has(module));
  const assign = (candidate: Candidate): void => {
    for (const module of stillLoads(candidate)) {
      addTo(loads, candidate.test, module);
      left.delete(module);
    }
  };

  for (const candidate of candidates) if (candidate.isSelected && left.size > 0) assign(candidate);
  // Of two test files that load as many of them, the one that ran less is likely the quicker.
  const others = candidates.filter(({ isSelected }) => !isSelected);
  others.sort((a, b) => (a.ran?.size ?? 0) - (b.ran?.size ?? 0));
  while (left.size > 0) {
    const best = findBest(others, (candidate) => stillLoads(candidate).length, left.size);
    if (!best) break;
    assign(best);
  }

  // No test file surely loads what is left: it is behind an `import()`, a condition or a mock. So it goes to each that may
  // load it, except one that is left out and whose record shows that it never got so far.
  const unsure = [...left].filter((module) => change.readers.atLoad.has(module));
  for (const { test, ran, isSelected } of candidates) {
    if (ran && !isSelected) continue;
    for (const module of unsure) if (change.mayLoad([test, ...change.setups], module)) addTo(loads, test, module);
  }
  return loads;
}

/** The first item with the highest score, if that is above 0. */
function findBest<T>(items: T[], scoreOf: (item: T) => number, highestPossible: number): T | undefined {
  let best: { item?: T; score: number } = { score: 0 };
  for (const item of items) {
    const score = scoreOf(item);
    if (score > best.score) best = { item, score };
    if (score === highestPossible) break;
  }
  return best.item;
}

/** Which of some modules a test file surely loads when nothing is skipped. */
class SureLoads {
  private readonly wanted: Set<Module>;
  /** The sure links that lead to a wanted module, by importer. A walk needs no others. */
  private readonly towards = new Map<Module, Link[]>();
  private readonly known = new Map<Candidate, Module[]>();

  constructor(
    private readonly change: Change,
    wanted: Set<Module>,
  ) {
    this.wanted = new Set(wanted);
    const reached = new Set(wanted);
    for (const module of reached) {
      for (const link of change.graph.linksTo(module)) {
        if (!link.isSure) continue;
        addTo(this.towards, link.from, link);
        reached.add(link.from);
      }
    }
  }

  of(candidate: Candidate): Module[] {
    return remember(this.known, candidate, () => {
      const { test, ran = [] } = candidate;
      const mocked = this.change.mocks.of(test);
      const loaded = new Set([test, ...this.change.setups, ...ran]);
      for (const module of loaded) {
        for (const { target } of this.towards.get(module) ?? []) if (!mocked.has(target)) loaded.add(target);
      }
      return [...loaded].filter((module) => this.wanted.has(module));
    });
  }
}
