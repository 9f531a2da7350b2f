import { closureOf } from '../../graph/closure';
import { passedOnBy } from '../../graph/export-map';
import type { Module } from '../../graph/module';
import { count, explainReason, printable, showFrom } from '../../messages/describe';
import type { Plan, Query, Reason } from '../../plan/plan';
import type { Modules } from './metro-types';

const MOST_BARRELS = 3;
/** A barrel with fewer modules behind it is not worth a mention. */
const FEWEST_MODULES = 2;

export type Decided = { importer: Module; queries: Query[]; plans: Plan[]; isTrimmed: boolean };

/** The line with which a release build ends. */
export function describeRelease(entries: string[], modules: Modules, decisions: Decided[], root: string): string {
  /** The barrels that an import now passes, or that lost re-exports. */
  const shortened = new Set<Module>();
  const kept = new Map<Module, { reason: Reason; by: string; rank: string }>();
  for (const { importer, queries, plans, isTrimmed } of decisions) {
    if (isTrimmed) shortened.add(importer);
    for (const [i, { source, form }] of queries.entries()) {
      const [plan, barrel, by] = [plans[i] as Plan, importer.edgeTo(source, form).target, importer.path];
      if (plan.kind === 'direct' && !modules.has(barrel.path)) shortened.add(barrel);
      if (plan.kind === 'direct' || plan.reason.code === 'not-a-barrel' || !barrel.isBarrel) continue;
      // One importer that uses a barrel whole keeps all of it, whatever keeps the other imports.
      const rank = `${plan.reason.code === 'used-whole' ? 0 : 1}${by}`;
      if (rank < (kept.get(barrel)?.rank ?? '2')) kept.set(barrel, { reason: plan.reason, by, rank });
    }
  }
  const seen = new Set<Module>();
  const isEntered = (module: Module): boolean => shortened.has(module) || !modules.has(module.path);
  for (const barrel of shortened) closureOf(barrel, isEntered, seen);
  const leftOut = new Set([...seen].map(({ path }) => path).filter((path) => !modules.has(path))).size;

  const show = showFrom(root);
  const ranked = [...kept]
    // React Native's index, for one, is lazy getters written by hand, for which there is no remedy.
    .filter(([barrel]) => !shortened.has(barrel) && !(barrel.isInstalled && barrel.facts.format === 'commonjs'))
    .map(([barrel, why]) => ({ barrel, ...why, cost: costOf(barrel, entries, modules) }))
    .filter(({ cost }) => cost >= FEWEST_MODULES)
    .sort((a, b) => b.cost - a.cost || (a.barrel.path < b.barrel.path ? -1 : 1));
  const isFirstOfPackage = ({ barrel }: { barrel: Module }, i: number): boolean =>
    !barrel.isInstalled || ranked.findIndex((other) => other.barrel.packageFolder === barrel.packageFolder) === i;
  const stayed = ranked
    .filter(isFirstOfPackage)
    .slice(0, MOST_BARRELS)
    .map(({ barrel, reason, by, cost }) => {
      const { why, remedy } = explainReason(reason, show);
      const name = (barrel.isInstalled && barrel.package?.manifest.name) || show(barrel.path);
      return `${name} (${count(cost, 'module')}, for ${show(by)}: ${why}${remedy ? `; ${remedy}` : ''})`;
    });
  const rest = stayed.length > 0 ? ` The costliest barrels that stayed: ${stayed.join(', ')}.` : '';
  return printable(`left out ${count(leftOut, 'module')}, and bundled ${modules.size.toLocaleString('en-US')}.${rest}`);
}

/** How many modules are in the bundle only because a barrel re-exports them. */
function costOf(barrel: Module, entries: string[], modules: Modules): number {
  const passed = new Set([...passedOnBy(barrel)].map(({ target }) => target.path));
  const reached = new Set(entries);
  for (const file of reached) {
    for (const { absolutePath = '' } of modules.get(file)?.dependencies.values() ?? []) {
      if (modules.has(absolutePath) && !(file === barrel.path && passed.has(absolutePath))) reached.add(absolutePath);
    }
  }
  return modules.size - reached.size;
}
