import { performance } from 'node:perf_hooks';
import { cached } from './cache/process';
import { Tsconfigs } from './resolve/tsconfig';
import { FactsStore } from './facts/store';
import { milliseconds, withoutSpies } from './files/builtins';
import { remember } from './files/remember';
import { Snapshot } from './files/snapshot';
import type { Compiler } from './graph/compiled';
import { Project } from './graph/project';
import { findIdleOptions } from './messages/mistakes';
import { noticeOnce } from './messages/notice';
import type { Planner } from './plan/planner';
import { withModuleResolver } from './resolve/module-resolver';
import type { Resolver } from './resolve/resolver';
import type { Settings } from './settings/settings';

type CreateResolver = (files: Snapshot, tsconfigs: Tsconfigs) => Resolver;

/** About what it costs to check one path for changes, in milliseconds. */
const CHECK_COST = 0.005;
/** A snapshot of no more paths than this is checked for changes before every file that is compiled. */
const FEW_PATHS = 500;
/** A process that has had nothing to do for this many milliseconds may have been waiting for an edit. */
const PAUSE = 10;

/** A project over time. It hands out the graph and the planner for the files as they are now. */
export class Workspace {
  private current?: Project;
  private currentPlanner?: Planner;
  private checkedAt = 0;
  /** How long the event loop had been idle in all when the last file was compiled, in milliseconds. */
  private idleSoFar = 0;
  /** The files compiled since the last check. Meeting one again means that a new build has begun. */
  private readonly compiled = new Set<string>();

  constructor(
    readonly settings: Settings,
    private readonly createResolver: CreateResolver,
    private readonly compiler?: Compiler,
    readonly store = openStore(settings),
  ) {
    for (const mistake of findIdleOptions(settings)) noticeOnce(mistake, settings.cacheDirectory);
  }

  /** The project's graph, without looking for changes. */
  get project(): Project {
    if (!this.current) {
      const { settings, store } = this;
      const files = new Snapshot();
      const tsconfigs = new Tsconfigs(files);
      const resolver = withModuleResolver(
        this.createResolver(files, tsconfigs),
        settings.compilation.moduleResolver,
        settings.root,
      );
      this.current = new Project(settings, files, store, resolver, { compiler: this.compiler, tsconfigs });
      this.checkedAt = milliseconds();
    }
    return this.current;
  }

  /** The planner, without looking for changes. Its code is loaded here, as a Jest worker in which modules wait needs none. */
  get planner(): Planner {
    const { project } = this;
    if (this.currentPlanner?.project !== project) {
      const { Planner } = withoutSpies(() => require('./plan/planner') as typeof import('./plan/planner'));
      this.currentPlanner = new Planner(project);
    }
    return this.currentPlanner;
  }

  /** Starts afresh if any file that was consulted has changed, and tells whether one had. */
  refresh(): boolean {
    const hasChanged = !!this.current?.files.hasChanged();
    if (hasChanged) {
      this.current = undefined;
      this.currentPlanner = undefined;
      this.store.forgetPackages();
    }
    this.compiled.clear();
    this.checkedAt = milliseconds();
    return hasChanged;
  }

  /** As `refresh`, for a host that does not say when a build begins. Checks take at most `share` of the time. */
  refreshWithin(share: number): void {
    const cost = (this.current?.files.size ?? 0) * CHECK_COST;
    if ((milliseconds() - this.checkedAt) * share >= cost) this.refresh();
  }

  /**
   * The planner for compiling a file. Babel does not tell a plugin when a watcher begins a new build, and checking a large
   * snapshot before each file would take too long. So it is checked on a sign of one, a pause or a file that comes again,
   * and otherwise as often as a twentieth of the time allows.
   */
  plannerFor(file: string): Planner {
    const { idle } = performance.eventLoopUtilization();
    const hasPaused = idle - this.idleSoFar > PAUSE;
    this.idleSoFar = idle;
    if (hasPaused || this.compiled.has(file) || (this.current?.files.size ?? 0) <= FEW_PATHS) this.refresh();
    this.refreshWithin(0.05);
    this.compiled.add(file);
    return this.planner;
  }
}

/** `resolution` is whatever tells this host's resolver from another one. */
export function openWorkspace(settings: Settings, resolution: unknown, createResolver: CreateResolver): Workspace {
  return cached('workspace', JSON.stringify([settings, resolution]), () => new Workspace(settings, createResolver));
}

/** Facts do not depend on settings, so all workspaces of a project share them. */
export function openStore({ root, cacheDirectory }: Pick<Settings, 'root' | 'cacheDirectory'>): FactsStore {
  const stores = cached('stores', '', () => {
    const all = new Map<string, FactsStore>();
    process.once('exit', () => all.forEach((store) => store.save(true)));
    return all;
  });
  const key = `${root}\0${cacheDirectory}`;
  return remember(stores, key, () => new FactsStore(root, cacheDirectory));
}
