import { dependsOn, manifestIn } from '../../files/packages';
import { Snapshot } from '../../files/snapshot';
import { EXIT, Failure, type Command, type Invocation } from '../command';
import { findCommands } from '../init/scripts';
import { findConfig } from '../init/tool';
import { findRoot } from '../project/sources';
import { print, printJson, withProgress } from '../terminal';
import { describeComparison } from './describe';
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
    const comparison = await withProgress(async (progress) => {
      const runner = new TestRunner(host, progress);
      try {
        return await compareRuns(runner, passed, invocation.has('quick'));
      } finally {
        runner.close();
      }
    });
    if (invocation.has('json')) printJson('verify', comparison);
    else print(describeComparison(comparison));
    return comparison.differences.length > 0 || comparison.coverage?.differences.length ? EXIT.findings : EXIT.clean;
  },
};

function chooseHost(invocation: Invocation): Host {
  const [wantsJest, wantsVitest] = [invocation.has('jest'), invocation.has('vitest')];
  if (wantsJest && wantsVitest) throw new Failure('give --jest or --vitest, not both.');
  const isVitest = wantsVitest || (!wantsJest && usesVitestAlone());
  return isVitest ? new VitestHost(invocation.passed) : new JestHost(invocation.passed);
}

function usesVitestAlone(): boolean {
  const [root, files] = [findRoot(), new Snapshot()];
  const manifest = manifestIn(root, files);
  const isConfigured = (tool: string): boolean =>
    !!findConfig(root, `${tool}.config`, files) || findCommands(root, tool, files).length > 0;
  if (isConfigured('jest') || manifest.jest) return false;
  return isConfigured('vitest') || (dependsOn(manifest, 'vitest') && !dependsOn(manifest, 'jest'));
}
