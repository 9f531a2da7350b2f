import path from 'node:path';
import { defaultCacheDirectory } from '../../core/cache/disk';
import { FactsStore } from '../../core/facts/store';
import { Packages } from '../../core/files/packages';
import { isInside } from '../../core/files/paths';
import type { Snapshot } from '../../core/files/snapshot';
import { Project } from '../../core/graph/project';
import type { Naming } from '../../core/plan/spell';
import type { Settings } from '../../core/settings/settings';
import type { Setup } from '../project/configuration';
import type { Drafts } from '../project/drafts';
import type { Exclusions } from './exclusions';
import { objectToPath, objectToWay } from './source-rules';
import { namingForSource } from './spelling';
import type { ToolResolvers } from './tool-resolvers';

/** What a command was asked to work on, and what it may assume. */
export interface WorkScope {
  files: Set<string>;
  /** `--barrel` */
  isChosenBarrel(file: string): boolean;
  /** `--ignore-computed-mocks` */
  ignoresComputedMocks: boolean;
  /** `--move-mocks` */
  movesInexactMocks: boolean;
}

/** The planner relies on what other files' imports will become. This tells it which ones `fix` will leave. */
export class SourceProject extends Project {
  readonly naming: Naming;

  constructor(
    settings: Settings,
    readonly drafts: Drafts,
    store: FactsStore,
    readonly tools: ToolResolvers,
    readonly scope: WorkScope,
    readonly exclusions: Exclusions,
  ) {
    super(settings, drafts, store, tools.primary, { tsconfigs: tools.tsconfigs });
    this.isChosenBarrel = scope.isChosenBarrel;
    this.naming = {
      ...namingForSource(tools),
      objectToWay: (start, hops) => objectToWay(start, hops, tools),
      objectToPath,
    };
  }

  override transformsFile(file: string): boolean {
    return this.scope.files.has(file) && !this.exclusions.files.has(file);
  }
}

/** The settings under which source is planned. Any test in the repository may load it, so all are searched for mocks. */
export function sourceSettings({ root, jest, choices = {}, compilation }: Setup, files: Snapshot): Settings {
  const repository = files.repositoryOf(root);
  const isWorkspace = !!repository && files.isFile(path.join(repository, 'package.json'));
  const roots = [isWorkspace ? repository : root, ...jest.flatMap((config) => config.roots ?? [])];
  return {
    root,
    cacheDirectory: defaultCacheDirectory(root),
    policy: 'source',
    choices,
    compilation: {
      copiesReexports: compilation.copiesReexports,
      nodeInterop: compilation.nodeInterop || new Packages(files).isNodeModule(path.join(root, 'index.js')),
      keepsTypeImports: compilation.keepsTypeImports,
      followsTsconfig: true,
    },
    testRoots: [...new Set(roots)].filter((folder) => !roots.some((other) => isInside(other, folder))),
    setupFiles: jest.flatMap(({ setupFiles = [], setupFilesAfterEnv = [] }) => [...setupFiles, ...setupFilesAfterEnv]),
    refusal: jest.some(({ automock }) => automock) ? "Jest's automock is on" : undefined,
  };
}
