import { path } from '../files/builtins';
import { isData } from '../files/paths';
import { addTo, remember } from '../files/remember';
import { hasManualMock, manualMockPathOf } from '../graph/manual-mock';
import { moduleAt, type Edge, type Module } from '../graph/module';
import type { Project } from '../graph/project';

/** One way in which a module may load another: an import, an `import()`, a mock call. */
export interface Link {
  from: Module;
  target: Module;
  /** Absent unless the request is made as `from` loads. */
  edge?: Edge;
  /** The exports that `from` uses. Absent where it may use any. */
  names?: string[];
  /** Loading `from` always loads the target, unless that is mocked. */
  isSure: boolean;
  /** `from` may read the target while it is loading. */
  isEager: boolean;
}

/** Requests that the facts do not list, such as that of `jest.requireActual('./a')`. An absolute path is a file. */
type OtherRequests = (module: Module) => Iterable<string>;

/** All of the project's own files that some test files may load, with the links between them in both directions. */
export class ImportGraph {
  /** The modules that may load files which their text does not name: `require(name)`. */
  readonly loadingAnything: Module[] = [];
  private readonly outgoing = new Map<Module, Link[]>();
  private readonly incoming = new Map<Module, Link[]>();

  constructor(
    readonly project: Project,
    private readonly otherRequestsOf: OtherRequests = () => [],
  ) {}

  get modules(): Iterable<Module> {
    return this.outgoing.keys();
  }

  has(module: Module): boolean {
    return this.outgoing.has(module);
  }

  linksFrom(module: Module): Link[] {
    return this.outgoing.get(module) ?? [];
  }

  linksTo(module: Module): Link[] {
    return this.incoming.get(module) ?? [];
  }

  /** Adds a file and all that it may load. Installed packages are not entered. */
  add(file: string): Module {
    const start = moduleAt(this.project, file);
    const pending = [start];
    while (pending.length > 0) {
      const module = pending.pop() as Module;
      if (!module.isOwn || this.outgoing.has(module)) continue;
      const links = remember(this.outgoing, module, () => this.findLinks(module));
      if (mayLoadAnything(module)) this.loadingAnything.push(module);
      for (const link of links) {
        addTo(this.incoming, link.target, link);
        pending.push(link.target);
      }
    }
    return start;
  }

  /** The modules that may load one of `targets`, however indirectly, and the targets themselves. */
  loadersOf(targets: Iterable<Module>): Set<Module> {
    const loaders = new Set(targets);
    for (const module of loaders) for (const { from } of this.linksTo(module)) loaders.add(from);
    return loaders;
  }

  /** The project's modules that `starts` may load, and the starts themselves. */
  loadedBy(starts: Iterable<Module>): Set<Module> {
    const loaded = new Set(starts);
    for (const module of loaded) for (const { target } of this.linksFrom(module)) if (target.isOwn) loaded.add(target);
    return loaded;
  }

  private findLinks(from: Module): Link[] {
    const { requests, later = [], mocks = [], runsCode, effect } = from.facts;
    const links = requests.map(({ names, isConditional, isTypeOnly, isEager }, index): Link => {
      const edge = from.edgeAt(index);
      return { from, target: edge.target, edge, names, isSure: !isConditional && !isTypeOnly, isEager: !!isEager };
    });
    // A `require` in a function runs as the module loads, if the module's top level calls that function.
    const isEager = !!runsCode || !!effect;
    // Such a link has no `names`, so it counts as a use of every export.
    const addWhole = (target: Module): void => void links.push({ from, target, isSure: false, isEager });
    const targetOf = (source: string): Module =>
      path.isAbsolute(source) && this.project.files.isFile(source)
        ? moduleAt(this.project, source)
        : from.edgeTo(source, 'import').target;

    for (const source of later) if (source !== null) addWhole(targetOf(source));
    // `jest.mock('./a')` loads a.js to learn its shape, or else loads `__mocks__/a.js`.
    for (const { source } of mocks) {
      if (source === undefined) continue;
      const mocked = targetOf(source);
      addWhole(mocked);
      if (mocked.isOwn && hasManualMock(mocked)) addWhole(moduleAt(this.project, manualMockPathOf(mocked)));
    }
    let listed: Set<string> | undefined;
    for (const source of this.otherRequestsOf(from)) {
      listed ??= new Set(requests.map((request) => request.source));
      if (!listed.has(source)) addWhole(targetOf(source));
    }
    // `__mocks__/kit.js` is served for `kit`, and the resolver calls that an external module.
    for (const { target } of links.slice()) {
      if (target.kind === 'external' && isManualMock(target.path)) addWhole(moduleAt(this.project, target.path));
    }
    return links;
  }
}

export const isManualMock = (file: string): boolean => /[\\/]__mocks__[\\/]/.test(file);

/** Whether a module may load files that we cannot list. */
function mayLoadAnything(module: Module): boolean {
  const { format, later, mocks } = module.facts;
  if (format === 'broken') return true;
  // Of the files that are not JavaScript, an image imports nothing, but a .vue file may.
  if (format === 'opaque') return !isData(module.path);
  if (later?.includes(null) || mocks?.some(({ source }) => source === undefined)) return true;
  // A path that we cannot find may be an alias that a compiler's plugin knows.
  return module.edges.some(({ request, target }) => target.kind === 'missing' && !request.isConditional);
}
