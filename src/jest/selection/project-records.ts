// Jest's side of selection's records: what counts as a project and as its settings, and which record each outcome leaves.
import { hash } from '../../core/cache/disk';
import { CARRIER } from '../config/equip';
import type { Equipment, ProjectConfig } from '../config/jest-api';
import { fs, path } from '../../core/files/builtins';
import { manifestIn } from '../../core/files/packages';
import { ancestors } from '../../core/files/paths';
import { Snapshot } from '../../core/files/snapshot';
import { RecordStore, type TestRecord } from '../../selection/record-store';
import { cacheDirectoryOf } from '../project';
import { filesListedIn } from '../runtime/internals';
import type { Dependencies } from '../../selection/dependencies';
import type { Context, FileOutcome, Test } from './jest-run';
import { selections } from './selections';

/** The settings that bear on which modules a test runs. */
const SETTINGS =
  `automock fakeTimers globals haste injectGlobals moduleDirectories moduleFileExtensions moduleNameMapper
  modulePaths resetMocks resetModules resolver restoreMocks roots setupFiles setupFilesAfterEnv snapshotSerializers
  testEnvironment testEnvironmentOptions testRunner transform transformIgnorePatterns`.split(/\s+/);

/** The files that say what is installed, and how files are compiled. */
const SETTINGS_FILES =
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?|babel\.config\.\w+|\.babelrc(\.\w+)?|\.swcrc|tsconfig(\.\w+)*\.json)$/;

/** Records how the test files of one project ended. `startedAt` is when the run began. */
export function writeRecords(outcomes: Map<Test, FileOutcome>, equipment: Equipment, startedAt: number): void {
  const [sample] = [...outcomes.keys()] as [Test];
  const store = openRecordStore(sample.context.config, equipment);
  const checksum = checksumOf(sample.context);
  const selection = selections().get(sample);
  const isUpToDate = (record?: TestRecord): boolean =>
    !!checksum && record?.kind === 'green' && record.checksum === checksum && record.settings === store.scope.settings;
  const green = new Map<string, Dependencies>();
  for (const [{ path }, { hasFailed, neededPlain, dependencies }] of outcomes) {
    if (hasFailed) {
      store.write(path, { kind: 'failed' });
    } else if (neededPlain) {
      store.write(path, { kind: 'loads-everything' });
    } else if (!dependencies) {
      // A run with nothing skipped does not show what the file needs. But the file must no longer count as failed.
      if (store.read(path)?.kind === 'failed') store.write(path, { kind: 'unrecorded' });
    } else if (selection || !isUpToDate(store.read(path))) {
      // Writing a green record takes the graph of all files. A full run after no edit is spared that.
      green.set(path, dependencies);
    }
  }
  if (green.size === 0) return;

  const { openGraph } = require('./open-graph') as typeof import('./open-graph');
  const { Records } = require('../../selection/records') as typeof import('../../selection/records');
  new Records(selection?.graph ?? openGraph(sample, equipment), store).write({
    dependencies: green,
    startedAt: selection?.startedAt ?? startedAt,
    otherFiles: selection?.otherFiles ?? [],
    checksum,
  });
}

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
function checksumOf({ hasteFS }: Context): string | undefined {
  const files = hasteFS && filesListedIn(hasteFS);
  if (!files) return undefined;
  let sum = 0;
  for (const [name, [, time, size]] of files) sum = (sum + time + size + name.length) % 2 ** 50;
  return `${files.size} ${sum}`;
}
