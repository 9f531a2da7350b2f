import { emptyFacts, isBarrel, type Facts, type Reexport, type Request } from '../facts/facts';
import { path as nodePath } from '../files/builtins';
import type { Package } from '../files/packages';
import { installedRoot, isRelative, packageNameOf, relativeRequest } from '../files/paths';
import { remember } from '../files/remember';
import type { RequestForm, Resolution } from '../resolve/resolver';
import type { Project } from './project';

/** One request of one module. It is resolved when its target is first asked for. */
export class Edge {
  private resolved?: Module;

  constructor(
    readonly from: Module,
    readonly request: Request,
    /** Its place among the requests in the module's facts, if it is from there. */
    readonly index = -1,
  ) {}

  get form(): RequestForm {
    return this.request.isRequire ? 'require' : 'import';
  }

  get target(): Module {
    return (this.resolved ??= this.from.project.resolve(this.request.source, this.from.path, this.form));
  }

  /** What the compiled importer passes to `require`. */
  get compiledSource(): string {
    const { from, request, index } = this;
    return (index >= 0 && from.project.resolver.compile?.(request.source, from.path)) || request.source;
  }

  /** Whether it stays within the project's own files, or within one installed package. */
  get isInner(): boolean {
    return this.target.packageFolder === this.from.packageFolder;
  }
}

/** Makes an analysis run once for each module. What it has found goes when the module's graph does. */
export function oncePerModule<T>(analyse: (module: Module) => T): (module: Module) => T {
  const known = new WeakMap<Module, T>();
  return (module) => remember(known, module, () => analyse(module));
}

/** A node of the graph: what one file says, and where its requests lead. Nothing is read until it is asked for. */
export class Module {
  /** The folder of the installed package that holds it, '' for the project's own files, and undefined where it is no file. */
  readonly packageFolder: string | undefined;
  private knownFacts?: Facts;
  private knownEdges?: Edge[];
  private knownExports?: Map<string, Reexport | 'local'>;
  private edgesByIndex?: Map<number, Edge>;
  private edgesBySource?: Map<string, Edge>;

  constructor(
    readonly project: Project,
    /** For a module that is no file, a name for it. */
    readonly path: string,
    readonly kind: Resolution['kind'],
  ) {
    this.packageFolder = kind === 'file' ? (installedRoot(path) ?? '') : undefined;
  }

  /** Whether it is a file of the project's own. */
  get isOwn(): boolean {
    return this.packageFolder === '';
  }

  get isInstalled(): boolean {
    return !!this.packageFolder;
  }

  get package(): Package | undefined {
    return this.kind === 'file' ? this.project.packages.owning(this.path) : undefined;
  }

  get facts(): Facts {
    return (this.knownFacts ??= this.readFacts());
  }

  /** What it loads while loading, in order. */
  get edges(): Edge[] {
    return (this.knownEdges ??= this.facts.requests.flatMap((request, index) =>
      request.isTypeOnly && !this.mayKeepTypeImports ? [] : [this.edgeAt(index)],
    ));
  }

  private get mayKeepTypeImports(): boolean {
    const kept = this.project.keptImports(this.path);
    return kept === 'all' || (kept !== 'none' && !!this.facts.hasDecorators);
  }

  edgeAt(index: number): Edge {
    return remember(
      (this.edgesByIndex ??= new Map()),
      index,
      () => new Edge(this, this.facts.requests[index] as Request, index),
    );
  }

  /** An edge for a request that is seen in compiled code or at run time. It needs none of this module's facts. */
  edgeTo(source: string, form: RequestForm): Edge {
    const create = (): Edge => new Edge(this, { source, isRequire: form === 'require' || undefined });
    return remember((this.edgesBySource ??= new Map()), `${form} ${source}`, create);
  }

  /** The names that it exports by name, not through a star. */
  get namedExports(): Map<string, Reexport | 'local'> {
    if (!this.knownExports) {
      this.knownExports = new Map();
      for (const reexport of this.facts.reexports) this.knownExports.set(reexport.as, reexport);
      for (const name of this.facts.locals) this.knownExports.set(name, 'local');
    }
    return this.knownExports;
  }

  get isBarrel(): boolean {
    return isBarrel(this.facts);
  }

  /** Whether its exports have `__esModule`, or undefined where that cannot be told. */
  get hasModuleFlag(): boolean | undefined {
    const aliases = new Set<Module>([this]);
    for (const module of aliases) {
      const { format, stars, isPlain } = module.facts;
      if (format === 'module' || format === 'compiled') return true;
      if (isPlain || module.path.endsWith('.json')) return false;
      if (stars[0]?.isAlias) aliases.add(module.edgeAt(stars[0].from).target);
    }
    return undefined;
  }

  /** Whether the `pureBarrels` option vouches for its package. */
  get isVouchedFor(): boolean {
    return this.vouchers().length > 0;
  }

  /** A large package's files are taken from the cache unchecked. This checks one of them, and mends the cache. */
  isStale(): boolean {
    const { store, files, settings } = this.project;
    if (!this.isInstalled || settings.choices.ignoreNodeModules) return false;
    const used = this.facts;
    const current = store.getChecked(this.path, files);
    return used !== current && !this.isVouchedFor && JSON.stringify(used) !== JSON.stringify(current);
  }

  private vouchers(): [request: string, barrel: true | string][] {
    const { pureBarrels } = this.project.settings.choices;
    const name = pureBarrels && this.package?.manifest.name;
    return name ? Object.entries(pureBarrels).filter(([request]) => packageNameOf(request) === name) : [];
  }

  private readFacts(): Facts {
    const { settings, store, files } = this.project;
    if (this.kind !== 'file' || (this.isInstalled && settings.choices.ignoreNodeModules)) return emptyFacts('opaque');
    const facts = this.factsAsVouchedEntry() ?? store.get(this.path, files);
    return this.isInstalled ? facts : (this.project.compiled?.correct(this, facts) ?? facts);
  }

  /** An entry for which `pureBarrels` names a barrel counts as nothing but another name for that barrel. */
  private factsAsVouchedEntry(): Facts | undefined {
    for (const [request, barrel] of this.vouchers()) {
      const root = this.package?.root ?? '';
      const leadsHere = (form: RequestForm): boolean => this.project.resolve(request, this.path, form) === this;
      if (barrel === true || !(leadsHere('import') || leadsHere('require'))) continue;
      const name = packageNameOf(request);
      const inPackage = !isRelative(barrel) && barrel.startsWith(`${name}/`) ? barrel.slice(name.length + 1) : barrel;
      const source = relativeRequest(nodePath.dirname(this.path), nodePath.resolve(root, inPackage)) ?? barrel;
      if (this.project.resolve(source, this.path, 'import') === this) continue;
      return { ...emptyFacts('commonjs'), requests: [{ source }], stars: [{ from: 0, isAlias: true }] };
    }
    return undefined;
  }
}
