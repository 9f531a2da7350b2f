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
    if (this.resolved) return this.resolved;
    const { from, request } = this;
    const found = from.project.resolve(request.source, from.path, this.form);
    const name = found.kind === 'file' ? found.path : found.kind === 'external' ? found.id : request.source;
    return (this.resolved = moduleAt(from.project, name, found.kind));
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
  private folder?: string;
  private knownFacts?: Facts;
  private knownEdges?: Edge[];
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
    return this.kind === 'file'
      ? this.project.packages.nearest(this.packageFolder || (this.folder ??= nodePath.dirname(this.path)))
      : undefined;
  }

  get facts(): Facts {
    return (this.knownFacts ??= this.kind === 'file' ? readModuleFacts(this.project, this.path) : emptyFacts('opaque'));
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
