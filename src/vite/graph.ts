import { Tsconfigs } from '../core/resolve/tsconfig';
import type { FactsStore } from '../core/facts/store';
import { isCode, isInstalled } from '../core/files/paths';
import { addTo, remember } from '../core/files/remember';
import { Snapshot } from '../core/files/snapshot';
import { isLikelyBarrel } from '../core/graph/likely-barrel';
import { moduleAt, type Module } from '../core/graph/module';
import { Project } from '../core/graph/project';
import { MockScan } from '../core/plan/mock-scan';
import { Routes } from '../core/plan/routes';
import type { Settings } from '../core/settings/settings';
import { importedBy, scriptImportsOf } from './component-files';
import { BY_VITE_ID, ViteResolver, type ViteAnswers } from './resolver';
import type { Environment, Resolve } from './vite-types';

/** `export * from`, `export { a }`, or `export default a;` of what may be an import. */
const MAY_PASS_ON = /\bexport\s*(?:[*{]|\/[*/])|\bexport\s+default\s+[\w$]+\s*(?:;|$)/m;

/** The modules of one of Vite's environments, for one snapshot of the files. */
export class ViteGraph {
  readonly project: Project;
  readonly resolver: ViteResolver;
  /** The project's own modules whose imports Vite has resolved. Only these may be analysed. */
  readonly prepared = new Set<Module>();
  /** The same modules, by their paths in lower case. */
  private readonly preparedByName = new Map<string, Module[]>();
  private routes?: Routes;
  private preparing: Promise<unknown> = Promise.resolve();
  private readonly barrels = new Map<string, boolean>();

  constructor(environment: Environment, settings: Settings, store: FactsStore, answers: ViteAnswers) {
    const files = new Snapshot();
    const tsconfigs = new Tsconfigs(files);
    this.resolver = new ViteResolver(environment, files, tsconfigs, answers);
    this.project = new Project(settings, files, store, this.resolver, { tsconfigs });
  }

  moduleAt(file: string): Module {
    return moduleAt(this.project, file);
  }

  /** The prepared modules that are this file on a disk that ignores case. */
  preparedLike(file: string): Module[] {
    return this.preparedByName.get(file.toLowerCase()) ?? [];
  }

  /** Whether a file is a barrel. This looks at the text first, so that a project without barrels has nothing parsed. */
  isBarrel(file: string): boolean {
    return remember(this.barrels, file, () => {
      const { store, files } = this.project;
      if (!isCode(file) || !files.isFile(file)) return false;
      if (isInstalled(file)) return isLikelyBarrel(this.moduleAt(file));
      const mayPassOn = store.search(file, 'passes names on', files, (text) => MAY_PASS_ON.test(text));
      return mayPassOn && this.moduleAt(file).isBarrel;
    });
  }

  /**
   * Whether an import is worth a question at run time. It is not if an installed barrel cannot be bypassed for these
   * names under any mocks, as when it declares them itself. Nor is it if that would skip nothing but the barrel:
   *
   *     button/index.js:   export * from './Button';
   */
  async isWorthAsking(importer: string, barrel: string, names: string[], resolve: Resolve): Promise<boolean> {
    if (!isInstalled(barrel)) {
      const { edges, facts } = this.moduleAt(barrel);
      const [only] = edges;
      if (!only || edges.length > 1 || facts.locals.length > 0 || facts.runsCode) return true;
      return this.isBarrel((await this.targetOf(only.request.source, barrel, resolve)).path);
    }
    this.routes ??= new Routes(this.project, new MockScan(this.project), BY_VITE_ID);
    return this.routes.find(this.moduleAt(importer).edgeTo(barrel, 'import'), names).kind === 'routed';
  }

  /** Has Vite resolve the imports of these files, and of all the project's files that they load. */
  prepare(files: string[], resolve: Resolve): Promise<void> {
    // One at a time: a module must not count as prepared while another call still waits for its imports.
    const done = this.preparing.then(() => this.prepareBelow(files, resolve));
    this.preparing = done.catch(() => {});
    return done;
  }

  /** The module that a request leads to. It asks Vite if need be, so the importer need not be prepared. */
  async targetOf(request: string, importer: string, resolve: Resolve): Promise<Module> {
    await this.resolver.ask(request, importer, resolve);
    return this.moduleAt(importer).edgeTo(request, 'import').target;
  }

  private async prepareBelow(files: string[], resolve: Resolve): Promise<void> {
    const isNew = (module: Module): boolean => module.isOwn && !this.prepared.has(module);
    let level = new Set(files.map((file) => this.moduleAt(file)).filter(isNew));
    while (level.size > 0) {
      const ask = (module: Module): Promise<void>[] => {
        const imports = module.edges.filter(({ form }) => form === 'import').map(({ request }) => request.source);
        return [...imports, ...scriptImportsOf(module)].flatMap(
          (one) => this.resolver.ask(one, module.path, resolve) ?? [],
        );
      };
      await Promise.all([...level].flatMap(ask));
      for (const module of level) {
        this.prepared.add(module);
        addTo(this.preparedByName, module.path.toLowerCase(), module);
      }
      level = new Set([...level].flatMap(importedBy).filter(isNew));
    }
  }
}
