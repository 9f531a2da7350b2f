import { accessedName } from '../../core/facts/facts';
import { isTypeScript } from '../../core/files/paths';
import { componentOf } from '../../core/graph/components';
import { hasOnlyPlainStars, namedExportsOf, starIndexOf } from '../../core/graph/export-map';
import { oncePerModule, type Module } from '../../core/graph/module';

/** How a compiler orders the names that a module defines itself: Babel sorts them, and tsc keeps to the source. */
type NameOrder = 'sorted' | 'as-tsc';

const known = {
  sorted: oncePerModule((module) => findNames(module, 'sorted')),
  'as-tsc': oncePerModule((module) => findNames(module, 'as-tsc')),
};

/** The keys that a module's exports will have, in order, or undefined where only running it tells. */
export const listNames = (module: Module, order: NameOrder): string[] | undefined => known[order](module);

function findNames(module: Module, order: NameOrder): string[] | undefined {
  const { reachedBy, unknown } = starIndexOf(module);
  const all = [module, ...reachedBy.keys()];
  if (unknown.length > 0 || !all.every(hasOnlyPlainStars)) return undefined;
  // If a.js has `export * from './b'` and b.js has `export * from './a'`, one gets only the names that are there by then.
  if (all.some((one) => one.facts.stars.some(({ from }) => one.edgeAt(from).target === module))) return undefined;
  if (module.isInstalled && reachedBy.size > 0 && componentOf(module).isCycle) return undefined;
  const names = new Set(ownNames(module, order));
  for (const behind of reachedBy.keys())
    for (const name of ownNames(behind, order)) if (name !== 'default') names.add(name);
  return [...names];
}

function ownNames(module: Module, order: NameOrder): string[] {
  const { facts } = module;
  const namedExports = namedExportsOf(module);
  const names = [...new Set([...(facts.order ?? []), ...namedExports.keys()])].filter(
    (name) => namedExports.has(name) && !isType(module, name),
  );
  return facts.format === 'module' && order === 'sorted' ? names.sort() : names;
}

/** Whether `export { Shape } from './types'` passes on a type. A type checker removes that line, so it gives no key. */
function isType(module: Module, name: string): boolean {
  const named = namedExportsOf(module).get(name);
  if (!named || named === 'local' || !isTypeScript(module.path) || module.isInstalled) return false;
  const { target } = module.edgeAt(named.from);
  const wanted = accessedName(named.access) ?? '';
  return !target.isInstalled && !namedExportsOf(target).has(wanted) && !!target.facts.types?.locals.includes(wanted);
}
