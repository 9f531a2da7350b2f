import { defaultCacheDirectory, DiskCache } from '../../core/cache/disk';
import { cached } from '../../core/cache/process';
import { fs, path } from '../../core/files/builtins';
import { isInside } from '../../core/files/paths';
import { Snapshot } from '../../core/files/snapshot';
import { resolveFromJest } from '../resolve/jest-packages';
import { resolutionPart } from '../../core/settings/options';
import { jestArguments } from './arguments';
import { askProgram } from './ask-program';
import type { ProjectConfig } from './jest-api';

/** What reading Jest's configuration gave, and all that it depended on. */
export interface Discovery {
  configs: ProjectConfig[];
  error?: string;
  /** The files that were read, and those that Jest would have read had they existed. */
  files: string[];
  /** The environment variables that were read, with null for one that was not set. */
  env: Record<string, string | null>;
}

/** Set in the process that reads the configuration. A configuration that loads this package must not start another. */
const READING = 'BARREL_BOOST_READING_CONFIG';

/**
 * The projects that Jest would run in `cwd` with these arguments. Jest's own reader is asynchronous and a Babel
 * plugin is not, so it runs in a process of its own, and its answer is cached.
 */
export function discoverProjects(cwd: string, args: string[]): Pick<Discovery, 'configs' | 'error'> {
  if (process.env[READING]) return { configs: [] };
  return cached('jest discovery', JSON.stringify([cwd, args]), () => {
    const disk = new DiskCache<Discovery & { stamps: string[] }>(defaultCacheDirectory(cwd), 'jest-configs');
    const key = JSON.stringify([cwd, args]);
    const files = new Snapshot();
    const stampsOf = (paths: string[]): string[] => paths.map((file) => files.entry(file).stamp);
    const known = disk.read(key);
    const isCurrent =
      known &&
      stampsOf(known.files).every((stamp, i) => stamp && stamp === known.stamps[i]) &&
      Object.entries(known.env).every(([name, value]) => (process.env[name] ?? null) === value);
    if (isCurrent) return known;

    const found = readInChildProcess(cwd, args);
    if (!found.error) disk.write(key, { ...found, stamps: stampsOf(found.files) });
    return found;
  });
}

/** The same as `discoverProjects` with no cache, and with more environment variables. */
export function readInChildProcess(cwd: string, args: string[], env: Record<string, string> = {}): Discovery {
  try {
    const packages = ['jest-cli', 'jest-config'].map((name) => resolveFromJest(name, cwd));
    const options = { cwd, env: { ...process.env, ...env, [READING]: '1' }, timeout: 60_000 };
    const found = askProgram<Discovery>([path.join(__dirname, 'read-config.js'), ...packages, ...args], options);
    if (!found) throw new Error('the configuration ended the process');
    return found;
  } catch (error) {
    return { configs: [], error: (error as Error).message, files: [], env: {} };
  }
}

/**
 * The configuration of the running Jest's project that compiles `file`. `root` is Babel's, which babel-jest sets to the
 * project's `rootDir`. `isCertain` is false if no project fits, or if several do that resolve imports differently.
 */
export function findProjectConfig(
  root: string,
  file: string,
): { config: ProjectConfig; isCertain: boolean; error?: string } {
  const { configs, error } = discoverProjects(process.cwd(), jestArguments());
  const exact = configs.filter(({ rootDir }) => rootDir === root);
  const candidates = exact.length > 0 ? exact : configs.filter(({ rootDir }) => isInside(rootDir, file));
  const [config] = candidates;
  if (!config) return { config: cached('default config', root, () => defaultConfig(root)), isCertain: false, error };
  return { config, isCertain: new Set(candidates.map(resolutionOf)).size === 1 };
}

function defaultConfig(root: string): ProjectConfig {
  return { rootDir: fs.existsSync(root) ? fs.realpathSync(root) : root, cacheDirectory: defaultCacheDirectory(root) };
}

function resolutionOf(config: ProjectConfig): string {
  // The environment may differ: fixed output is planned for any.
  const resolution = { ...resolutionPart(config), testEnvironment: undefined };
  return JSON.stringify([resolution, config.automock, config.setupFiles, config.setupFilesAfterEnv]);
}
