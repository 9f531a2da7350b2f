import fs from 'node:fs';
import path from 'node:path';
import { showFrom } from '../../core/messages/describe';
import { askProgram } from '../../jest/config/ask-program';
import { tryResolveFromJest } from '../../jest/resolve/jest-packages';
import { describeReason, describeSelection } from '../../selection/describe';
import { git } from '../../selection/git';
import { CONFIG_FLAGS, EXIT, Failure, type Command, type Flag, type CommandArguments } from '../command';
import { print, printAside, printJson } from '../terminal';
import type { Answer } from './ask-jest';

export const related: Command = {
  usage: 'related [FILES] [OPTIONS] [-- JEST ARGUMENTS]',
  description:
    "Lists Jest's test files that a change to FILES reaches, each with the chain of names that leads there.\n" +
    'Without FILES or --since, the change is all that is not committed. It runs no test.',
  flags: {
    since: { value: 'REF', help: 'take the files that differ from where this branch left REF' },
    paths: { help: 'print only the paths, one on each line' },
    witnesses: { help: 'list only the test files that must run with nothing skipped' },
    config: CONFIG_FLAGS.config as Flag,
  },
  examples: ['related src/cart/total.ts', 'related --since origin/main --json', 'related -- --selectProjects web'],
  passesOn: true,

  async run(invocation) {
    const answer = askJest(jestArgumentsOf(invocation));
    const show = showFrom(process.cwd());
    // Several projects may have one test file.
    const listed = answer.tests.filter(({ isWitness }) => isWitness || !invocation.has('witnesses'));
    const tests = [...new Map(listed.map(({ file, reason }) => [file, reason]))];
    tests.sort(([a], [b]) => (a < b ? -1 : 1));
    const relatedCount = new Set(answer.related).size;

    if (invocation.has('json')) {
      const items = tests.map(([file, reason]) => ({
        file: show(file),
        reason: reason?.kind ?? 'not-narrowed',
        message: describeReason(reason, show),
        chain: reason && 'chain' in reason ? reason.chain.map((step) => ({ ...step, file: show(step.file) })) : [],
      }));
      printJson('related', { relatedByJest: relatedCount, tests: items });
    } else if (invocation.has('paths')) {
      print(tests.map(([file]) => show(file)));
    } else {
      print(tests.flatMap(([file, reason]) => [show(file), `  ${describeReason(reason, show)}`]));
      const reasons = [...new Map(answer.tests.map(({ file, reason }) => [file, reason])).values()];
      printAside([reasons.length > 0 ? `${describeSelection(reasons, relatedCount)}.` : 'No test file is related.']);
    }
    return EXIT.clean;
  },
};

function jestArgumentsOf({ operands, passed, value }: CommandArguments): string[] {
  const [since, config] = [value('since'), value('config')];
  const settings = ['--listTests', ...(config ? [`--config=${config}`] : []), ...passed];
  if (operands.length > 0 && since) throw new Failure('related takes either files or --since, not both.');
  if (operands.length > 0) return [...operands.map(checkedPath), '--findRelatedTests', ...settings];
  const ref = since ?? 'HEAD';
  if (ref.startsWith('-') || !git('.', ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`])) {
    throw new Failure(`Git knows no commit "${ref}" in this folder. Fetch it, or name the changed files instead.`);
  }
  return [since ? `--changedSince=${since}` : '--onlyChanged', ...settings];
}

/** A file that is gone counts as changed, if Git has known it. */
function checkedPath(operand: string): string {
  const file = path.resolve(operand);
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new Failure(`${operand} is a folder. Name the changed files, or use --since.`);
  if (!stats && !git('.', ['--literal-pathspecs', 'log', '-1', '--format=%h', '--', file])?.length) {
    throw new Failure(`${operand} does not exist. Correct the path.`);
  }
  return file;
}

function askJest(args: string[]): Answer {
  if (!tryResolveFromJest('jest-cli', process.cwd()))
    throw new Failure(`cannot find Jest from ${process.cwd()}. Install it, or under Vitest use "vitest related".`);
  const program = [...process.execArgv, path.join(__dirname, 'ask-jest.js'), ...args];
  try {
    return askProgram<Answer>(program, { env: { NODE_ENV: 'test', ...process.env } }) ?? { related: [], tests: [] };
  } catch (error) {
    throw new Failure(`Jest could not list the related tests. It said:\n${(error as Error).message}`);
  }
}
