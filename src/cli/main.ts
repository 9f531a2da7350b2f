import { helpFor, parseArguments } from './arguments';
import { EXIT, Failure, type Command, type ExitCode } from './command';
import { print, printAside, printJson } from './terminal';

const SUMMARIES: Record<string, string> = {
  init: 'set barrel-boost up in Jest, Vitest, Metro, Expo or Babel',
  explain: 'say whether each import of a file is rewritten or loaded lazily, and why not',
  audit: 'rank barrels by what they cost, and list the imports through them',
  fix: 'rewrite imports through barrels in the source',
  verify: 'run the tests without and with barrel-boost, and trace any difference',
  generate: 'write barrels, check them, or keep them current',
  related: 'list the test files that a change reaches, and by which names',
};

/** Each command is in a folder and a file of its name, and is loaded when it is asked for. */
const load = (name: string): Command | undefined =>
  Object.hasOwn(SUMMARIES, name) ? (require(`./${name}/${name}`) as Record<string, Command>)[name] : undefined;

const HELP = [
  'Usage: barrel-boost COMMAND [OPTIONS]',
  '',
  'Commands:',
  ...Object.entries(SUMMARIES).map(([name, summary]) => `  ${name.padEnd(8)}  ${summary}`),
  '',
  'Examples:',
  '  barrel-boost init',
  '  barrel-boost audit src',
  '  barrel-boost explain src/App.tsx',
  '  barrel-boost fix src --write',
  '  barrel-boost related --since main',
  '',
  '"barrel-boost COMMAND --help" lists the options of a command, and --version prints the version.',
  'The exit code is 0 when all is well, 1 for findings and 2 for a failure.',
];

export async function main([name, ...args]: string[]): Promise<ExitCode> {
  if (name === undefined) {
    printAside(HELP);
    return EXIT.failure;
  }
  try {
    return await dispatch(name, args);
  } catch (error) {
    const message = describeError(error as NodeJS.ErrnoException);
    if (args.includes('--json')) printJson(name, { error: message });
    printAside(`barrel-boost: ${message}`.split('\n'));
    return EXIT.failure;
  }
}

async function dispatch(name: string, args: string[]): Promise<ExitCode> {
  const printed = (lines: string[]): ExitCode => {
    print(lines);
    return EXIT.clean;
  };
  if (name === '--version') return printed([(require('../../package.json') as { version: string }).version]);
  if (name === 'help' && args[0]) return dispatch(args[0], ['--help']);
  if (name === '--help' || name === '-h' || name === 'help') return printed(HELP);
  const command = load(name);
  if (!command) throw new Failure(`there is no command "${name}". Use one of ${Object.keys(SUMMARIES).join(', ')}.`);
  const invocation = parseArguments(name, command, args);
  return invocation.has('help') ? printed(helpFor(command)) : command.run(invocation);
}

function describeError(error: NodeJS.ErrnoException): string {
  if (error instanceof Failure || error.syscall) return error.message;
  return `this is a fault in barrel-boost. Please report it with these lines:\n${error.stack}`;
}
