import { conductOf } from './conduct';
import { isJudgedByCode } from './declared';
import { oncePerModule } from './module';
import { readsOf } from './reads';
import { timingOf } from './timing';

/**
 * Whether a module without a side effect may get other values if it loads after one, and not before:
 *
 *     export const hasFetch = 'fetch' in globalThis;
 *     import { config } from './config';  export const size = config.size;
 *
 * Calling another module's function counts too, since that may read as much.
 */
export const sensesEffects = oncePerModule((module): boolean => {
  if (!module.isOwn) return false;
  if (timingOf(module)) return true;
  if (!isJudgedByCode(module)) return false;
  // Bundlers put the value of NODE_ENV in its place, so no program counts on changing it.
  const readsGlobal = conductOf(module).globals.some((path) => path.join('.') !== 'process.env.NODE_ENV');
  return readsGlobal || readsOf(module).some(({ origin }) => origin.isOwn && origin !== module);
});
