import { hash } from '../cache/disk';
import type { FactsStore } from '../facts/store';
import { path as nodePath } from '../files/builtins';
import { matchGlobs, Packages } from '../files/packages';
import { isInstalled, isRelative } from '../files/paths';
import { remember } from '../files/remember';
import type { Snapshot } from '../files/snapshot';
import { MISSING, type RequestForm, type Resolution, type Resolver } from '../resolve/resolver';
import type { Settings } from '../settings/settings';
import { CompiledFacts, type Compiler } from './compiled';
import { Conclusions } from './conclusions';
import { matchThresholds } from './coverage';
import { Module, type Edge } from './module';

/**
 * Which imports of a TypeScript file still load their module though they are used only as types: all, none, those that
 * decorators' metadata names, or `unknown` where the settings cannot be read.
 */
export type KeptImports = 'all' | 'metadata' | 'none' | 'unknown';

/** What a host can tell of how files are compiled. */
export interface Compilers {
  compiler?: Compiler;
  tsconfigs?: { keptImports(file: string): KeptImports };
}

/** The module graph of one snapshot of the files, under one host's rules. It grows as it is asked. */
export class Project {
  readonly packages: Packages;
  /** Whether the `sideEffects` option names a file. */
  readonly isNamedEffect: (file: string) => boolean;
  readonly countsForThreshold: (file: string) => boolean;
  readonly conclusions?: Conclusions;
  /** Set where the host can say what a file compiles to. */
  readonly compiled?: CompiledFacts;
  private readonly modules = new Map<string, Module>();
  private readonly ignorePatterns: RegExp[];
  private readonly transforms?: [RegExp, boolean][];
  private readonly resolverId: string;

  constructor(
    readonly settings: Settings,
    readonly files: Snapshot,
    readonly store: FactsStore,
    readonly resolver: Resolver,
    private readonly compilers: Compilers = {},
  ) {
    const { importIgnorePatterns = [], sideEffects = [] } = settings.choices;
    this.packages = new Packages(files);
    this.isNamedEffect = matchGlobs(settings.root, sideEffects);
    this.countsForThreshold = matchThresholds(settings.coverage, settings.root);
    this.ignorePatterns = importIgnorePatterns.map(([source, flags]) => new RegExp(source, flags));
    this.transforms = settings.transforms?.map(([pattern, isOurs]) => [new RegExp(pattern), isOurs]);
    this.resolverId = hash(resolver.id).slice(0, 8);
    this.compiled = compilers.compiler && new CompiledFacts(this, compilers.compiler);
    if (this.compiled && resolver.isReproducible) {
      const key = JSON.stringify([settings, resolver.id]);
      this.conclusions = new Conclusions(files, settings.cacheDirectory, key, this.compiled);
      store.saveAlong(key, this.conclusions);
    }
  }

  module(path: string, kind: Resolution['kind'] = 'file'): Module {
    const key = kind === 'file' ? path : `${kind} ${path}`;
    return remember(this.modules, key, () => new Module(this, path, kind));
  }

  resolve(request: string, importer: string, form: RequestForm): Module {
    const found = this.find(request, importer, form);
    if (found.kind === 'file') return this.module(found.path);
    return this.module(found.kind === 'external' ? found.id : request, found.kind);
  }

  keptImports(file: string): KeptImports {
    const { keepsTypeImports, followsTsconfig } = this.settings.compilation;
    if (keepsTypeImports) return 'all';
    return (followsTsconfig && this.compilers.tsconfigs?.keptImports(file)) || 'none';
  }

  /** Whether an import is to stay whatever it leads to. */
  leaves({ request }: Edge): boolean {
    return this.isIgnored(request.source);
  }

  isIgnored(request: string): boolean {
    return this.ignorePatterns.some((pattern) => pattern.test(request));
  }

  /** Whether the host passes a file through this plugin. */
  transformsFile(path: string): boolean {
    if (!this.transforms) return !isInstalled(path);
    return this.transforms.find(([pattern]) => pattern.test(path))?.[1] ?? false;
  }

  private find(request: string, importer: string, form: RequestForm): Resolution {
    const resolve = (): Resolution => this.resolver.resolve(request, importer, form);
    // Only Jest's resolver has conclusions, and it has one answer for both forms under CommonJS.
    if (!isRelative(request))
      return (
        this.conclusions?.remember('resolution', `${nodePath.dirname(importer)}\0${request}`, resolve) ?? resolve()
      );
    if (!isInstalled(importer)) return resolve();
    let found = MISSING;
    const path = this.store.link(importer, `${this.resolverId} ${request}`, this.files, () => {
      found = resolve();
      return found.kind === 'file' ? found.path : undefined;
    });
    return path === undefined ? found : { kind: 'file', path };
  }
}
