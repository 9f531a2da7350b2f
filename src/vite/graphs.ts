import path from 'node:path';
import { defaultCacheDirectory } from '../core/cache/disk';
import type { FactsStore } from '../core/facts/store';
import { isCode, isInside } from '../core/files/paths';
import { readEntry } from '../core/files/snapshot';
import { findIdleOptions } from '../core/messages/mistakes';
import { noticeOnce } from '../core/messages/notice';
import { openStore } from '../core/workspace';
import type { Settings } from '../core/settings/settings';
import { isComponentFile } from './component-files';
import { ViteGraph } from './graph';
import type { ViteAnswers } from './resolver';
import type { Environment, Watcher } from './vite-types';

export type FileEvent = 'change' | 'add' | 'unlink';

/** One of Vite's environments over time. It hands out the graph for the files as they are now. */
export class Graphs {
  readonly settings: Settings;
  private readonly store: FactsStore;
  private graph?: ViteGraph;
  private answers: ViteAnswers = new Map();
  private readonly watched = new Set<string>();

  constructor(
    private readonly environment: Environment,
    host: Omit<Settings, 'root' | 'cacheDirectory'>,
  ) {
    const root = path.resolve(environment.config.root);
    this.settings = { root, cacheDirectory: defaultCacheDirectory(root), ...host };
    this.store = openStore(this.settings);
    for (const mistake of findIdleOptions(this.settings)) noticeOnce(mistake);
  }

  get current(): ViteGraph {
    this.graph ??= new ViteGraph(this.environment, this.settings, this.store, this.answers);
    return this.graph;
  }

  /** Drops the graph if a watcher's event may have changed it, and Vite's answers too if requests may lead elsewhere. */
  noteEvent(event: FileEvent, file: string): void {
    if (event !== 'change' || /(?:package|[jt]sconfig[^\\/]*)\.json$/.test(file)) this.forgetAll();
    else if (this.isRead(path.resolve(file)) && this.hasOtherTextOf(path.resolve(file))) this.graph = undefined;
  }

  /** Looks for changes that no watcher has reported. */
  refresh(): void {
    if (this.graph?.project.files.hasChanged()) this.forgetAll();
  }

  /** Vite watches a file outside its root only once it has loaded it, and it never loads those that are skipped. */
  watchOutsideRoot(watcher: Watcher): void {
    const files = [...this.current.prepared].map((module) => module.path);
    const added = files.filter((file) => !isInside(this.settings.root, file) && !this.watched.has(file));
    for (const file of added) this.watched.add(file);
    if (added.length > 0) watcher.add(added);
  }

  /** Whether a plan can rest on a file's text. Of the files that are not JavaScript, only Vue's and the like are read. */
  private isRead(file: string): boolean {
    return isCode(file) || (!!this.graph && isComponentFile(this.graph.moduleAt(file)));
  }

  /** Whether a file may differ from what the graph has seen. A watcher can report one edit twice. */
  private hasOtherTextOf(file: string): boolean {
    const stamp = this.graph?.project.files.entry(file).stamp;
    return !stamp || stamp !== readEntry(file).stamp;
  }

  private forgetAll(): void {
    if (this.graph) this.store.forgetPackages();
    this.graph = undefined;
    this.answers = new Map();
  }
}
