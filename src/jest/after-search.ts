import { cached } from '../core/cache/process';
import { loadedEntriesOf } from './resolve/jest-packages';
import type { RunConfig, Test } from './selection/jest-run';

/** One search for the test files of one project. */
export interface TestSearch {
  tests: Test[];
  config: RunConfig;
  /** What Git or Mercurial told Jest, in a run with `--onlyChanged` or the like. */
  changedFiles?: Set<string>;
  /** The entry of the copy of `@jest/core` that searched. */
  core: string;
}

interface SearchSource {
  getTestPaths(config: RunConfig, ...rest: unknown[]): Promise<{ tests: Test[] }>;
}

type Listener = (search: TestSearch) => void | Promise<void>;

/** Has the Jest in this process call `listener` after each search for test files. The first listener of each name counts. */
export function afterSearch(name: string, listener: Listener): void {
  for (const core of loadedEntriesOf('@jest/core')) {
    const prototype = (require(core) as { SearchSource?: { prototype: Partial<SearchSource> } }).SearchSource
      ?.prototype;
    if (prototype?.getTestPaths) cached(name, core, () => wrap(prototype as SearchSource, core, listener));
  }
}

function wrap(prototype: SearchSource, core: string, listener: Listener): void {
  const original = prototype.getTestPaths;
  prototype.getTestPaths = async function (config, ...rest) {
    const result = await original.call(this, config, ...rest);
    // The changed files are in the second argument in Jest 29, and in the third in Jest 30.
    const changes = (rest as (Pick<TestSearch, 'changedFiles'> | undefined)[]).find((item) => item?.changedFiles);
    await listener({ tests: result.tests, config, changedFiles: changes?.changedFiles, core });
    return result;
  };
}
