import { equip, wrappedRoot } from './config/equip';
import { afterSearch } from './after-search';
import { loadedEntriesOf, tryResolveFromJest } from './resolve/jest-packages';

/**
 * Equips each project as Jest finds its test files. The wrapper usually reaches a project through `runner`, but the
 * members of `projects` do not inherit that setting, and the flag `--runner` replaces it.
 */
export function equipFoundProjects(): void {
  // A script may load the configuration before it loads Jest.
  const core = loadedEntriesOf('@jest/core')[0] ?? tryResolveFromJest('@jest/core', process.cwd());
  if (core) require(core);
  afterSearch('equipping search', ({ tests }) => {
    for (const { context } of tests) context.config = equip(context.config, wrappedRoot().given);
  });
}
