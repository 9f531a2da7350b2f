// What `verify` finds, as JSON and as text.
import { count } from '../../core/messages/describe';
import { stringLiteral } from '../project/source-text';
import { firstOf, indent } from '../terminal';
import type { TestDifference } from './compare';
import type { CoverageDifference } from './coverage';
import type { FailureCause } from './diagnose';
import type { Host } from './host';

export interface RunSummary {
  tests: number;
  failed: number;
  seconds: number;
}

interface Difference {
  file: string;
  tests: TestDifference[];
  cause: FailureCause;
  /** The evidence, where the fault is ours and not a hidden effect of the project's. */
  fault?: string;
}

/** The JSON that the command prints. */
export interface Comparison {
  tool: Host['name'];
  installed: boolean;
  /** Whether the times are those of a second run of each kind, with caches filled. */
  warm: boolean;
  without: RunSummary;
  /** `importsRewritten` is the released name of `importsWaited`. */
  with: RunSummary & { importsWaited?: number; importsRewritten?: number; loadsAvoided?: number };
  differences: Difference[];
  /** Absent where no coverage was collected. */
  coverage?: { files: number; differences: CoverageDifference[] };
  /**
   * The files whose first run the wrapper would discard. Absent where the project has no second runs. `doubts` is the
   * released name for the reasons other than a failing test.
   */
  secondRuns?: { file: string; doubts: string[]; cause: FailureCause }[];
  /** The options that cure all that has a cure. */
  cure: { sideEffects?: string[]; importIgnorePatterns?: string[] };
  /** Errors of our own that did not stop a run. */
  faults: string[];
}

/** All that the runs themselves show. */
export type Overview = Pick<Comparison, 'tool' | 'installed' | 'warm' | 'without' | 'with' | 'coverage'>;

/** A test file whose results differ, or whose first run the wrapper would discard for the reasons in `doubts`. */
export interface SuspectFile {
  file: string;
  tests: TestDifference[];
  doubts: string[];
}

const LISTED = 5;
/** One run of each kind cannot tell a smaller change from chance. */
const NOISE = 0.05;

const list = (items: string[]): string => `[${items.map((item) => stringLiteral(item, "'")).join(', ')}]`;

export const describeSuspect = ({ file, tests, doubts }: SuspectFile): string[] => [
  file,
  ...indent(tests.length > 0 ? firstOf(tests, LISTED, describeTest) : doubts),
];

export function describeCause(cause: FailureCause, fault?: string): string[] {
  const ours = fault ? [`This is a fault of barrel-boost, not of your project: ${fault}. Please report it.`] : [];
  return [...indent([...ours, ...causeAndCure(cause)]), ''];
}

/** What follows when all causes are known. */
export const describeConclusion = (comparison: Comparison): string[] => [
  ...describeSecondRuns(comparison),
  ...describeCure(comparison),
  ...comparison.faults.map((fault) => `A fault of barrel-boost, not of your project: ${fault}. Please report it.`),
];

export function describeOverview(overview: Overview, suspects: SuspectFile[]): string[] {
  const { installed, without, with: boosted } = overview;
  const row = ({ tests, failed, seconds }: RunSummary): string =>
    `${count(tests, 'test')}, ${failed} failed, ${seconds.toFixed(1)} s`;
  const { importsWaited, loadsAvoided = 0 } = boosted;
  const figures =
    importsWaited === undefined
      ? ''
      : `; ${count(importsWaited, 'import')} loaded lazily, ${count(loadsAvoided, 'module load')} avoided`;
  const files = firstOf(suspects, LISTED, ({ file }) => file).join(', ');
  return [
    ...(installed ? [] : ['The project does not use barrel-boost yet, so it was brought in for this comparison.']),
    `Without barrel-boost: ${row(without)}`,
    `With barrel-boost:    ${row(boosted)}${figures}`,
    '',
    describeTime(overview),
    describeResults(suspects.filter(({ tests }) => tests.length > 0)),
    ...describeCoverage(overview),
    ...(suspects.length > 0 ? ['', `Looking for the cause in ${files}. Each is run alone, several times.`, ''] : []),
  ];
}

function describeTime({ without, with: boosted, warm }: Overview): string {
  if (!warm) return 'These times include filling caches. Leave out --quick to compare them.';
  const ratio = boosted.seconds / without.seconds;
  const judgement = ratio < 1 - NOISE ? 'faster' : ratio > 1 + NOISE ? 'slower' : 'no faster';
  return `With warm caches it is ${judgement}: ${ratio.toFixed(2)} times as long, in one run of each.`;
}

function describeResults(differences: SuspectFile[]): string {
  const differing = differences.flatMap(({ tests }) => tests).length;
  if (differing === 0) return 'Every test has the same result.';
  const verb = differing === 1 ? 'differs' : 'differ';
  return `${count(differing, 'result')} ${verb}, in ${count(differences.length, 'test file')}.`;
}

function describeCoverage({ coverage }: Overview): string[] {
  if (!coverage) return ['Coverage was not compared. For that: npx barrel-boost verify -- --coverage'];
  const { files, differences } = coverage;
  if (differences.length === 0) return [`Coverage is the same in ${count(files, 'file')}.`];
  const part = (verb: string, lines: number[]): string[] =>
    lines.length > 0 ? [`${verb} line ${firstOf(lines, LISTED, String).join(', ')}`] : [];
  const rows = firstOf(differences, LISTED, ({ file, lost, gained }) => [
    `${file}: ${[...part('lost', lost), ...part('gained', gained)].join('; ')}`,
  ]);
  return [`Coverage differs in ${differences.length} of ${count(files, 'file')}:`, ...indent(rows)];
}

function describeSecondRuns({ secondRuns, differences }: Comparison): string[] {
  if (!secondRuns) return [];
  const files = secondRuns.map(({ file }) => file);
  const uncaught = differences.filter(({ file, cause }) => !files.includes(file) && cause.kind !== 'unstable');
  return [
    files.length === 0
      ? 'No file would need a retry without the plugin.'
      : `${count(files.length, 'file')} would need a retry without the plugin, and then end as in plain Jest: ${files.join(', ')}`,
    ...uncaught.map(({ file }) => `No test of ${file} fails, so no retry would correct it.`),
  ];
}

function describeCure({ cure }: Comparison): string[] {
  const options = Object.entries(cure).flatMap(([name, items]) => (items ? [`${name}: ${list(items)}`] : []));
  return options.length > 0 ? [`The smallest cure found, as options of barrel-boost: { ${options.join(', ')} }`] : [];
}

function describeTest(test: TestDifference): string[] {
  const name = test.name === undefined ? 'the whole file' : JSON.stringify(test.name);
  return [
    `${name}: ${test.without} without barrel-boost, ${test.with} with it`,
    ...indent(test.message ? [test.message] : []),
  ];
}

function causeAndCure(cause: FailureCause): string[] {
  switch (cause.kind) {
    case 'modules':
      return [
        ...cause.modules.map((file) => `cause: ${file} is skipped, and loading it has a side effect`),
        `cure: add to the options of barrel-boost: sideEffects: ${list(cause.options.sideEffects)}`,
      ];
    case 'imports':
      return [
        ...cause.imports.map(
          ({ file, line, source }) =>
            `cause: ${JSON.stringify(source)} in ${file}${line ? `:${line}` : ''} must load as written`,
        ),
        'cure: put "// @barrel-boost no-boost-next" on the line above,',
        `or add to the options of barrel-boost: importIgnorePatterns: ${list(cause.options.importIgnorePatterns)}`,
        'No skipped module is to blame. Unless the test looks at what has loaded, the fault is ours: please report it.',
      ];
    case 'unstable':
      return ['cause: not shown to be barrel-boost. The file does not differ each time, so it may be flaky.'];
    case 'unknown':
      return [
        'cause: no skipped module or import, so this is a fault of barrel-boost, not of your project. Please report it.',
        'try: "// @barrel-boost no-boost" in the test file',
      ];
  }
}
