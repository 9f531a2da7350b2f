// A program: ask-jest.js [JEST'S ARGUMENTS]. It has Jest list the related tests, and gives an Answer.
import { answer } from '../../jest/config/ask-program';
import { wrappedRoot } from '../../jest/config/equip';
import { narrowRelatedRuns } from '../../jest/selection/hook';
import { narrow, reasonOf } from '../../jest/selection/narrow';
import { isWitness } from '../../jest/selection/selections';
import { requireFromJest } from '../../jest/resolve/jest-packages';
import type { ReasonToRun } from '../../selection/reason';

export interface Answer {
  /** The test files that Jest takes as related. */
  related: string[];
  tests: { file: string; reason?: ReasonToRun; isWitness: boolean }[];
}

const root = process.cwd();
const { run } = requireFromJest('jest-cli', root) as { run(args: string[]): Promise<void> };
requireFromJest('@jest/core', root);

narrowRelatedRuns((tests, relatedRun) => {
  // A project that does not use the wrapper is judged with the default options.
  wrappedRoot().given ??= { choices: {} };
  const kept = narrow(tests, relatedRun);
  return answer({
    related: tests.map(({ path }) => path),
    tests: kept.map((test) => ({ file: test.path, reason: reasonOf(test), isWitness: isWitness(test) })),
  } satisfies Answer);
});
void run(process.argv.slice(2));
