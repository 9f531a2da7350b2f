import { debug } from '../../core/messages/debug';
import { printable, showFrom } from '../../core/messages/describe';
import { noticeFault } from '../../core/messages/notice';
import { describeReason, describeSelection } from '../../selection/describe';
import type { ReasonToRun } from '../../selection/reason';
import { cacheDirectoryOf } from '../project';
import { byProject, isWitness, selections, selectingEquipment, type ProjectSelection } from './selections';
import type { RelatedRun, Test } from './jest-run';

/** Leaves out the test files that the change does not reach, and says so in one line. It never throws. */
export function narrow(tests: Test[], run: RelatedRun): Test[] {
  for (const group of byProject(tests).values()) {
    const selection = tryToChoose(group, run);
    for (const test of group) selections().set(test, selection);
  }
  const kept = tests.filter((test) => !selections().get(test) || reasonOf(test));
  if (!tests.some((test) => selections().get(test))) return kept;

  const show = showFrom(process.cwd());
  debug(() =>
    kept.map(
      (test) => `${show(test.path)}${isWitness(test) ? ', a witness,' : ''} ${describeReason(reasonOf(test), show)}`,
    ),
  );
  const remedy = kept.length < tests.length ? ' To run them all, set BARREL_BOOST=off.' : '';
  // On a terminal, Jest has left "Determining test suites to run..." on this line.
  const start = process.stderr.isTTY ? '\r\x1b[K' : '';
  const line = `barrel-boost: ${describeSelection(kept.map(reasonOf), tests.length)}.${remedy}`;
  process.stderr.write(`${start}${printable(line)}\n`);
  return kept;
}

/** Undefined for a test file that is left out, or whose project is not narrowed. */
export const reasonOf = (test: Test): ReasonToRun | undefined => selections().get(test)?.selected.get(test.path);

/** Undefined where Jest's own choice stands: selection is off for the project, its files are not tests, or we have failed. */
function tryToChoose(tests: Test[], run: RelatedRun): ProjectSelection | undefined {
  const { context } = tests[0] as Test;
  const equipment = selectingEquipment(context);
  try {
    return equipment && (require('./choose') as typeof import('./choose')).choose(tests, equipment, run);
  } catch (error) {
    debug(() => [String((error as Error).stack)]);
    noticeFault('all related test files run', error, cacheDirectoryOf(context.config));
    return undefined;
  }
}
