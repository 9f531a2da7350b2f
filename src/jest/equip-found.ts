import { equip, wrappedRoot } from './config/equip';
import { afterSearch } from './after-search';

/**
 * Equips each project as Jest finds its test files. The wrapper usually reaches a project through `runner` or
 * `testSequencer`, but the flags `--runner` and `--testSequencer` replace those settings. No flag replaces the search.
 */
export function equipFoundProjects(): void {
  afterSearch('equipping search', ({ tests }) => {
    for (const { context } of tests) context.config = equip(context.config, wrappedRoot().given);
  });
}
