import { closureOf } from '../../graph/closure';
import type { Module } from '../../graph/module';
import { count, explainReason, printable, showFrom } from '../../messages/describe';
import type { Reason } from '../../plan/plan';
import type { Modules } from './metro-types';

const MOST_BARRELS = 3;
/** A barrel with fewer modules behind it is not worth a mention. */
const FEWEST_MODULES = 2;

/** What became of the barrels that the modules of a bundle import. */
export interface Barrels {
  /** Those that an import now passes, or that lost re-exports. */
  shortened: Set<Module>;
  kept: Map<Module, { reason: Reason; by: string }>;
}

/** The line with which a release build ends. */
export function describeRelease(
  entries: string[],
  modules: Modules,
  { shortened, kept }: Barrels,
  root: string,
): string {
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
  const { reexports, stars } = barrel.facts;
  const passed = new Set([...reexports, ...stars].map(({ from }) => barrel.edgeAt(from).target.path));
  const reached = new Set(entries);
  for (const file of reached) {
    for (const { absolutePath = '' } of modules.get(file)?.dependencies.values() ?? []) {
      if (modules.has(absolutePath) && !(file === barrel.path && passed.has(absolutePath))) reached.add(absolutePath);
    }
  }
  return modules.size - reached.size;
}
