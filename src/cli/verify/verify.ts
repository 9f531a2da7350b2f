import { configArguments } from '../../config/jest/arguments';
import { Snapshot } from '../../files/snapshot';
import { figuresOf } from '../../hosts/jest/reporter/summary';
import { count, showFrom } from '../../messages/describe';
import { EXIT, Failure, type Command } from '../command';
import { Configuration } from '../project/configuration';
import { readJestProjects } from '../project/jest-setup';
import { stringLiteral } from '../project/source-text';
import { locate } from '../project/sources';
import { print, printJson, withProgress, type Progress } from '../terminal';
import { compare, type TestDifference } from './compare';
import { Diagnosis, type Cause } from './diagnose';
import { installArguments } from './install';
import { JestRunner, type Run } from './jest-runner';

interface RunSummary {
  tests: number;
  failed: number;
  seconds: number;
}

/** The JSON that the command prints. */
interface Verdict {
  installed: boolean;
  without: RunSummary;
  with: RunSummary & { importsRewritten?: number; loadsAvoided?: number };
  differences: { file: string; tests: TestDifference[]; cause: Cause }[];
}

const UNSUPPORTED =
  /^(-u|--(watch(-?all)?|update-?snapshot|json|output-?file|list-?tests|show-?config))(=(?!false)|$)/i;
const TESTS_LISTED = 5;

export const verify: Command = {
  usage: 'verify [OPTIONS] [-- JEST ARGUMENTS]',
  description:
    'Runs Jest without and with the rewrite, and compares each test and the time. For a test that differs\n' +
    'it finds the skipped module or the import that is responsible, and prints the cure.\n' +
    'The project need not use barrel-boost yet.',
  flags: {},
  passesOn: true,
  examples: ['verify', 'verify -- src/cart --maxWorkers=2', 'verify -- --config jest.unit.js'],

  async run(invocation) {
    const { operands, passed } = invocation;
    if (operands.length > 0)
      throw new Failure(`put Jest's arguments after "--": barrel-boost verify -- ${operands.join(' ')}`);
    const unsupported = passed.find((argument) => UNSUPPORTED.test(argument));
    if (unsupported) throw new Failure(`verify cannot compare runs of Jest with ${unsupported}. Leave it out.`);
    const verdict = await withProgress((progress) => reachVerdict(passed, progress));
    if (invocation.has('json')) printJson('verify', verdict);
    else print(describe(verdict));
    return verdict.differences.length > 0 ? EXIT.findings : EXIT.clean;
  },
};

async function reachVerdict(args: string[], progress: Progress): Promise<Verdict> {
  const show = showFrom(locate('.'));
  const configuration = new Configuration(new Snapshot(), configArguments(args));
  const runner = new JestRunner(args, progress);
  try {
    const plain = await runner.runSuite({ isOff: true }, 'Running Jest without the rewrite');
    if (plain.files.size === 0)
      throw new Failure('Jest found no tests. Check its arguments, and the folder that you are in.');
    const setups = await configuration.group([...plain.files.keys()]);
    const installed = [...setups.keys()].some(({ choices }) => choices);
    if (!installed) runner.install = installArguments(readJestProjects(process.cwd(), configArguments(args)));
    const boosted = await runner.runSuite({}, 'Running Jest with the rewrite');

    const diagnosis = new Diagnosis(runner, configuration, show);
    const differences: Verdict['differences'] = [];
    for (const file of [...new Set([...plain.files.keys(), ...boosted.files.keys()])].sort()) {
      const tests = compare(plain.files.get(file), boosted.files.get(file));
      if (tests.length > 0) differences.push({ file: show(file), tests, cause: await diagnosis.of(file) });
    }
    const figures = boosted.records.length > 0 ? figuresOf(boosted.records) : {};
    return { installed, without: summarize(plain), with: { ...summarize(boosted), ...figures }, differences };
  } finally {
    runner.close();
  }
}

/** A file that fails as a whole counts as one failed test. */
function summarize({ files, seconds }: Run): RunSummary {
  const results = [...files.values()].flatMap((tests) => [...tests.values()]);
  const failed = results.filter(({ status }) => status === 'failed').length;
  return { tests: results.length, failed, seconds: Math.round(seconds * 100) / 100 };
}

function describe({ installed, without, with: boosted, differences }: Verdict): string[] {
  const row = ({ tests, failed, seconds }: RunSummary): string =>
    `${count(tests, 'test')}, ${failed} failed, ${seconds.toFixed(1)} s`;
  const { importsRewritten: imports, loadsAvoided = 0 } = boosted;
  const figures =
    imports === undefined
      ? ''
      : `; ${count(imports, 'import')} rewritten, ${count(loadsAvoided, 'module load')} avoided`;
  const differing = differences.flatMap(({ tests }) => tests).length;
  return [
    ...(installed ? [] : ['The project does not use barrel-boost yet, so it was brought in for this comparison.']),
    `Without the rewrite: ${row(without)}`,
    `With the rewrite:    ${row(boosted)}${figures}`,
    '',
    ...differences.flatMap(({ file, tests, cause }) => [
      file,
      ...[...describeTests(tests), ...describeCause(cause)].map((line) => `  ${line}`),
      '',
    ]),
    differing === 0
      ? 'Every test has the same result.'
      : `${count(differing, 'result')} ${differing === 1 ? 'differs' : 'differ'}, in ${count(differences.length, 'test file')}.`,
  ];
}

function describeTests(tests: TestDifference[]): string[] {
  const lines = tests
    .slice(0, TESTS_LISTED)
    .flatMap((test) => [
      `${test.name === undefined ? 'the whole file' : JSON.stringify(test.name)}: ${test.without} without the rewrite, ${test.with} with it`,
      ...(test.message ? [`  ${test.message}`] : []),
    ]);
  return tests.length > TESTS_LISTED ? [...lines, `and ${tests.length - TESTS_LISTED} more`] : lines;
}

function describeCause(cause: Cause): string[] {
  const list = (items: string[]): string => `[${items.map((item) => stringLiteral(item, "'")).join(', ')}]`;
  switch (cause.kind) {
    case 'modules':
      return [
        ...cause.modules.map((file) => `cause: ${file} is skipped, and loading it has an effect`),
        `cure: add to the options of barrel-boost: sideEffects: ${list(cause.options.sideEffects)}`,
      ];
    case 'imports':
      return [
        ...cause.imports.map(
          ({ file, line, source }) =>
            `cause: the rewrite of ${JSON.stringify(source)} in ${file}${line ? `:${line}` : ''}`,
        ),
        'cure: put "// @barrel-boost no-boost-next" on the line above,',
        `or add to the options of barrel-boost: importIgnorePatterns: ${list(cause.options.importIgnorePatterns)}`,
      ];
    case 'unstable':
      return ['cause: not shown to be the rewrite. Run alone, the file does not differ each time, so it may be flaky.'];
    case 'unknown':
      return [
        'cause: no skipped module or import. It may be a mock of a barrel, or depend on what the output looks like.',
        'try: "// @barrel-boost no-boost" in the test file',
      ];
  }
}
