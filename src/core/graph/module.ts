import { emptyFacts, isBarrel, type Facts, type Request } from '../facts/facts';
import { path as nodePath } from '../files/builtins';
import type { Package } from '../files/packages';
import { installedRoot } from '../files/paths';
import { remember } from '../files/remember';
import type { RequestForm, Resolution } from '../resolve/resolver';
import { readModuleFacts } from './module-facts';
import type { Project } from './project';

/** One request of one module. It is resolved when its target is first asked for. */
export class Edge {
  private byBuild?: Map<Module, Edge>;
  private knownToBeInner?: boolean;

  constructor(
    readonly from: Module,
    readonly request: Request,
    /** Its place among the requests in the module's facts, or -1 for an edge made by `edgeTo`. */
    readonly index = -1,
    private resolved?: Module,
  ) {}

  get form(): RequestForm {
    return this.request.isRequire ? 'require' : 'import';
  }

  get target(): Module {
    if (this.resolved) return this.resolved;
    const { from, request } = this;
    const found = from.project.resolve(request.source, from.path, this.form);
    const name = found.kind === 'file' ? found.path : found.kind === 'external' ? found.id : request.source;
    this.resolved = moduleAt(from.project, name, found.kind);
    return this.resolved;
  }

  /** The same request, for one of the builds that it may lead to. */
  toBuild(build: Module): Edge {
    this.byBuild ??= new Map();
    return remember(this.byBuild, build, () => new Edge(this.from, this.request, this.index, build));
  }

  /**
   * What the compiled importer passes to `require`: babel-plugin-module-resolver turns `~/lib` into `../lib`.
   * An edge made by `edgeTo` has that path already.
   */
  get compiledSource(): string {
    const { from, request, index } = this;
    return (index >= 0 && from.project.resolver.compile?.(request.source, from.path)) || request.source;
  }

  /** An *inner* edge stays within the project's own files, or within one installed package. */
  get isInner(): boolean {
    this.knownToBeInner ??= this.target.packageFolder === this.from.packageFolder;
    return this.knownToBeInner;
  }
}

/** Makes an analysis run once for each edge, project or the like. What it has found goes when the graph does. */
export function oncePer<Subject extends object, T>(analyse: (subject: Subject) => T): (subject: Subject) => T {
  const known = new WeakMap<Subject, T>();
  return (subject) => remember(known, subject, () => analyse(subject));
}

export const oncePerModule: <T>(analyse: (module: Module) => T) => (module: Module) => T = oncePer;

/** A node of the graph: what one file says, and where its requests lead. Nothing is read until it is asked for. */
export class Module {
  /** The folder of its installed package, '' for the project's own files, and undefined where it is no file. */
  readonly packageFolder: string | undefined;
  private folder?: string;
  private knownFacts?: Facts;
  private knownEdges?: Edge[];
  private edgesByIndex?: Map<number, Edge>;
  private edgesBySource?: Record<RequestForm, Map<string, Edge>>;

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

  /** Whether it is one of Node's own modules. */
  get isBuiltIn(): boolean {
    return this.kind === 'external' && this.path.startsWith('node:');
  }

  /**
   * Where a request leads to another file in each environment, those files. Else it is empty.
   *
   *     "exports": { "browser": "./browser.js", "node": "./node.js" }
   *
   * `agreeOn` in resolve/resolver.ts names such a module by the path to show and then each build's, joined by `\0`.
   */
  get builds(): Module[] {
    const paths = this.kind === 'external' ? this.path.split('\0').slice(1) : [];
    return [...new Set(paths)].filter((path) => nodePath.isAbsolute(path)).map((path) => moduleAt(this.project, path));
  }

  get package(): Package | undefined {
    if (this.kind !== 'file') return undefined;
    if (this.packageFolder) return this.project.packages.nearest(this.packageFolder);
    this.folder ??= nodePath.dirname(this.path);
    return this.project.packages.nearest(this.folder);
  }

  get facts(): Facts {
    this.knownFacts ??= this.kind === 'file' ? readModuleFacts(this.project, this.path) : emptyFacts('opaque');
    return this.knownFacts;
  }

  /** What it loads while loading, in order. */
  get edges(): Edge[] {
    this.knownEdges ??= this.facts.requests.flatMap((request, index) =>
      request.isTypeOnly && !this.mayKeepTypeImports ? [] : [this.edgeAt(index)],
    );
    return this.knownEdges;
  }

  /** A compiler may keep an import that only names a type, as for `@Injectable() class A { constructor(db: Db) {} }`. */
  private get mayKeepTypeImports(): boolean {
    const kept = this.project.keptImports(this.path);
    return kept === 'all' || (kept !== 'none' && !!this.facts.hasDecorators);
  }

  edgeAt(index: number): Edge {
    this.edgesByIndex ??= new Map();
    return remember(this.edgesByIndex, index, () => new Edge(this, this.facts.requests[index] as Request, index));
  }

  /** An edge for a request that is seen in compiled code or at run time. It needs none of this module's facts. */
  edgeTo(source: string, form: RequestForm): Edge {
    const create = (): Edge => new Edge(this, { source, isRequire: form === 'require' || undefined });
    this.edgesBySource ??= { import: new Map(), require: new Map() };
    return remember(this.edgesBySource[form], source, create);
  }

  get isBarrel(): boolean {
    return isBarrel(this.facts);
  }
}

const graphs = new WeakMap<Project, Map<string, Module>>();

/** A project's one module for a path. The graph grows as it is asked. */
export function moduleAt(project: Project, path: string, kind: Resolution['kind'] = 'file'): Module {
  const modules = remember(graphs, project, () => new Map<string, Module>());
  return remember(modules, kind === 'file' ? path : `${kind} ${path}`, () => new Module(project, path, kind));
}
