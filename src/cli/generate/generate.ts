import fs from 'node:fs';
import { count, showFrom, type ShowPath } from '../../core/messages/describe';
import { EXIT, Failure, type Command, type ExitCode, type CommandArguments } from '../command';
import { findRoot, locate } from '../project/sources';
import { print, printAside, printJson } from '../terminal';
import { Generator, type BarrelResult, type GenerateOptions } from './generator';
import { watchFolders } from './watch';

export const generate: Command = {
  usage: 'generate FOLDERS [OPTIONS]',
  description:
    'Writes a barrel for each folder, as a marked block of sorted exports. Code outside the block is never\n' +
    'changed. Tests, stories, .d.ts files and what Git ignores are left out.',
  flags: {
    named: { help: 'list each name: default exports too, and types marked' },
    stars: { help: 'write "export *" even where a block lists names now' },
    recursive: { help: 'give each sub-folder a barrel too' },
    name: { value: 'FILE', help: "the barrel's name (default: index.ts or index.js)" },
    'package-json': { help: 'add a package.json that points to the barrel' },
    exclude: { value: 'GLOB', help: 'leave out these files or folders; may be given again' },
    extensions: { help: 'write "./a.js" for "./a" (the default in a package of "type": "module")' },
    check: { help: 'write nothing; exit with 1 for missing, dead, duplicate or clashing exports' },
    watch: { help: 'keep the barrels current until stopped' },
  },
  examples: [
    'generate src/components',
    "generate src --recursive --named --exclude '*.internal.ts'",
    'generate src --recursive --check',
  ],

  async run(invocation) {
    const options = readOptions(invocation);
    const show = showFrom(locate('.'));
    if (invocation.has('watch')) return keepCurrent(options, show, invocation.has('json'));
    return runOnce(options, show, invocation.has('json'));
  },
};

function readOptions(invocation: CommandArguments): GenerateOptions {
  const { operands } = invocation;
  if (operands.length === 0) throw new Failure('generate needs a folder: barrel-boost generate src/components');
  const isCheck = invocation.oneOf('check', 'watch') === 'check';
  const style = invocation.oneOf('named', 'stars');
  const file = operands.find((operand) => !fs.statSync(locate(operand)).isDirectory());
  if (file) throw new Failure(`${file} is not a folder. Name the folder, and the barrel with --name.`);
  const barrelName = invocation.value('name') ?? 'index';
  if (/[\\/]|^\.|\.(?:c[jt]s|json|d\.m?ts)$/.test(barrelName)) {
    throw new Failure(`--name must be the name of an ES module without a folder, such as all.ts, not "${barrelName}".`);
  }
  return {
    root: findRoot(),
    folders: operands.map(locate),
    barrelName,
    excluded: invocation.values('exclude'),
    isNamed: style && style === 'named',
    isCheck,
    isRecursive: invocation.has('recursive'),
    writesManifest: invocation.has('package-json'),
    writesExtensions: invocation.has('extensions'),
  };
}

function runOnce(options: GenerateOptions, show: ShowPath, isJson: boolean): ExitCode {
  const { isCheck } = options;
  const generator = new Generator(options, show);
  const barrels = generator.run();
  const { warnings } = generator;
  if (!isJson) print(warnings);
  const problems = barrels.flatMap((barrel) => barrel.problems).length;
  const changed = barrels.filter(({ change }) => change !== 'none').length;
  if (isJson) printJson('generate', { written: !isCheck, barrels, warnings });
  else if (barrels.length === 0)
    print([`Nothing to export${options.isNamed ? '' : '. Default exports need --named'}.`]);
  else if (!isCheck)
    print([...describe(barrels, true), `${count(changed, 'file')} written, ${count(problems, 'problem')}.`]);
  else {
    const remedy = changed > 0 ? ' Run generate without --check to update the barrels.' : '';
    print([
      ...describe(barrels, false),
      `${count(barrels.length, 'file')} checked, ${count(problems, 'problem')}.${remedy}`,
    ]);
  }
  return problems > 0 ? EXIT.findings : EXIT.clean;
}

function keepCurrent(options: GenerateOptions, show: ShowPath, isJson: boolean): Promise<never> {
  printAside([`Watching ${options.folders.map(show).join(', ')}. Press Ctrl+C to stop.`]);
  let lastProblems: string | undefined;
  return watchFolders(() => {
    const generator = new Generator(options, show);
    try {
      const barrels = generator.run();
      const { warnings } = generator;
      const problems = [...warnings, ...describe(barrels, false)].join('\n');
      if (problems !== lastProblems || barrels.some(({ change }) => change !== 'none')) {
        if (isJson) printJson('generate', { written: true, barrels, warnings }, 0);
        else print([...warnings, ...describe(barrels, true)]);
      }
      lastProblems = problems;
    } catch (error) {
      // The next save may correct it.
      if (!(error instanceof Failure) && !(error as NodeJS.ErrnoException).syscall) throw error;
      const { message } = error as Error;
      if (message !== lastProblems) printAside(`barrel-boost: ${message}`.split('\n'));
      lastProblems = message;
    }
    return generator.watched;
  });
}

function describe(barrels: BarrelResult[], listsChanges: boolean): string[] {
  return barrels.flatMap(({ file, change, problems }) => [
    ...(listsChanges && change !== 'none' ? [`${change} ${file}`] : []),
    ...problems.map(({ kind, message }) => `${file}: ${kind}: ${message}`),
  ]);
}
