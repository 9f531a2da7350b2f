import { remember } from '../files/remember';
import { componentOf } from '../graph/components';
import { assemblerOf, effectOf, isDeclaredPure, isVouchedFor, mutatedBy } from '../graph/effects';
import { hasModuleFlag, lastOf, namedExportsOf, nameTakenBy, traceExport, type Hop } from '../graph/export-map';
import { oncePerModule, type Edge, type Module } from '../graph/module';
import type { Project } from '../graph/project';
import type { MockScan } from './mock-scan';
import { keep, type Keep, type Reason } from './plan';

/** For each used name, the hops from the barrel to the last module that may safely be reached. */
interface Routed {
  kind: 'routed';
  hops: Map<string, Hop[]>;
}

type Route = Routed | Keep;

/** Decides which barrels an import may pass. It knows nothing of load order. */
export class Routes {
  private readonly byName = new Map<Module, Map<string, Hop[] | Reason>>();
  private readonly byEdge = new Map<Edge, Route>();

  constructor(
    private readonly project: Project,
    private readonly mocks: MockScan,
  ) {}

  find(edge: Edge, names: readonly string[] | undefined): Route {
    const { refusal, choices, waits } = this.project.settings;
    if (this.project.isIgnored(edge.request.source)) return keep({ code: 'ignored' });
    const barrel = edge.target;
    if (this.project.isChosenBarrel?.(barrel.path) === false) return keep({ code: 'ignored' });
    if (barrel.kind === 'missing') return keep({ code: 'unresolved' });
    if (barrel.isInstalled && choices.ignoreNodeModules) return keep({ code: 'installed' });
    const { format, problem = '' } = barrel.facts;
    if (format === 'broken') return keep({ code: 'broken', file: barrel.path, detail: problem });
    if (!barrel.isBarrel) return keep({ code: 'not-a-barrel' });
    if (refusal) return keep({ code: 'host', detail: refusal });
    if (!names || (names.length === 0 && !waits)) return keep({ code: 'used-whole' });

    const hops = new Map<string, Hop[]>();
    for (const name of names) {
      const found = this.forName(barrel, name);
      if (!Array.isArray(found)) return keep(found);
      const whoMocks = (hop: Hop): string | undefined =>
        this.mocks.whoMocks({ module: hop.edge.from, importer: edge.from, name: hop.name });
      const end = found.findIndex(whoMocks);
      if (end === 0) return keep({ code: 'mocked', file: barrel.path, by: whoMocks(found[0] as Hop) as string });
      hops.set(name, end < 0 ? found : found.slice(0, end));
    }
    return { kind: 'routed', hops };
  }

  /** The route that a module's own import will take when that module is compiled. */
  expected(edge: Edge): Route {
    return remember(this.byEdge, edge, () => {
      const { from, request } = edge;
      const isLeft = request.hasNoBoost || from.facts.hasNoBoost || !this.project.transformsFile(from.path);
      return isLeft || !request.names?.length ? keep({ code: 'used-whole' }) : this.find(edge, request.names);
    });
  }

  private forName(barrel: Module, name: string): Hop[] | Reason {
    const known = remember(this.byName, barrel, () => new Map<string, Hop[] | Reason>());
    return remember(known, name, () => this.follow(barrel, name));
  }

  private follow(barrel: Module, name: string): Hop[] | Reason {
    if (name === 'default' && !hasModuleFlag(barrel)) return { code: 'used-whole' };
    // Tracing may take every file behind the barrel, and a barrel with an effect of its own loads in any case.
    const effect =
      (barrel.facts.effect || barrel.facts.steps) && namedExportsOf(barrel).get(name) !== 'local'
        ? effectOf(barrel)
        : undefined;
    if (effect) return { code: 'effect', file: barrel.path, detail: effect };
    const trace = traceExport(barrel, name);
    switch (trace.kind) {
      case 'found':
        return this.shorten(trace.hops, name);
      case 'ambiguous':
        return { code: 'ambiguous', name, sources: [trace.sources[0].path, trace.sources[1].path] };
      case 'opaque':
        return breakageOf(trace.module) ?? { code: 'opaque', name, file: trace.module.path };
      default:
        return { code: trace.kind, name };
    }
  }

  /** Ends the hops at the first barrel that must load. If that is the first one, the import stays. */
  private shorten(all: Hop[], name: string): Hop[] | Reason {
    const edited = all.find(({ edge }) => isStale(edge.target));
    if (edited) return { code: 'edited', file: edited.edge.target.path };
    let hops = all;
    for (;;) {
      const origin = lastOf(hops);
      let reason: Reason | undefined;
      const end = hops.findIndex((hop, i) => (reason = this.reasonAt(hop, hops[i - 1], origin, name)));
      if (!reason) return hops;
      if (end === 0) return reason;
      hops = hops.slice(0, end);
    }
  }

  private reasonAt(hop: Hop, previous: Hop | undefined, last: Hop, name: string): Reason | undefined {
    const barrel = hop.edge.from;
    const origin = last.edge.target;
    const file = barrel.path;
    if (previous?.edge.request.hasNoBoost) return { code: 'directive' };
    if (previous && this.project.isIgnored(previous.edge.request.source)) return { code: 'ignored' };
    if (hop.isCopy && origin.facts.mutable?.includes(nameTakenBy(last) ?? '')) return { code: 'copied', name, file };
    const { boundary } = barrel.facts;
    const isIdle = this.project.settings.idleDirectives?.includes(boundary ?? '');
    if (boundary && boundary !== origin.facts.boundary && !isIdle) {
      return { code: 'boundary', file, detail: boundary };
    }
    return reasonIn(barrel) ?? brokenSibling(barrel, hop.edge) ?? assemblyOf(barrel, origin, name);
  }
}

const reasonIn = oncePerModule((barrel): Reason | undefined => {
  const file = barrel.path;
  const { hasNoBoost, format } = barrel.facts;
  if (hasNoBoost) return { code: 'directive' };
  // Native `import` sees only those names of CommonJS that Node can spot, and takes `default` differently.
  if (format !== 'module' && barrel.project.settings.compilation.nodeInterop && !isVouchedFor(barrel)) {
    return { code: 'commonjs', file };
  }
  const detail = isDeclaredPure(barrel) || componentOf(barrel).hasEffects ? effectOf(barrel) : undefined;
  return detail === undefined ? undefined : { code: 'effect', file, detail };
});

/** A large package's files are taken from the cache unchecked. This checks one of them, and mends the cache. */
function isStale(module: Module): boolean {
  const { store, files, settings } = module.project;
  if (!module.isInstalled || settings.choices.ignoreNodeModules) return false;
  const [used, current] = [module.facts, store.getChecked(module.path, files)];
  return used !== current && !isVouchedFor(module) && JSON.stringify(used) !== JSON.stringify(current);
}

function breakageOf(module: Module): Reason | undefined {
  if (module.kind === 'missing') return { code: 'broken', file: module.path, detail: 'cannot be found' };
  const { format, problem = '' } = module.facts;
  return format === 'broken' ? { code: 'broken', file: module.path, detail: problem } : undefined;
}

const brokenEdgesOf = oncePerModule(({ edges }) => edges.filter((edge) => edge.isInner && breakageOf(edge.target)));

/** The host should meet a file that does not load, and report it, as it did before. */
function brokenSibling(barrel: Module, taken: Edge): Reason | undefined {
  // A file that does not load counts as an effect.
  if (isDeclaredPure(barrel) || !componentOf(barrel).hasEffects) return undefined;
  const broken = brokenEdgesOf(barrel).find((edge) => edge !== taken);
  return broken && breakageOf(broken.target);
}

/** An export that the entry, or its default export, adds to works only through the entry. */
function assemblyOf(barrel: Module, origin: Module, name: string): Reason | undefined {
  if (!barrel.isInstalled || isVouchedFor(barrel)) return undefined;
  for (const assembler of [barrel, assemblerOf(barrel)?.target ?? barrel]) {
    if (assembler === origin || !assembler.facts.mutates) continue;
    const changed = mutatedBy(assembler);
    const reached = new Set([origin]);
    for (const module of reached) {
      if (changed.includes(module)) return { code: 'assembled', name, file: assembler.path };
      if (module.packageFolder === barrel.packageFolder) for (const { target } of module.edges) reached.add(target);
    }
  }
  return undefined;
}
