import { isStyleSheet } from '../files/paths';
import { closureOf } from './closure';
import { conductOf } from './conduct';
import type { Module } from './module';
import { readsOf } from './reads';

/** Files that import nothing, whatever a transformer makes of them. */
const DATA = /\.(json5?|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|wav|webm|txt|md|html|ya?ml|csv)$/i;

const ADDS_HOOKS = /\b(?:(?:after|before)(?:Each|All)|expect\.extend|addSnapshotSerializer|jest\.(?:doM|m)ock)\s*\(/;
/** How many of a package's files are searched for test hooks, nearest its entry first. */
const MAX_SEARCHED = 40;

/** Why a module without an effect may still not load late, as the end of a sentence about it. */
export function timingOf(module: Module): string | undefined {
  if (module.kind !== 'file') return undefined;
  const { format, hasNoBoost } = module.facts;
  if (hasNoBoost) return 'has a no-boost directive';
  if (module.isInstalled) return undefined;
  if (format === 'opaque') {
    return DATA.test(module.path) || isStyleSheet(module.path) ? undefined : 'is in a language that we cannot read';
  }
  if (module.project.countsForThreshold(module.path)) return 'counts towards a coverage threshold';
  const { timing } = conductOf(module);
  if (timing) return `reads ${timing.reads} on line ${timing.line}`;
  // A file in a `__mocks__` folder stands for a package with no call of `jest.mock`, and tests count the calls on it.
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
  let entered = 0;
  // Parsing a bundle only to learn that it requires nothing would take longer than loading it.
  const enters = (module: Module): boolean =>
    module.packageFolder === entry.packageFolder && entered++ < MAX_SEARCHED && files.entry(module.path).size < 5_000;
  const inside = closureOf(entry, enters).filter(({ packageFolder }) => packageFolder === entry.packageFolder);
  return inside.slice(-10 * MAX_SEARCHED).some(mentions);
}
