import path from 'node:path';
import { defaultCacheDirectory } from '../../cache/disk';
import { FactsStore } from '../../facts/store';
import { Packages } from '../../files/packages';
import { isInside } from '../../files/paths';
import type { Snapshot } from '../../files/snapshot';
import { Project } from '../../graph/project';
import type { Settings } from '../../settings/settings';
import type { Setup } from '../project/configuration';
import type { Hosts } from './hosts';

/** What the codemod has found that it cannot rewrite, although the plugin could. */
export interface Holds {
  /** The files whose imports within their own cycle stay. */
  files: Set<string>;
  /** The requests for other packages at which a chain ends. */
  requests: Set<string>;
  /** The mock calls that stay, by `MockSite.id`. */
  mocks: Set<string>;
}

export const noHolds = (): Holds => ({ files: new Set(), requests: new Set(), mocks: new Set() });

/** What a command was asked to work on. */
export interface Selection {
  files: Set<string>;
  isChosenBarrel(file: string): boolean;
  /** It gets the files that mock a computed path. Absent where such calls are passed over. */
  computedMocks?: Set<string>;
}

/** The planner relies on what other files' imports will become. This tells it which ones the codemod will leave. */
export class SourceProject extends Project {
  constructor(
    settings: Settings,
    files: Snapshot,
    store: FactsStore,
    { primary, tsconfigs }: Hosts,
    readonly selection: Selection,
    private readonly holds: Holds,
  ) {
    super(settings, files, store, primary, { tsconfigs });
    this.isChosenBarrel = selection.isChosenBarrel;
  }

  override transformsFile(file: string): boolean {
    return this.selection.files.has(file) && !this.holds.files.has(file);
  }

  override isIgnored(request: string): boolean {
    return this.holds.requests.has(request) || super.isIgnored(request);
  }

  isIgnoredByOption(request: string): boolean {
    return super.isIgnored(request);
  }
}

/** Source is read by every host, and by every test in the repository. */
export function sourceSettings({ root, jest, choices = {}, compilation }: Setup, files: Snapshot): Settings {
  const repository = files.repositoryOf(root);
  const isWorkspace = !!repository && files.isFile(path.join(repository, 'package.json'));
  const roots = [isWorkspace ? repository : root, ...jest.flatMap((config) => config.roots ?? [])];
  return {
    root,
    cacheDirectory: defaultCacheDirectory(root),
    mocks: 'scan',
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
