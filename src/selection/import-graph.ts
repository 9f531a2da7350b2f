import { path } from '../core/files/builtins';
import { isInstalled } from '../core/files/paths';
import { addTo, remember } from '../core/files/remember';
import { hasManualMock, manualMockPathOf } from '../core/graph/manual-mock';
import { moduleAt, type Edge, type Module } from '../core/graph/module';
import type { Project } from '../core/graph/project';
import { judgeComponents } from '../core/graph/strong-components';
import { reopen } from './reopen';
import { laterSourcesOf, mayUseAnyFile } from './unlisted';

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
  /** It is the link of a mock whose factory gives an object of its own. */
  isReplaced?: boolean;
}

/** Requests that only the host knows of, such as those of `import.meta.glob`. An absolute path is a file. */
type OtherRequests = (module: Module) => Iterable<string>;

/** All of the project's own files that some test files may load, with the links between them in both directions. */
export class ImportGraph {
  readonly project: Project;
  /** The modules that may use files which their imports do not name: `require(name)`, `readFileSync(file)`. */
  readonly usingAnyFile: Module[] = [];
  private readonly outgoing = new Map<Module, Link[]>();
  private readonly incoming = new Map<Module, Link[]>();
  private readonly cycles = new Map<Module, Set<Module> | undefined>();

  constructor(
    /** The project as a run takes it, with what people have declared of it. */
    readonly given: Project,
    private readonly otherRequestsOf: OtherRequests = () => [],
  ) {
    this.project = reopen(given);
  }

  /** An empty graph of the same files with other texts. */
  over(project: Project): ImportGraph {
    return new ImportGraph(project, ({ path: file }) => {
      // What the host knows is of the present text.
      const present = moduleAt(this.project, file);
      const listed = new Set(present.facts.requests.map(({ source }) => source));
      return [...this.otherRequestsOf(present)].filter((source) => !listed.has(source));
    });
  }

  /** The folder of the project's repository, or else of the project. No change reaches a file outside it. */
  get top(): string {
    const { files, settings } = this.project;
    return files.repositoryOf(settings.root) ?? settings.root;
  }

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
      if (this.outgoing.has(module) || !(module.isOwn || fileBehind(module))) continue;
      const links = remember(this.outgoing, module, () => this.findLinks(module));
      if (module.isOwn && mayUseAnyFile(module)) this.usingAnyFile.push(module);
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

  /** The modules that import each other in a circle with this one, if there are any. */
  cycleOf(start: Module): Set<Module> | undefined {
    const below = ({ edges }: Module): Module[] => edges.map(({ target }) => target).filter(({ isOwn }) => isOwn);
    return judgeComponents(start, this.cycles, below, (members) => (members.length > 1 ? new Set(members) : undefined));
  }

  private findLinks(from: Module): Link[] {
    const behind = fileBehind(from);
    if (behind) return [{ from, target: moduleAt(this.project, behind), isSure: false, isEager: true }];
    const { requests, mocks = [], runsCode, effect } = from.facts;
    const links = requests.map(({ names, isConditional, isTypeOnly, isEager }, index): Link => {
      const edge = from.edgeAt(index);
      return { from, target: edge.target, edge, names, isSure: !isConditional && !isTypeOnly, isEager: !!isEager };
    });
    // A `require` in a function runs as the module loads, if the module's top level calls that function.
    const isEager = !!runsCode || !!effect;
    // Such a link has no `names`, so it counts as a use of every export.
    const addWhole = (target: Module, isReplaced?: boolean): void =>
      void links.push({ from, target, isSure: false, isEager, isReplaced });
    const targetOf = (source: string): Module =>
      path.isAbsolute(source) && this.project.files.isFile(source)
        ? moduleAt(this.project, source)
        : from.edgeTo(source, 'import').target;

    const later = laterSourcesOf(from);
    for (const source of later) addWhole(targetOf(source));
    // `jest.mock('./a')` loads a.js to learn its shape, or else loads `__mocks__/a.js`.
    for (const { source, factory } of mocks) {
      if (source === undefined) continue;
      const mocked = targetOf(source);
      addWhole(mocked, Array.isArray(factory));
      if (mocked.isOwn && hasManualMock(mocked)) addWhole(moduleAt(this.project, manualMockPathOf(mocked)));
    }
    let listed: Set<string> | undefined;
    for (const source of this.otherRequestsOf(from)) {
      listed ??= new Set([...requests.map((request) => request.source), ...later]);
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

/** The project's file that a module is made from, for an import with a query: `./notes.js?raw`, `./job.js?worker`. */
export function fileBehind({ kind, path: id, project }: Module): string | undefined {
  const file = kind === 'external' ? /^([^?\0]+)\?/.exec(id)?.[1] : undefined;
  return file && path.isAbsolute(file) && !isInstalled(file) && project.files.isFile(file)
    ? path.resolve(file)
    : undefined;
}
