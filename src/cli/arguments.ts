import { parseArgs } from 'node:util';
import { addTo } from '../core/files/remember';
import { Failure, type Command, type Flag, type CommandArguments } from './command';

const SHARED_FLAGS: Record<string, Flag> = {
  json: { help: 'print the result as JSON' },
  help: { help: 'print this help' },
};

export function parseArguments(name: string, command: Command, args: string[]): CommandArguments {
  const flags = { ...command.flags, ...SHARED_FLAGS };
  const types = Object.entries(flags).map(([flag, { value }]) => [flag, { type: value ? 'string' : 'boolean' }]);
  const options = { ...Object.fromEntries(types), help: { type: 'boolean', short: 'h' } };
  // Strict parsing would throw errors of Node's own, which do not say what the command takes.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given = new Map<string, string[]>();
  for (const { name: flag, rawName, value, inlineValue, index } of tokens.filter((token) => token.kind === 'option')) {
    if (!Object.hasOwn(flags, flag)) {
      const accepted = Object.keys(flags).map((known) => `--${known}`);
      const hint = command.passesOn ? ` Put the test runner's own after "--".` : '';
      throw new Failure(`${name} has no option ${args[index]}. It takes ${accepted.join(', ')}.${hint}`);
    }
    const label = flags[flag]?.value;
    if (!label && inlineValue) throw new Failure(`${rawName} takes no value.`);
    if (label && (!value || (!inlineValue && value.startsWith('--'))))
      throw new Failure(`${rawName} needs a value: ${rawName} ${label}`);
    addTo(given, flag, value ?? '');
  }
  const passed = command.passesOn && args.includes('--') ? args.slice(args.indexOf('--') + 1) : [];
  return {
    operands: positionals.slice(0, positionals.length - passed.length),
    passed,
    oneOf(...exclusive) {
      const [first, second] = exclusive.filter((flag) => given.has(flag));
      if (second) throw new Failure(`give --${first} or --${second}, not both.`);
      return first;
    },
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
