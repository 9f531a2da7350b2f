import { hash } from '../../core/cache/disk';
import { CARRIER } from '../config/equip';
import type { Equipment, ProjectConfig } from '../config/jest-api';
import { fs, path } from '../../core/files/builtins';
import { manifestIn } from '../../core/files/packages';
import { ancestors } from '../../core/files/paths';
import { Snapshot } from '../../core/files/snapshot';
import { RecordStore } from '../../selection/record-store';
import { cacheDirectoryOf } from '../project';
import { filesListedIn } from '../runtime/internals';
import type { Context } from './jest-run';

/** The settings that bear on which modules a test runs. */
const SETTINGS =
  `automock fakeTimers globals haste injectGlobals moduleDirectories moduleFileExtensions moduleNameMapper
  modulePaths resetMocks resetModules resolver restoreMocks roots setupFiles setupFilesAfterEnv snapshotSerializers
  testEnvironment testEnvironmentOptions testRunner transform transformIgnorePatterns`.split(/\s+/);

/** The files that say what is installed, and how files are compiled. */
const SETTINGS_FILES =
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?|babel\.config\.\w+|\.babelrc(\.\w+)?|\.swcrc|tsconfig(\.\w+)*\.json)$/;

/** Where a project's records are. Nothing in their keys depends on the folder or on the machine. */
export function openRecordStore(config: ProjectConfig, { choices, defer }: Equipment): RecordStore {
  const { rootDir, displayName } = config as ProjectConfig & { displayName?: { name: string } };
  const files = new Snapshot();
  const portable = (value: unknown): string =>
    JSON.stringify(value, (_, item: unknown) => (typeof item === 'string' ? withoutPlace(item, rootDir) : item));
  // Our options are among the globals until the runner takes them out.
  const settings: Record<string, unknown> = { ...config, globals: { ...config.globals, [CARRIER]: undefined } };
  const values = SETTINGS.map((name) => settings[name]);
  return new RecordStore(rootDir, {
    cacheDirectory: cacheDirectoryOf(config),
    project: portable([manifestIn(rootDir, files).name, displayName?.name, config.testEnvironment]),
    settings: hash(portable([values, choices, defer, hashSettingsFiles(rootDir, files)])),
  });
}

/** `/app/setup.js` becomes `<rootDir>/setup.js`, and `/app/node_modules/kit/index.js` becomes `kit/index.js`. */
function withoutPlace(text: string, rootDir: string): string {
  const inPackage = path.isAbsolute(text) ? /^.*[\\/]node_modules[\\/](.*)$/.exec(text)?.[1] : undefined;
  return (inPackage ?? text.replaceAll(rootDir, '<rootDir>')).replaceAll('\\', '/');
}

/** The hashes of the `SETTINGS_FILES` in the project's root, and in each folder above it up to that of the repository. */
function hashSettingsFiles(rootDir: string, files: Snapshot): string[] {
  const top = files.repositoryOf(rootDir) ?? rootDir;
  const folders = [...ancestors(rootDir)].filter((folder) => folder.length >= top.length);
  const paths = folders.flatMap((folder) => files.list(folder).map(({ name }) => path.join(folder, name)));
  const chosen = paths.filter((file) => SETTINGS_FILES.test(path.basename(file)) && files.isFile(file));
  return chosen.sort().map((file) => hash(fs.readFileSync(file, 'latin1')));
}

/**
 * A cheap checksum of the times and sizes of all files that Jest has listed. While it is the same, records are not written
 * again. If it misses an edit, an old record stays, which its own hashes then show to be outdated.
 */
export function tokenOf({ hasteFS }: Context): string | undefined {
  const files = hasteFS && filesListedIn(hasteFS);
  if (!files) return undefined;
  let sum = 0;
  for (const [name, [, time, size]] of files) sum = (sum + time + size + name.length) % 2 ** 50;
  return `${files.size} ${sum}`;
}
