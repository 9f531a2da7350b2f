import type { MockCall } from '../facts/facts';
import { closureOf } from '../graph/closure';
import type { Module } from '../graph/module';
import type { Planner } from '../plan/planner';
import type { SandboxRequire } from './jest-types';

/** What one test file may have mocked. It only grows: a needless entry costs time, never correctness. */
export class Mocked {
  /** Automock is on, or a path that we cannot know is mocked. */
  isEverything: boolean;
  hasFactories = false;
  private readonly modules = new Map<Module, 'factory' | 'automock'>();
  /** The files that report their own mock calls, or have been searched for them. */
  private readonly accountedFor = new Set<string>();
  private readonly foreignModules = new Set<Module>();
  private isSearchDue = true;
  private hasReadSettings = false;

  constructor(
    private readonly planner: Planner,
    private readonly requireFrom: (module: Module) => SandboxRequire,
  ) {
    this.isEverything = !!planner.project.settings.automock;
  }

  has(module: Module): boolean {
    return this.modules.has(module);
  }

  hasFactory(module: Module): boolean {
    return this.modules.get(module) === 'factory';
  }

  all(): Iterable<Module> {
    return this.modules.keys();
  }

  add(module: Module, kind: 'factory' | 'automock'): void {
    if (!this.hasFactory(module)) this.modules.set(module, kind);
    this.hasFactories ||= kind === 'factory';
  }

  /** What a mock call's path stands for: by Jest's own resolver and by ours, should they differ. */
  targetsOf(from: Module, request: string): Module[] {
    const targets = new Set([from.edgeTo(request, 'require').target]);
    try {
      targets.add(this.planner.project.module(this.requireFrom(from).resolve(request)));
    } catch {
      // A virtual mock.
    }
    return [...targets];
  }

  noteReporter(file: string): void {
    this.accountedFor.add(file);
  }

  /** A module that this plugin does not transform has loaded, and may have mocked without a word. */
  noteForeign(module: Module): void {
    this.isSearchDue ||= !this.foreignModules.has(module);
    this.foreignModules.add(module);
  }

  /** Reads the mock calls of the loaded files that do not report them. */
  searchForeign({ cache }: SandboxRequire): void {
    if (!this.isSearchDue) return;
    this.isSearchDue = false;
    for (const file of Reflect.ownKeys(cache)) if (typeof file === 'string') this.search(file);
  }

  /** Takes in the mocks that leave no trace in the registry: of setup files since reset, and of ES module tests. */
  readSettings({ main }: SandboxRequire): void {
    if (this.hasReadSettings) return;
    this.hasReadSettings = true;
    const { project, mocks } = this.planner;
    for (const file of project.settings.setupFiles ?? []) {
      if (project.transformsFile(file)) continue;
      const modules = project.settings.resetsModules ? closureOf(project.module(file)) : [{ path: file }];
      for (const { path } of modules) this.search(path);
    }
    if (main || !('SourceTextModule' in require('node:vm'))) return;
    for (const module of mocks.all().keys()) this.add(module, 'factory');
    this.isEverything ||= mocks.hasUnknownTargets;
  }

  private search(file: string): void {
    if (this.accountedFor.has(file)) return;
    this.accountedFor.add(file);
    for (const call of this.planner.mocks.callsIn(file)) this.addCall(this.planner.project.module(file), call);
  }

  private addCall(from: Module, { source }: MockCall): void {
    if (source === undefined) this.isEverything = true;
    else for (const module of this.targetsOf(from, source)) this.add(module, 'factory');
  }
}
