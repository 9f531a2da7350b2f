import { addTo } from '../core/files/remember';
import { Failure, type Command, type Flag, type Invocation } from './command';

const SHARED_FLAGS: Record<string, Flag> = {
  json: { help: 'print the result as JSON' },
  help: { help: 'print this help' },
};

export function parseArguments(name: string, command: Command, args: string[]): Invocation {
  const flags = { ...command.flags, ...SHARED_FLAGS };
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const unread = args.slice(0, end);
  const operands: string[] = [];
  const given = new Map<string, string[]>();
  while (unread.length > 0) {
    const argument = unread.shift() as string;
    if (!argument.startsWith('-')) {
      operands.push(argument);
      continue;
    }
    const [, flag = '', inline] = /^--([^=]+)(?:=(.*))?$/s.exec(argument === '-h' ? '--help' : argument) ?? [];
    if (!Object.hasOwn(flags, flag)) {
      const accepted = Object.keys(flags).map((known) => `--${known}`);
      const hint = command.passesOn ? ` Put the test runner's own after "--".` : '';
      throw new Failure(`${name} has no option ${argument}. It takes ${accepted.join(', ')}.${hint}`);
    }
    const label = flags[flag]?.value;
    if (!label && inline !== undefined) throw new Failure(`--${flag} takes no value.`);
    const value = label ? (inline ?? (unread[0]?.startsWith('--') ? undefined : unread.shift())) : 'on';
    if (!value) throw new Failure(`--${flag} needs a value: --${flag} ${label}`);
    addTo(given, flag, value);
  }
  const rest = args.slice(end + 1);
  return {
    operands: command.passesOn ? operands : [...operands, ...rest],
    passed: command.passesOn ? rest : [],
    has: (flag) => given.has(flag),
    value: (flag) => given.get(flag)?.at(-1),
    values: (flag) => given.get(flag) ?? [],
  };
}

export function helpFor({ usage, description, flags, examples }: Command): string[] {
  const rows = Object.entries({ ...flags, ...SHARED_FLAGS }).map(
    ([name, { value, help }]) => [`--${name}${value ? ` ${value}` : ''}`, help] as const,
  );
  const width = Math.max(...rows.map(([label]) => label.length));
  return [
    `Usage: barrel-boost ${usage}`,
    '',
    ...description.split('\n'),
    '',
    'Options:',
    ...rows.map(([label, help]) => `  ${label.padEnd(width)}  ${help}`),
    '',
    'Examples:',
    ...examples.map((example) => `  barrel-boost ${example}`),
  ];
}
