import { isData } from '../files/paths';
import { conductOf } from './conduct';
import { apparentInnerTargetsOf } from './may-cycle';
import type { Module } from './module';
import { readsOf } from './reads';

const ADDS_HOOKS = /\b(?:(?:after|before)(?:Each|All)|expect\.extend|addSnapshotSerializer|jest\.(?:doM|m)ock)\s*\(/;
/**
 * How many of a package's files are searched for test hooks, nearest its entry first. Missing one hides nothing: Jest
 * throws where a hook is added inside a test.
 */
const MAX_SEARCHED = 400;

/**
 * Why a module without an effect must still load at its turn, as the end of a sentence about it. Either the user has
 * said so, or its values would differ if it loaded after a test had begun:
 *
 *     export const startedAt = Date.now();
 *     import { locale } from './settings';  export const format = formats[locale];     a test may call `setLocale`
 */
export function timingOf(module: Module): string | undefined {
  if (module.kind !== 'file') return undefined;
  const { format, hasNoBoost } = module.facts;
  if (hasNoBoost) return 'has a no-boost directive';
  if (module.isInstalled) return undefined;
  if (format === 'opaque') return isData(module.path) ? undefined : 'is in a language that barrel-boost cannot parse';
  const { timing } = conductOf(module);
  if (timing) return `reads ${timing.reads} on line ${timing.line}`;
  // Jest replaces a package by its file in `__mocks__` with no call of `jest.mock`. A test may then expect a call such
  // as `export const client = createClient()` to have been counted on that mock.
  const mocked = readsOf(module).find(({ origin }) => origin.kind === 'external' && origin.path.includes('__mocks__'));
  if (mocked) return 'uses a manual mock as it loads';
  const changing = readsOf(module).find(({ origin, name = '' }) => {
    if (!origin.isOwn || origin === module) return false;
    return origin.facts.mutable?.includes(name) || origin.facts.stateful?.includes(name);
  });
  return changing && `reads ${JSON.stringify(changing.name)}, which changes, as it loads`;
}

/** Whether a package may call `afterEach` or the like as it loads, which Jest forbids inside a test. */
export function addsTestHooks(entry: Module): boolean {
  const { store, files } = entry.project;
  const mentions = ({ path }: Module): boolean => store.search(path, 'hooks', files, (text) => ADDS_HOOKS.test(text));
  const reached = new Set([entry]);
  for (const module of reached) {
    if (mentions(module)) return true;
    // The requests are taken from the text, since parsing a package would take longer than loading it.
    if (reached.size < MAX_SEARCHED) for (const target of apparentInnerTargetsOf(module)) reached.add(target);
  }
  return false;
}
