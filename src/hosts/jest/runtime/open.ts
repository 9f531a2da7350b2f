import { cached } from '../../../cache/process';
import { waiting } from '../../../config/jest/engine';
import { transformsOf } from '../../../config/jest/transformers';
import { remember } from '../../../files/remember';
import type { Project } from '../../../graph/project';
import { JestResolver } from '../../../resolve/jest';
import { toJestRules } from '../../../resolve/jest-rules';
import { Workspace } from '../../../session/workspace';
import type { Choices, Settings } from '../../../settings/settings';
import { withMoreEffects } from '../overrides';
import { cacheDirectoryOf } from '../project';
import { BabelConfig } from './babel-config';
import type { Internals, JestRuntime } from './internals';
import { Shortcuts } from './shortcut';

export interface Attachment {
  choices: Choices;
  waits: NonNullable<Settings['waits']>;
  coverage?: Settings['coverage'];
}

/** The share of a run that may go into checking for files that a test has changed. */
const CHECK_SHARE = 0.002;

/** What the test files of one project share. It must not keep a test file's runtime, and so its sandbox, alive. */
class Shared {
  readonly workspace: Workspace;
  readonly shortcuts = new WeakMap<Project, Shortcuts>();
  compile?: Internals['compile'];
  resolver?: WeakRef<object>;

  constructor(settings: Settings, rules: ReturnType<typeof toJestRules>) {
    const mode = { isNativeEsm: false, forAnyEnvironment: false };
    const compile = (file: string): string => {
      if (!this.compile) throw new Error('no test file is running');
      return this.compile(file);
    };
    this.workspace = new Workspace(settings, (files) => new JestResolver(files, rules, mode), compile);
  }
}

/** The module graph for one test file, as the running Jest resolves and compiles it. */
export function openProject(
  runtime: JestRuntime,
  internals: Internals,
  { choices, waits, coverage }: Attachment,
): { project: Project; shortcuts: Shortcuts; close(): void } {
  const { _config: config } = runtime;
  const { rootDir, transform } = config;
  const babel = new BabelConfig(config);
  const customExportConditions = runtime._environment.exportConditions?.() ?? [];
  const rules = toJestRules({ ...config, testEnvironmentOptions: { customExportConditions } }, rootDir);
  const settings: Settings = {
    root: rootDir,
    cacheDirectory: cacheDirectoryOf(config),
    ...waiting(waits),
    coverage,
    choices: withMoreEffects({ ...choices, jestConfig: undefined, alias: undefined }),
    compilation: { toCommonJs: true, moduleResolver: babel.moduleResolverFor(runtime._testPath) },
    transforms: transformsOf(config),
  };
  const shared = cached(
    'running project',
    JSON.stringify([settings, rules, transform]),
    () => new Shared(settings, rules),
  );
  const { workspace } = shared;
  if (shared.resolver?.deref() !== internals.resolver) workspace.refresh();
  shared.resolver = new WeakRef(internals.resolver);
  shared.compile = internals.compile;

  const { project } = workspace.plannerWithin(CHECK_SHARE);
  const shortcuts = remember(shared.shortcuts, project, () => new Shortcuts(babel));
  const close = (): void => {
    if (shared.compile === internals.compile) shared.compile = undefined;
    workspace.store.save(false);
  };
  return { project, shortcuts, close };
}
