// Which test runner a project uses. Its scripts and configuration tell; a dependency may be left over from another time.
import { dependsOn, manifestIn } from '../../core/files/packages';
import { ancestors, isInside } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { findConfig, jestConfigIn } from './config-files';
import { findCommands } from './scripts';

type RunnerName = 'jest' | 'vitest' | 'other';

const OTHER_RUNNERS = ['mocha', 'ava', 'jasmine', 'karma', 'tap', 'tape', 'uvu'];

/** Whether Vitest has a configuration in a folder. Vite's own counts if it has a `test` key. */
export function configuresVitest(folder: string, files: Snapshot): boolean {
  const vite = findConfig(folder, 'vite.config', files);
  return !!findConfig(folder, 'vitest.config', files) || (!!vite && /\btest\s*:\s*\{/.test(files.text(vite)));
}

/** The runner that a folder's scripts start, or else the one that it configures. Of two, Jest comes first. */
export function runnerUsedIn(folder: string, files: Snapshot): RunnerName | undefined {
  const runs = (program: string, argument?: string): boolean =>
    findCommands(folder, program, files).some(({ args }) => !argument || args.includes(argument));
  if (runs('jest') || runs('react-scripts', 'test')) return 'jest';
  if (runs('vitest')) return 'vitest';
  if (jestConfigIn(folder, files)) return 'jest';
  if (configuresVitest(folder, files)) return 'vitest';
  return OTHER_RUNNERS.some((program) => runs(program)) || runs('node', '--test') ? 'other' : undefined;
}

/**
 * The runner for the files of `start`, with the nearest folder that uses one. Only where none does, up to `root`, does a
 * dependency count.
 */
export function findRunner(
  start: string,
  root: string,
  files: Snapshot,
): { runner: RunnerName; folder: string } | undefined {
  const folders = [...ancestors(start)].filter((folder) => folder === root || isInside(root, folder));
  const listedIn = (folder: string): RunnerName | undefined =>
    (['jest', 'vitest'] as const).find((name) => dependsOn(manifestIn(folder, files), name));
  for (const runnerIn of [runnerUsedIn, listedIn]) {
    for (const folder of folders) {
      const runner = runnerIn(folder, files);
      if (runner) return { runner, folder };
    }
  }
  return undefined;
}
