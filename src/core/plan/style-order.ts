// Of two equal rules in CSS the later one wins, so the order of style sheets shows on the page. A sheet is usually a
// side effect like any other, and gets a line of its own. But where package.json has `"sideEffects": ["*.css"]`, a bundler
// drops a component that nobody uses, and its sheet with it. A line for that sheet would add it to the bundle, and without
// one it would load later, for whoever does use the component. So there the import stays, unless no sheet moves.
import { isStyleSheet } from '../files/paths';
import { loadEachOnce } from '../graph/closure';
import { isInCycle } from '../graph/components';
import { declaresEffect } from '../graph/declared';
import { apparentRequestsOf } from '../graph/may-cycle';
import type { Edge, Module } from '../graph/module';

/** An installed package is looked into only if its `sideEffects` field says that it has sheets. */
const mayHaveSheets = (module: Module): boolean => module.isOwn || !!module.package?.declaresStyleSheets;

/** The modules that load no sheet which a bundler may drop. */
const withoutSheets = new WeakSet<Module>();

/** The first sheet behind a barrel that a bundler may drop with the module that imports it. */
export function findDroppableSheet(barrel: Module): Module | undefined {
  // Vite's dev server drops nothing, and each asset has a line there.
  if (!barrel.project.keepsStyleOrder || barrel.project.policy.appliesAssets) return undefined;
  const reached = new Set([barrel]);
  for (const module of reached) {
    if (withoutSheets.has(module) || !mayHaveSheets(module)) continue;
    // Most such packages import no sheet at all, and their text shows that sooner than the parser would.
    const edges = module.isOwn ? module.edges : apparentRequestsOf(module).map((one) => module.edgeTo(one, 'import'));
    for (const { request, target } of edges) {
      if (!isStyleSheet(request.source)) reached.add(target);
      else if (declaresEffect(module) === false) return target;
    }
  }
  for (const module of reached) withoutSheets.add(module);
  return undefined;
}

/** The first sheet that would lose its place if `loads` were written for `start`, after the imports in `earlier`. */
export function findMovedSheet(start: Edge, loads: Edge[], earlier: () => Edge[]): Module | undefined {
  const first = findDroppableSheet(start.target);
  if (!first) return undefined;
  // In a cycle it depends on the way in which modules are still loading, and so on what an import loads.
  if (start.target.isOwn && isInCycle(start)) return first;
  const loaded = new Set([start.from]);
  Array.from(sheetsOf(earlier(), loaded));
  const after = sheetsOf(loads, new Set(loaded));
  for (const sheet of sheetsOf([start], loaded)) if (after.next().value !== sheet) return sheet;
  return undefined;
}

function* sheetsOf(first: Edge[], seen: Set<Module>): Generator<Module, undefined> {
  const edgesBehind = ({ target }: Edge): Edge[] => (mayHaveSheets(target) ? target.edges : []);
  for (const { request, target } of loadEachOnce(first, edgesBehind, seen))
    if (isStyleSheet(request.source)) yield target;
}
