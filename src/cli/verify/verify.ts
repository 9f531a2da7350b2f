import { Snapshot } from '../../core/files/snapshot';
import { EXIT, Failure, type Command, type CommandArguments } from '../command';
import { findRunner } from '../project/runners';
import { findRoot } from '../project/sources';
import { print, printJson, Progress } from '../terminal';
import { describeConclusion } from './describe';
import type { Host } from './host';
import { JestHost } from './jest';
import { TestRunner } from './test-runner';
import { compareRuns } from './comparison';
import { VitestHost } from './vitest';

const UNSUPPORTED =
  /^(-u|--(watch(-?all)?|update(-?snapshot)?|json|output-?file[.\w]*|list-?tests|show-?config))(=(?!false)|$)/i;

export const verify: Command = {
  usage: 'verify [OPTIONS] [-- ARGUMENTS FOR JEST OR VITEST]',
  description:
    'Runs the tests without and with barrel-boost, twice each, and compares every result, the coverage and\n' +
    'the warm time. For a test that differs it finds the module or the import that is responsible, and\n' +
    'prints the cure. The project need not use barrel-boost yet.',
  flags: {
    quick: { help: 'run once each, and leave the warm times out' },
    jest: { help: 'run Jest, in a project that has both' },
    vitest: { help: 'run Vitest, in a project that has both' },
  },
  passesOn: true,
  examples: ['verify', 'verify -- --coverage', 'verify --quick -- src/cart', 'verify -- --config jest.unit.js'],

  async run(invocation) {
    const { operands, passed } = invocation;
    if (operands.length > 0)
      throw new Failure(`put Jest's or Vitest's arguments after "--": barrel-boost verify -- ${operands.join(' ')}`);
    const unsupported = passed.find((argument) => UNSUPPORTED.test(argument));
    const host = chooseHost(invocation);
    if (unsupported) throw new Failure(`verify cannot compare runs of ${host.name} with ${unsupported}. Leave it out.`);
    const progress = new Progress({ isLogged: true });
    const runner = new TestRunner(host, progress);
    const tell = (lines: string[]): void => {
      progress.clear();
      if (!invocation.has('json')) print(lines);
    };
    const comparison = await compareRuns(runner, passed, invocation.has('quick'), tell).finally(() => runner.close());
    if (invocation.has('json')) printJson('verify', comparison);
    else print(describeConclusion(comparison));
    return comparison.differences.length > 0 || comparison.coverage?.differences.length ? EXIT.findings : EXIT.clean;
  },
};

function chooseHost(invocation: CommandArguments): Host {
  const root = findRoot();
  const runner = invocation.oneOf('jest', 'vitest') ?? findRunner(root, root, new Snapshot())?.runner;
  return runner === 'vitest' ? new VitestHost(invocation.passed) : new JestHost(invocation.passed);
}
