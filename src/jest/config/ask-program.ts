// A configuration may print, leave a timer open, or be readable only asynchronously. So it is read by a program of ours in
// a process of its own, which answers with JSON on file descriptor 3.
import type { SpawnSyncOptions } from 'node:child_process';
import { fs } from '../../core/files/builtins';

/** Runs Node with `args`. Undefined where it ends well without an answer. Where it fails, this throws what it printed. */
export function askProgram<T>(args: string[], options: SpawnSyncOptions): T | undefined {
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const stdio: SpawnSyncOptions['stdio'] = ['ignore', 'ignore', 'pipe', 'pipe'];
  const { status, output, stderr, error } = spawnSync(process.execPath, args, {
    ...options,
    stdio,
    maxBuffer: 1 << 29,
  });
  if (error || status !== 0) throw error ?? new Error(String(stderr).trim());
  return output[3]?.length ? (JSON.parse(String(output[3])) as T) : undefined;
}

/** The program's side. It ends the process. */
export function answer(value: unknown, replacer?: (key: string, value: unknown) => unknown): never {
  fs.writeFileSync(3, JSON.stringify(value, replacer));
  return process.exit(0);
}
