import { defaultCacheDirectory } from '../core/cache/disk';
import type { FactsStore } from '../core/facts/store';
import { remember } from '../core/files/remember';
import type { Snapshot } from '../core/files/snapshot';
import type { Planner } from '../core/plan/planner';
import type { Loading } from '../core/plan/rules';
import { MetroResolver, type ResolveDependency } from './resolver';
import { withModuleResolver } from '../core/resolve/module-resolver';
import { RecordedResolver } from './recorded-resolver';
import { openStore, Workspace } from '../core/workspace';
import type { Settings } from '../core/settings/settings';
import type { TransformOptions } from './metro-types';
import type { Setup } from './protocol';

/** What one bundle is built for. */
export interface Target {
  /** Equal for bundles that resolve alike. */
  id: string;
  resolve: ResolveDependency;
  /** `inlineRequires` has a block list. */
  inlinesSomeFiles: boolean;
  /** It is a bundle of server components, where `'use client'` has a meaning. */
  isServer: boolean;
}

/** One file to transform, for one kind of bundle. */
export interface Job {
  file: string;
  options: TransformOptions;
  target: Target;
  /** Whatever else Metro passes to `transformFile`, after the source. */
  rest: unknown[];
}

/** The planners of one running Metro: one for each way to resolve, and each Babel configuration. */
export class Planners {
  readonly cacheDirectory: string;
  readonly store: FactsStore;
  private readonly known = new Map<string, Planner>();

  constructor(readonly root: string) {
    this.cacheDirectory = defaultCacheDirectory(root);
    this.store = openStore({ root, cacheDirectory: this.cacheDirectory });
    this.store.forgetPackages();
  }

  get all(): Planner[] {
    return [...this.known.values()];
  }

  plannerFor(target: Target, setup: Setup): Planner {
    const key = JSON.stringify([target.id, target.isServer, setup.choices, setup.compilation]);
    return remember(this.known, key, () => this.create(target, setup));
  }

  /** Starts afresh, after files have changed. */
  clear(): void {
    this.known.clear();
  }

  private create(target: Target, { choices, compilation: { moduleResolver, ...compilation } }: Setup): Planner {
    const { root, cacheDirectory } = this;
    const settings: Settings = {
      root,
      cacheDirectory,
      policy: target.isServer ? 'bundler' : 'metro-client',
      choices,
      compilation,
      transforms: [['', true]],
    };
    // babel-plugin-module-resolver reads the disk by itself, so it is applied here, where its answers are recorded too.
    const createResolver = (files: Snapshot): RecordedResolver =>
      new RecordedResolver(withModuleResolver(new MetroResolver(files, target.resolve), moduleResolver, root));
    return new Workspace(settings, createResolver).planner;
  }
}

/** The resolver of a planner that `Planners` has made. */
export const resolverOf = ({ project }: Planner): RecordedResolver => project.resolver as RecordedResolver;

/** When the modules of a job's bundle load. Inline requires are understood only on Babel's usual CommonJS output. */
export function loadingOf({ options, target }: Job, { compilation, reordersImports }: Setup): Loading {
  if (target.inlinesSomeFiles || reordersImports) return { kind: 'unknown' };
  if (!options.inlineRequires) return { kind: 'in-order' };
  const isUsualOutput = compilation.toCommonJs && !compilation.copiesReexports && !compilation.nodeInterop;
  return isUsualOutput ? { kind: 'inline', except: options.nonInlinedRequires ?? [] } : { kind: 'unknown' };
}
