// Only Jest's search knows which files changed, and only the sequencer sees the test files after `--shard` and before
// `--listTests`. Neither can be set in one of several projects, so the wrapper wraps a public method of each.
import { cached } from '../../core/cache/process';
import { path } from '../../core/files/builtins';
import { afterSearch } from '../after-search';
import { relatedRunOf, type RelatedRun, type Test } from './jest-run';

/** Gives the test files that are to run. */
type Narrow = (tests: Test[], run: RelatedRun) => Test[];

interface Sequencer {
  sort(tests: Test[], ...rest: unknown[]): unknown;
}

/** The test files that a search has found as related. Each search makes new objects, so none outlasts its run. */
const found = (): WeakMap<Test, RelatedRun> => cached('related tests', '', () => new WeakMap());

const narrowAndTell: Narrow = (tests, run) => (require('./narrow') as typeof import('./narrow')).narrow(tests, run);

/** Has the Jest in this process leave out the related test files that a change does not reach. The first call counts. */
export function narrowRelatedRuns(narrow = narrowAndTell): void {
  afterSearch('wrapped search', async ({ tests, config, changedFiles, core }) => {
    const run = relatedRunOf(config, changedFiles);
    if (!run || !config.testSequencer) return;
    for (const test of tests) found().set(test, run);
    const sequencer = await loadSequencer(config.testSequencer, core);
    if (sequencer.sort)
      cached('wrapped sequencer', config.testSequencer, () => wrapSort(sequencer as Sequencer, narrow));
  });
}

/** The prototype of the sequencer's class. It is loaded as Jest loads it, so it is the one that Jest uses. */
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
    // They are narrowed only once, though a subclass's `sort` may call `super.sort(tests)`, or sort them again.
    for (const test of tests) found().delete(test);
    return original.call(this, run ? narrow(tests, run) : tests, ...rest);
  };
}
