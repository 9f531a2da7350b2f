import { helpFor, parseArguments } from './arguments';
import { EXIT, Failure, type Command, type ExitCode } from './command';
import { print, printAside, printJson } from './terminal';

/** Each command is loaded when it is asked for. */
const COMMANDS: Record<string, { summary: string; load(): Command }> = {
  init: {
    summary: 'set barrel-boost up in Jest, Metro, Expo or Babel',
    load: () => (require('./init/init') as typeof import('./init/init')).init,
  },
  explain: {
    summary: 'say where each import of a file goes, or why it stays',
    load: () => (require('./explain/explain') as typeof import('./explain/explain')).explain,
  },
  audit: {
    summary: 'rank barrels by what they cost, and list the imports through them',
    load: () => (require('./audit/audit') as typeof import('./audit/audit')).audit,
  },
  fix: {
    summary: 'rewrite imports through barrels in the source',
    load: () => (require('./fix/fix') as typeof import('./fix/fix')).fix,
  },
  verify: {
    summary: 'run Jest without and with the rewrite, and trace any difference',
    load: () => (require('./verify/verify') as typeof import('./verify/verify')).verify,
  },
  generate: {
    summary: 'write barrels, check them, or keep them current',
    load: () => (require('./generate/generate') as typeof import('./generate/generate')).generate,
  },
};

const HELP = [
  'Usage: barrel-boost COMMAND [OPTIONS]',
  '',
  'Commands:',
  ...Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(8)}  ${summary}`),
  '',
  'Examples:',
  '  barrel-boost init',
  '  barrel-boost audit src',
  '  barrel-boost explain src/App.tsx',
  '  barrel-boost fix src --write',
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
  const printed = (lines: string[]): ExitCode => (print(lines), EXIT.clean);
  if (name === '--version') return printed([(require('../../package.json') as { version: string }).version]);
  if (name === 'help' && args[0]) return dispatch(args[0], ['--help']);
  if (name === '--help' || name === '-h' || name === 'help') return printed(HELP);
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name]?.load() : undefined;
  if (!command) throw new Failure(`there is no command "${name}". Use one of ${Object.keys(COMMANDS).join(', ')}.`);
  const invocation = parseArguments(name, command, args);
  return invocation.has('help') ? printed(helpFor(command)) : command.run(invocation);
}

function describeError(error: NodeJS.ErrnoException): string {
  if (error instanceof Failure || error.syscall) return error.message;
  return `this is a fault in barrel-boost. Please report it with these lines:\n${error.stack}`;
}
