import { cached } from '../../cache/process';
import { equip, wrappedRoot } from '../../config/jest/equip';
import type { ProjectConfig } from '../../config/jest/jest-api';
import { loadedEntriesOf } from '../../resolve/jest-packages';

interface Search {
  getTestPaths(...args: unknown[]): Promise<{ tests: { context: { config: ProjectConfig } }[] }>;
}

/**
 * `--runner` and `--testSequencer` replace the settings through which the wrapper meets each project. Jest's search for
 * test files meets them too, and no flag replaces that.
 */
export function equipFoundProjects(): void {
  for (const core of loadedEntriesOf('@jest/core')) {
    const { SearchSource } = require(core) as { SearchSource?: { prototype: Search } };
    if (SearchSource) cached('equipping search', core, () => equipResults(SearchSource.prototype));
  }
}

function equipResults(prototype: Search): void {
  const { getTestPaths } = prototype;
  prototype.getTestPaths = async function (...args) {
    const found = await getTestPaths.apply(this, args);
    for (const { context } of found.tests) context.config = equip(context.config, wrappedRoot().given);
    return found;
  };
}
