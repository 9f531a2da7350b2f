import { cached } from '../../core/cache/process';
import { fs } from '../../core/files/builtins';

// The flags that change what we read from the configuration, in lower case and without dashes.
const FLAGS_WITHOUT_VALUE = /^(automock|resetmodules)$/;
const FLAGS_WITH_VALUE =
  /^(c|config|rootdir|preset|env|testenvironment(options)?|modulenamemapper|resolver|runner|globals|haste|transform|cachedirectory)$/;
const FLAGS_WITH_LIST =
  /^((select)?projects|roots|module(paths|directories|fileextensions)|setupfiles(afterenv)?|transformignorepatterns)$/;

/** No value has more words than this. A command line may name thousands of test files. */
const MOST_WORDS = 50;

/** The arguments of the running Jest that bear on its configuration. */
export function jestArguments(): string[] {
  return cached('jest arguments', '', () => {
    const isWorker = /[\\/]jest-worker[\\/]/.test(process.argv[1] ?? '');
    return configArguments(isWorker ? mainProcessArguments() : process.argv.slice(2));
  });
}

/** The last value given for one of `flags`, as `--flag=value` or as `--flag value`. */
export function flagValue(args: string[], ...flags: string[]): string | undefined {
  const index = args.findLastIndex((argument) => flags.includes(argument.split('=')[0] as string));
  return index < 0 ? undefined : (/=(.*)/s.exec(args[index] as string)?.[1] ?? args[index + 1]);
}

/** Keeps the flags above with their values: of `--ci --config a.js cart.test.js`, that is `--config a.js`. */
export function configArguments(args: string[], except: string[] = []): string[] {
  const kept: string[] = [];
  let valuesLeft = 0;
  for (const argument of args) {
    if (argument.startsWith('-')) {
      const [name = '', inlineValue] = argument.toLowerCase().replaceAll('-', '').split('=');
      const count = except.includes(name) ? undefined : valueCountOf(name);
      if (count !== undefined) kept.push(argument);
      valuesLeft = inlineValue === undefined ? (count ?? 0) : 0;
    } else if (valuesLeft > 0) {
      kept.push(argument);
      valuesLeft--;
    }
  }
  return kept;
}

/** How many values a flag takes. Undefined for a flag that does not bear on the configuration. */
function valueCountOf(flag: string): number | undefined {
  if (FLAGS_WITHOUT_VALUE.test(flag)) return 0;
  if (FLAGS_WITH_VALUE.test(flag)) return 1;
  return FLAGS_WITH_LIST.test(flag) ? Infinity : undefined;
}

/**
 * Asks the system for the command line of Jest's main process, as Jest does not pass it on to workers. For a worker thread
 * that is this process, and for a forked worker its parent. Empty where the system does not tell.
 */
function mainProcessArguments(): string[] {
  const { isMainThread } = require('node:worker_threads') as typeof import('node:worker_threads');
  const pid = isMainThread ? process.ppid : process.pid;
  try {
    if (process.platform === 'linux')
      return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').filter(Boolean);
    const { execFileSync } = require('node:child_process') as typeof import('node:child_process');
    const ask = (program: string, ...args: string[]): string => execFileSync(program, args, { encoding: 'utf8' });
    if (process.platform !== 'win32') return splitUnquoted(ask('ps', '-ww', '-o', 'args=', '-p', String(pid)));
    const query = `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`;
    const words = ask('powershell', '-NoProfile', '-Command', query).match(/(?:"[^"]*"|[^\s"])+/g) ?? [];
    return words.map((argument) => argument.replaceAll('"', ''));
  } catch {
    return [];
  }
}

/**
 * `ps` joins the arguments with spaces, and quotes none: `--config /My Apps/jest.config.js cart.test.js`. Words are taken
 * as one argument where together they are a path that exists, or a JSON object.
 */
export function splitUnquoted(line: string): string[] {
  const isOne = (run: string[]): boolean => {
    const value = run.join(' ').replace(/^--[\w-]+=/, '');
    return /^\{.*\}$/s.test(value) || fs.existsSync(value);
  };
  return line
    .trim()
    .split(/ (?=--?[a-z])/i)
    .flatMap((flagWithValues) => {
      const [words, args] = [flagWithValues.split(' '), [] as string[]];
      while (words.length > 0) {
        const last = words.slice(0, MOST_WORDS).findLastIndex((_, i) => i === 0 || isOne(words.slice(0, i + 1)));
        args.push(words.splice(0, last + 1).join(' '));
      }
      return args;
    });
}
