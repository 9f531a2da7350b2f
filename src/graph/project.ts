import { hash } from '../cache/disk';
import type { FactsStore } from '../facts/store';
import { path as nodePath } from '../files/builtins';
import { matchGlobs, Packages } from '../files/packages';
import { isInstalled, isRelative, packageNameOf } from '../files/paths';
import type { Snapshot } from '../files/snapshot';
import { MISSING, type RequestForm, type Resolution, type Resolver } from '../resolve/resolver';
import { matchIgnored, type Settings } from '../settings/settings';
import { CompiledFacts, type Compiler } from './compiled';
import { Conclusions } from './conclusions';
import { matchThresholds } from './coverage';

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

/** One snapshot of the files, under one host's rules. */
export class Project {
  readonly packages: Packages;
  /** Whether the `sideEffects` option names a file. */
  readonly isNamedEffect: (file: string) => boolean;
  readonly countsForThreshold: (file: string) => boolean;
  readonly conclusions?: Conclusions;
  /** Set where the host can say what a file compiles to. */
  readonly compiled?: CompiledFacts;
  /** Set where only the imports of some barrels are to change. */
  isChosenBarrel?: (file: string) => boolean;
  private readonly matchesIgnored?: (request: string) => boolean;
  private readonly transforms?: [RegExp, boolean][];
  private readonly resolverId: string;

  constructor(
    readonly settings: Settings,
    readonly files: Snapshot,
    readonly store: FactsStore,
    readonly resolver: Resolver,
    private readonly compilers: Compilers = {},
  ) {
    this.packages = new Packages(files);
    this.isNamedEffect = matchGlobs(settings.root, settings.choices.sideEffects ?? []);
    this.countsForThreshold = matchThresholds(settings.coverage, settings.root);
    this.matchesIgnored = matchIgnored(settings.choices);
    this.transforms = settings.transforms?.map(([pattern, isOurs]) => [new RegExp(pattern), isOurs]);
    this.resolverId = hash(resolver.id).slice(0, 8);
    this.compiled = compilers.compiler && new CompiledFacts(store, files, compilers.compiler);
    if (this.compiled && resolver.isReproducible) {
      const key = JSON.stringify([settings, resolver.id]);
      this.conclusions = new Conclusions(files, settings.cacheDirectory, key, this.compiled);
      store.saveAlong(key, this.conclusions);
    }
  }

  keptImports(file: string): KeptImports {
    const { keepsTypeImports, followsTsconfig } = this.settings.compilation;
    if (keepsTypeImports) return 'all';
    return (followsTsconfig && this.compilers.tsconfigs?.keptImports(file)) || 'none';
  }

  /** The entries of `pureBarrels` for the package of a file. */
  vouchersOf(file: string): [request: string, barrel: true | string][] {
    const { pureBarrels } = this.settings.choices;
    const name = pureBarrels && this.packages.owning(file)?.manifest.name;
    return name ? Object.entries(pureBarrels).filter(([request]) => packageNameOf(request) === name) : [];
  }

  isIgnored(request: string): boolean {
    return !!this.matchesIgnored?.(request);
  }

  /** Whether the host passes a file through this plugin. */
  transformsFile(path: string): boolean {
    if (!this.transforms) return !isInstalled(path);
    return this.transforms.find(([pattern]) => pattern.test(path))?.[1] ?? false;
  }

  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const search = (): Resolution => this.resolver.resolve(request, importer, form);
    if (!this.resolver.id || (isRelative(request) && !isInstalled(importer))) return search();
    // Only Jest's resolver has conclusions, and it has one answer for both forms under CommonJS.
    const resolve = (): Resolution =>
      this.conclusions?.remember('resolution', `${nodePath.dirname(importer)}\0${request}`, search) ?? search();
    if (!isRelative(request)) return resolve();
    let found = MISSING;
    const path = this.store.link(importer, `${this.resolverId} ${request}`, this.files, () => {
      found = resolve();
      return found.kind === 'file' ? found.path : undefined;
    });
    return path === undefined ? found : { kind: 'file', path };
  }
}
