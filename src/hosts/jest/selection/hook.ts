// Only Jest's search knows which files changed, and only the sequencer sees the test files after `--shard` and before
// `--listTests`. Neither can be set in one of several projects, so the wrapper wraps a public method of each.
import { cached } from '../../../cache/process';
import { path } from '../../../files/builtins';
import { loadedEntriesOf } from '../../../resolve/jest-packages';
import { relatedRunOf, type RelatedRun, type RunConfig, type Test } from './jest-run';

/** Gives the test files that are to run. */
export type Narrow = (tests: Test[], run: RelatedRun) => Test[];

interface Search {
  getTestPaths(config: RunConfig, ...rest: unknown[]): Promise<{ tests: Test[] }>;
}

interface Sequencer {
  sort(tests: Test[], ...rest: unknown[]): unknown;
}

/** The test files that a search has found as related. Each search makes new objects, so none outlasts its run. */
const found = (): WeakMap<Test, RelatedRun> => cached('related tests', '', () => new WeakMap());

const narrowAndTell: Narrow = (tests, run) => (require('./narrow') as typeof import('./narrow')).narrow(tests, run);

/** Has the Jest in this process leave out the related test files that a change does not reach. The first call counts. */
export function narrowRelatedRuns(narrow = narrowAndTell): void {
  for (const core of loadedEntriesOf('@jest/core')) {
    const { SearchSource } = require(core) as { SearchSource?: { prototype: Partial<Search> } };
    const search = SearchSource?.prototype;
    if (search?.getTestPaths) cached('wrapped search', core, () => wrapSearch(search as Search, core, narrow));
  }
}

function wrapSearch(prototype: Search, core: string, narrow: Narrow): void {
  const original = prototype.getTestPaths;
  prototype.getTestPaths = async function (config, ...rest) {
    const result = await original.call(this, config, ...rest);
    // The changed files are the second argument in Jest 29, and the third in Jest 30.
    const changes = (rest as ({ changedFiles?: Set<string> } | undefined)[]).find((item) => item?.changedFiles);
    const run = relatedRunOf(config, changes?.changedFiles);
    if (!run || !config.testSequencer) return result;
    for (const test of result.tests) found().set(test, run);
    const sequencer = await loadSequencer(config.testSequencer, core);
    if (sequencer.sort)
      cached('wrapped sequencer', config.testSequencer, () => wrapSort(sequencer as Sequencer, narrow));
    return result;
  };
}

/** Jest has loaded the same class already. */
async function loadSequencer(file: string, core: string): Promise<Partial<Sequencer>> {
  const { requireOrImportModule } = require(require.resolve('jest-util', { paths: [path.dirname(core)] })) as {
    requireOrImportModule(file: string): Promise<{ prototype?: Partial<Sequencer> }>;
  };
  return (await requireOrImportModule(file)).prototype ?? {};
}

function wrapSort(prototype: Sequencer, narrow: Narrow): void {
  const original = prototype.sort;
  prototype.sort = function (tests, ...rest) {
    const run = tests[0] && found().get(tests[0]);
    // A sequencer may sort the same test files again.
    for (const test of tests) found().delete(test);
    return original.call(this, run ? narrow(tests, run) : tests, ...rest);
  };
}
