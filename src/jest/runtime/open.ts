import { cached } from '../../core/cache/process';
import type { GlobalConfig } from '../config/jest-api';
import { remember } from '../../core/files/remember';
import type { Module } from '../../core/graph/module';
import type { Project } from '../../core/graph/project';
import { JestResolver } from '../resolve/resolver';
import { toJestRules, type JestRules } from '../resolve/rules';
import { Workspace } from '../../core/workspace';
import type { Choices, Settings } from '../../core/settings/settings';
import type { Accounts } from '../waiting/accounts';
import { BarrelShortcuts } from '../waiting/shortcut';
import { withMoreEffects } from '../overrides';
import { lazySettings } from '../project';
import { BabelConfig } from './babel-config';
import { countsGetters } from './coverage';
import type { FileRun } from './file-run';
import type { Internals } from './internals';

/** How one test file is to run. */
export interface Attachment {
  choices: Choices;
  policy: 'jest-lazy' | 'jest-lazy-barrels';
  globalConfig?: GlobalConfig;
  /** Is called as the test file's runtime is torn down. */
  onEnd?(run: FileRun): void;
}

/** The share of a run that may go into checking for files that a test has changed. */
const CHECK_SHARE = 0.002;

/** Which barrels a read may not go past. They are not closures, which would keep the first test file's runtime alive. */
const ownBarrels = (barrel: Module): boolean => barrel.isOwn;
const noBarrels = (): boolean => false;

/** What the test files of one project share. It must not keep a test file's runtime, and so its sandbox, alive. */
class SharedProject {
  readonly workspace: Workspace;
  readonly shortcuts = new WeakMap<Project, BarrelShortcuts>();
  /** The compiler of the test file that is running. Only a runtime can compile, and the workspace outlives each. */
  compile?: Internals['compile'];
  /** The resolver of the last test file. Jest replaces it when files have changed, and the workspace is then refreshed. */
  resolver?: WeakRef<object>;

  constructor(settings: Settings, rules: JestRules, manualMocks: ReturnType<Internals['manualMocks']>) {
    const mode = { isNativeEsm: false, forAnyEnvironment: false, manualMocks };
    const compile = (file: string): string => {
      if (!this.compile) throw new Error('no test file is running');
      return this.compile(file);
    };
    this.workspace = new Workspace(settings, (files) => new JestResolver(files, rules, mode), compile);
  }
}

/** The module graph for one test file, as the running Jest resolves and compiles it. */
export function openProject(
  internals: Internals,
  { choices, policy }: Attachment,
  accounts: Accounts,
): { project: Project; shortcuts: BarrelShortcuts; close(): void } {
  const { config, environment, testPath } = internals;
  const { rootDir, transform } = config;
  const babel = new BabelConfig(config);
  const customExportConditions = environment.exportConditions?.() ?? [];
  const rules = toJestRules({ ...config, testEnvironmentOptions: { customExportConditions } }, rootDir);
  const settings = lazySettings(config, policy, withMoreEffects(choices), babel.moduleResolverFor(testPath));
  const runsOwnBarrels = countsGetters(internals);
  const manualMocks = internals.manualMocks();
  const shared = cached(
    'running project',
    JSON.stringify([settings, rules, transform, runsOwnBarrels, manualMocks]),
    () => new SharedProject(settings, rules, manualMocks),
  );
  const { workspace } = shared;
  if (shared.resolver?.deref() !== internals.resolver) workspace.refresh();
  shared.resolver = new WeakRef(internals.resolver);
  const compile = (file: string): string => accounts.book('loading', () => internals.compile(file));
  shared.compile = compile;

  workspace.refreshWithin(CHECK_SHARE);
  const { project } = workspace;
  const shortcuts = remember(
    shared.shortcuts,
    project,
    () => new BarrelShortcuts(babel, runsOwnBarrels ? ownBarrels : noBarrels),
  );
  const close = (): void => {
    if (shared.compile === compile) shared.compile = undefined;
    // A worker that saved only as it exits could be killed for being slow.
    workspace.store.save(true);
  };
  return { project, shortcuts, close };
}
