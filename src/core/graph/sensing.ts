import { isInstalled } from '../files/paths';
import { conductOf } from './conduct';
import { isJudgedByCode } from './declared';
import type { Module } from './module';
import { readsOf } from './reads';
import { timingOf } from './timing';

/**
 * Whether a module without a side effect may get other values if it loads after one, and not before:
 *
 *     export const hasFetch = 'fetch' in globalThis;
 *     import { config } from './config';  export const size = config.size;
 *
 * Calling another module's function counts too, since that may read as much. `changed` has the paths of the modules whose
 * objects the side effects are seen to change. Without it they may change any.
 */
export function sensesEffects(module: Module, changed?: Set<string>): boolean {
  if (!module.isOwn) return false;
  if (timingOf(module)) return true;
  if (!isJudgedByCode(module)) return false;
  const { globals, consulted } = conductOf(module);
  // Bundlers put the value of NODE_ENV in its place, so no program counts on changing it.
  if (globals.some((path) => path.join('.') !== 'process.env.NODE_ENV')) return true;
  const origins = readsOf(module).flatMap(({ origin }) => (origin.isOwn && origin !== module ? origin.path : []));
  const followed = consulted.filter((path) => !isInstalled(path));
  return changed ? [...origins, ...followed].some((path) => changed.has(path)) : origins.length > 0;
}
