import { hash } from '../cache/disk';
import type { FactsStore } from '../facts/store';
import { path as nodePath } from '../files/builtins';
import { matchGlobs, Packages } from '../files/packages';
import { isInstalled, isRelative, packageNameOf, relativeRequest } from '../files/paths';
import type { Snapshot } from '../files/snapshot';
import { MISSING, type RequestForm, type Resolution, type Resolver } from '../resolve/resolver';
import type { KeptImports } from '../resolve/tsconfig';
import { policyOf, type Policy } from '../settings/policy';
import { matchIgnored, type Settings } from '../settings/settings';
import { CompiledFacts, type Compiler } from './compiled';
import { Conclusions } from './conclusions';

/** What a host can tell of how files are compiled. */
export interface Compilers {
  compiler?: Compiler;
  tsconfigs?: { keptImports(file: string): KeptImports };
}

/** One snapshot of the files, under one host's rules. */
export class Project {
  readonly policy: Policy;
  readonly packages: Packages;
  /** Whether the `sideEffects` option names a file. */
  readonly isNamedEffect: (file: string) => boolean;
  /** Whether style sheets must load in their order, as in code that ships: of two equal rules, the later one wins. */
  readonly keepsStyleOrder: boolean;
  readonly conclusions?: Conclusions;
  /** Set where the host can say what a file compiles to. */
  readonly compiled?: CompiledFacts;
  /** Set for `fix --barrel`, where only the imports of some barrels are to change. */
  isChosenBarrel?: (file: string) => boolean;
  private readonly matchesIgnored?: (request: string) => boolean;
  /** The host's patterns in order, each with whether the files that it matches pass through this plugin. */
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
    this.policy = policyOf(settings.policy);
    this.keepsStyleOrder = this.policy.ships && !settings.choices.ignoreStyleOrder;
    this.isNamedEffect = matchGlobs(settings.root, settings.choices.sideEffects ?? []);
    this.matchesIgnored = matchIgnored(settings.choices);
    this.transforms = settings.transforms?.map(([pattern, isOurs]) => [new RegExp(pattern), isOurs]);
    this.resolverId = hash(resolver.id).slice(0, 8);
    this.compiled = compilers.compiler && new CompiledFacts(store, files, compilers.compiler);
    // A project's own resolver may answer otherwise with no file changed that we know of.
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

  /** The entries of the `pureBarrels` option for a file's package: `['kit', true]`, `['kit', 'esm/index.js']`. */
  vouchersOf(file: string): [request: string, barrel: true | string][] {
    const { pureBarrels } = this.settings.choices;
    const name = pureBarrels && this.packages.owning(file)?.manifest.name;
    return name ? Object.entries(pureBarrels).filter(([request]) => packageNameOf(request) === name) : [];
  }

  /** A file as the options name it: `./src/make.ts`. */
  pathFromRoot(file: string): string {
    return relativeRequest(this.settings.root, file) ?? file;
  }

  isIgnored(request: string): boolean {
    return !!this.matchesIgnored?.(request);
  }

  /** Whether the host passes a file through this plugin. */
  transformsFile(path: string): boolean {
    if (!this.transforms) return !isInstalled(path);
    return this.transforms.find(([pattern]) => pattern.test(path))?.[1] ?? false;
  }

  /**
   * Where a request leads. Whether the answer is stored for later runs depends on the request:
   *
   *     './a' in the project's own file      not stored, as a look at the folder listing is as cheap
   *     'kit', or an alias                   stored with the conclusions, by the importer's folder
   *     './a' inside an installed package    stored with that package's facts, as a link
   */
  resolve(request: string, importer: string, form: RequestForm): Resolution {
    const search = (): Resolution => this.resolver.resolve(request, importer, form);
    if (!this.resolver.id || (isRelative(request) && !isInstalled(importer))) return search();
    // The key leaves out `form`. Only Jest's resolver has conclusions, and under CommonJS both forms get one answer.
    if (!isRelative(request))
      return this.conclusions?.remember('resolution', `${nodePath.dirname(importer)}\0${request}`, search) ?? search();
    // A link can only be to a file, so any other answer is returned from here.
    let found = MISSING;
    const path = this.store.link(importer, `${this.resolverId} ${request}`, this.files, () => {
      found = search();
      return found.kind === 'file' ? found.path : undefined;
    });
    return path === undefined ? found : { kind: 'file', path };
  }
}
