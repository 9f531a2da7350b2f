// What the report of a release build says, as data.
import { remember } from '../../core/files/remember';
import { isDeclaredPure } from '../../core/graph/declared';
import { firstObstacleBehind } from '../../core/graph/effects';
import { passedOnBy } from '../../core/graph/export-map';
import type { Module } from '../../core/graph/module';
import { verdictOf, type CallName } from '../../core/graph/verdict';
import { findCause } from '../../core/plan/causes';
import type { Usage, Kept } from './usage';

/** The modules that stayed because one call could not be followed, or, without `call`, for any other unknown. */
export interface UnknownGroup {
  call?: CallName;
  /** The modules whose verdict is `unknown`. */
  modules: Module[];
  /** How many modules they keep in the bundle. Another cause may keep the same ones. */
  cost: number;
}

/** A barrel that keeps `cost` modules in the bundle which nothing else needs. */
export interface StayingBarrel extends Kept {
  barrel: Module;
  cost: number;
}

/** The groups, with the costliest first. */
export function findUnknownGroups(usage: Usage): UnknownGroup[] {
  const groups = new Map<string, { call?: CallName; modules: Set<Module>; roots: string[] }>();
  for (const file of usage.unneeded) {
    const culprit = findCulprit(file, usage);
    const verdict = culprit && verdictOf(culprit);
    if (!culprit || verdict?.kind !== 'unknown') continue;
    const { call } = verdict;
    const group = remember(groups, JSON.stringify([call?.from, call?.name]), () => ({
      call,
      modules: new Set<Module>(),
      roots: [],
    }));
    group.modules.add(culprit);
    group.roots.push(file);
  }
  return [...groups.values()]
    .map(({ call, modules, roots }) => ({ call, modules: [...modules], cost: usage.unneededFrom(roots).size }))
    .sort((a, b) => b.cost - a.cost);
}

/** The module for whose sake an unneeded module must load: itself, or else the nearest that it loads and that is not pure. */
function findCulprit(file: string, usage: Usage): Module | undefined {
  const planned = usage.planned.get(file);
  if (!planned || isDeclaredPure(planned.module)) return undefined;
  const { module, planner } = planned;
  if (verdictOf(module).kind !== 'pure') return module;
  const cause = findCause(module.edges, planner.cycles);
  if (cause?.kind !== 'effect') return undefined;
  const isElsewhere = cause.module.packageFolder !== module.packageFolder;
  return isElsewhere ? firstObstacleBehind(cause.module)?.module : cause.module;
}

/** The barrels, with the costliest first. */
export function findStayingBarrels(usage: Usage): StayingBarrel[] {
  // React Native's index, for one, is lazy getters written by hand, for which there is no remedy.
  const isByHand = ({ isInstalled, facts }: Module): boolean => isInstalled && facts.format === 'commonjs';
  const candidates = [...usage.keptImports()].filter(([barrel]) => !isByHand(barrel));
  const barrels = candidates.map(([barrel, imports]): StayingBarrel => {
    // One importer that uses a barrel whole keeps all of it, whatever keeps the other imports.
    const kept = imports.find(({ reason }) => reason.code === 'used-whole') ?? (imports[0] as Kept);
    const behind = [...passedOnBy(barrel)].map(({ target }) => target.path);
    const isWhole = kept.reason.code === 'used-whole';
    const cost = isWhole ? usage.countOnlyThrough(barrel.path, behind) : usage.unneededFrom(behind).size;
    return { ...kept, barrel, cost };
  });
  return barrels.filter(({ cost }) => cost > 0).sort((a, b) => b.cost - a.cost);
}
