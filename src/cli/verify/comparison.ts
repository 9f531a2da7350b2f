import path from 'node:path';
import { figuresOf } from '../../jest/reporter/summary';
import { showFrom, type ShowPath } from '../../core/messages/describe';
import { Failure } from '../command';
import { locate } from '../project/sources';
import { compare } from './compare';
import { compareCoverage } from './coverage';
import {
  describeCause,
  describeOverview,
  describeSuspect,
  type Comparison,
  type Overview,
  type RunSummary,
  type SuspectFile,
} from './describe';
import { Diagnosis, lateErrorsOf, reasonsToDiscard, type FailureCause } from './diagnose';
import { WHOLE_FILE, type FileResults } from './results';
import type { TimedRun, TestRunner } from './test-runner';

const OUR_CODE = path.join(__dirname, '..', '..') + path.sep;

/** `tell` gets each finding as soon as it is known, as looking for a cause takes many runs. */
export async function compareRuns(
  runner: TestRunner,
  args: string[],
  isQuick: boolean,
  tell: (lines: string[]) => void,
): Promise<Comparison> {
  const { name: tool } = runner.host;
  const show = showFrom(locate('.'));
  const plain = await runner.watch(args, { isOff: true }, `Running ${tool} without barrel-boost`);
  if (plain.files.size === 0)
    throw new Failure(`${tool} found no tests. Check its arguments, and the folder that you are in.`);
  const { installed, hasSecondRun } = await runner.host.prepare([...plain.files.keys()]);
  const boosted = await runner.watch(args, {}, `Running ${tool} with barrel-boost`);
  const warmPlain = isQuick ? plain : await runner.time(args, { isOff: true }, `Timing ${tool} without barrel-boost`);
  const warmBoosted = isQuick ? boosted : await runner.time(args, {}, `Timing ${tool} with barrel-boost`);

  const figures = boosted.records.imports.length > 0 ? figuresOf(boosted.records) : undefined;
  const overview: Overview = {
    tool,
    installed,
    warm: !isQuick,
    without: summarize(plain, warmPlain),
    with: { ...summarize(boosted, warmBoosted), ...figures, importsRewritten: figures?.importsWaited },
    coverage: coverageOf(plain, boosted, warmPlain, show),
  };
  const suspects = new Map<string, SuspectFile>();
  for (const file of [...new Set([...plain.files.keys(), ...boosted.files.keys()])].sort()) {
    const tests = compare(plain.files.get(file), boosted.files.get(file));
    const doubts = hasSecondRun ? reasonsToDiscard(file, plain, boosted) : [];
    if (tests.length + doubts.length > 0) suspects.set(file, { file: show(file), tests, doubts });
  }
  tell(describeOverview(overview, [...suspects.values()]));

  const diagnosis = new Diagnosis(runner, show);
  const differences: Comparison['differences'] = [];
  const secondRuns: NonNullable<Comparison['secondRuns']> = [];
  for (const [testPath, suspect] of suspects) {
    const { file, tests, doubts } = suspect;
    tell(describeSuspect(suspect));
    const [before, after] = [plain.files.get(testPath), boosted.files.get(testPath)];
    const isFlaky = compare(before, warmPlain.files.get(testPath)).length > 0;
    const cause: FailureCause = isFlaky ? { kind: 'unstable' } : await diagnosis.of(testPath);
    const mayBeOurs = cause.kind !== 'unstable' && tests.length > 0;
    const fault = mayBeOurs ? findFault(before, after, lateErrorsOf(testPath, boosted)) : undefined;
    tell(describeCause(cause, fault));
    if (tests.length > 0) differences.push({ file, tests, cause, fault });
    if (doubts.length > 0 || tests.some((test) => test.with === 'failed')) secondRuns.push({ file, doubts, cause });
  }

  return {
    ...overview,
    differences,
    secondRuns: hasSecondRun ? secondRuns : undefined,
    cure: cureOf([...differences, ...secondRuns].map(({ cause }) => cause)),
    faults: [...runner.faults],
  };
}

/** A file that fails as a whole counts as one failed test. */
function summarize({ files }: TimedRun, { seconds }: TimedRun): RunSummary {
  const results = [...files.values()].flatMap((tests) => [...tests.values()]);
  const failed = results.filter(({ status }) => status === 'failed').length;
  return { tests: results.length, failed, seconds: Math.round(seconds * 100) / 100 };
}

/** A file whose coverage differs between two plain runs says nothing about us. */
function coverageOf(plain: TimedRun, boosted: TimedRun, plainAgain: TimedRun, show: ShowPath): Comparison['coverage'] {
  if (!plain.coverage || !boosted.coverage) return undefined;
  const unstable = new Set(
    compareCoverage(plain.coverage, plainAgain.coverage ?? plain.coverage).map(({ file }) => file),
  );
  const differences = compareCoverage(plain.coverage, boosted.coverage).filter(({ file }) => !unstable.has(file));
  return {
    files: Object.keys(plain.coverage).length,
    differences: differences.map((difference) => ({ ...difference, file: show(difference.file) })),
  };
}

/** The evidence that a difference is our fault: our own code threw, or a module threw only because it loaded late. */
function findFault(
  before: FileResults | undefined,
  after: FileResults | undefined,
  [lateError]: string[],
): string | undefined {
  const topFrameOf = (message = ''): string => /^\s+at .*/m.exec(message)?.[0] ?? '';
  const ours = [...(after?.values() ?? [])].find(({ message }) => topFrameOf(message).includes(OUR_CODE));
  if (ours) return `the error was thrown in our code, ${topFrameOf(ours.message).trim()}`;
  const loadsWithoutUs = before !== undefined && !before.has(WHOLE_FILE);
  return lateError && loadsWithoutUs ? `the file loads without us, but ${lateError}` : undefined;
}

function cureOf(causes: FailureCause[]): Comparison['cure'] {
  const distinct = (items: string[]): string[] | undefined => (items.length > 0 ? [...new Set(items)] : undefined);
  return {
    sideEffects: distinct(causes.flatMap((cause) => (cause.kind === 'modules' ? cause.options.sideEffects : []))),
    importIgnorePatterns: distinct(
      causes.flatMap((cause) => (cause.kind === 'imports' ? cause.options.importIgnorePatterns : [])),
    ),
  };
}
