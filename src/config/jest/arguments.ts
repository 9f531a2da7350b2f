import { cached } from '../../cache/process';
import { fs } from '../../files/builtins';

/** The flags that change what we read from the configuration: those with no value, with one, and with a list. */
const FLAGS = [
  /^(automock|resetmodules)$/,
  /^(c|config|rootdir|preset|env|testenvironment(options)?|modulenamemapper|resolver|runner|globals|haste|transform|cachedirectory)$/,
  /^((select)?projects|roots|module(paths|directories|fileextensions)|setupfiles(afterenv)?|transformignorepatterns)$/,
];

/** The arguments of the running Jest that bear on its configuration. */
export function jestArguments(): string[] {
  return cached('jest arguments', '', () => {
    const isWorker = /[\\/]jest-worker[\\/]/.test(process.argv[1] ?? '');
    return configArguments(isWorker ? mainProcessArguments() : process.argv.slice(2));
  });
}

export function configArguments(args: string[]): string[] {
  let values = 0;
  return args.filter((argument) => {
    if (!argument.startsWith('-')) return values-- > 0;
    const [name = '', value] = argument.toLowerCase().replaceAll('-', '').split('=');
    const kind = FLAGS.findIndex((names) => names.test(name));
    values = (value === undefined && [0, 1, Infinity][kind]) || 0;
    return kind >= 0;
  });
}

/** Jest does not pass its arguments on to workers. A worker thread is in the main process, a forked one below it. */
function mainProcessArguments(): string[] {
  const { isMainThread } = require('node:worker_threads') as typeof import('node:worker_threads');
  const pid = isMainThread ? process.ppid : process.pid;
  try {
    if (process.platform === 'linux')
      return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').filter(Boolean);
    const { execFileSync } = require('node:child_process') as typeof import('node:child_process');
    const query = `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`;
    const line =
      process.platform === 'win32'
        ? execFileSync('powershell', ['-NoProfile', '-Command', query], { encoding: 'utf8' })
        : execFileSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' });
    return (line.match(/(?:"[^"]*"|[^\s"])+/g) ?? []).map((argument) => argument.replaceAll('"', ''));
  } catch {
    return [];
  }
}
