import { accessTo } from '../facts/facts';
import { remember } from '../files/remember';
import { findNearest, targetsOf } from '../graph/closure';
import { componentOf } from '../graph/components';
import { isDeclaredPure, isVouchedFor } from '../graph/declared';
import { defaultExportEdgeOf, effectOf, mutatedBy } from '../graph/effects';
import { hasModuleFlag, lastOf, namedExportsOf, nameTakenBy, traceExport, type Hop } from '../graph/export-map';
import { oncePerModule, type Edge, type Module } from '../graph/module';
import { runsAlone } from '../graph/own-code';
import type { Project } from '../graph/project';
import type { MockScan } from './mock-scan';
import { keep, type Keep, type Reason } from './plan';
import { BABEL_NAMING, spell, type Naming } from './spell';

export interface Routed {
  kind: 'routed';
  /** For each used name, the hops from the barrel to the last module that may safely be reached. */
  hops: Map<string, Hop[]>;
  /** The path to write for each of those modules. It is empty where modules are loaded lazily. */
  paths: Map<Module, string>;
}

type Route = Routed | Keep;

/** Decides which barrels an import may pass. It knows nothing of load order. */
export class Routes {
  private readonly byName = new Map<Module, Map<string, Hop[] | Reason>>();
  private readonly byEdge = new Map<Edge, Route>();

  constructor(
    private readonly project: Project,
    private readonly mocks: MockScan,
    readonly naming: Naming = BABEL_NAMING,
  ) {}

  find(edge: Edge, names: readonly string[] | undefined): Route {
    const { refusal, choices } = this.project.settings;
    const { waits } = this.project.policy;
    if (this.project.isIgnored(edge.request.source)) return keep({ code: 'ignored' });
    const barrel = edge.target;
    if (this.project.isChosenBarrel?.(barrel.path) === false) return keep({ code: 'ignored' });
    if (barrel.kind === 'missing') return keep({ code: 'unresolved' });
    if (barrel.isInstalled && choices.ignoreNodeModules) return keep({ code: 'installed' });
    if (!barrel.isBarrel) return keep(breakageOf(barrel) ?? { code: 'not-a-barrel' });
    // A package.json that does not parse may have a `sideEffects` field, which names files that must load.
    const owner = barrel.package;
    if (owner?.problem) return keep({ code: 'broken', file: owner.manifestPath, detail: owner.problem });
    if (refusal) return keep({ code: 'host', detail: refusal });
    if (!names || (names.length === 0 && !waits)) return keep({ code: 'used-whole' });

    const hops = new Map<string, Hop[]>();
    const paths = new Map<Module, string>();
    for (const name of names) {
      const found = this.forName(barrel, name);
      if (!Array.isArray(found)) {
        const isOwn =
          found.code === 'local' && runsAlone(barrel) && !this.mocks.whoMocks({ module: barrel, importer: edge.from });
        if (!isOwn) return keep(found);
        // The import itself is the one hop to a name that the barrel declares.
        hops.set(name, [{ edge, name, access: accessTo(name), isCopy: false }]);
        continue;
      }
      // A test that mocks a barrel on the way expects the import to get that mock, so the hops end there.
      const whoMocks = (hop: Hop): string | undefined =>
        this.mocks.whoMocks({ module: hop.edge.from, importer: edge.from, name: hop.name });
      const end = found.findIndex(whoMocks);
      if (end === 0) return keep({ code: 'mocked', file: barrel.path, by: whoMocks(found[0] as Hop) as string });
      const allowed = end < 0 ? found : found.slice(0, end);
      const named = waits ? undefined : this.endAtNamedModule(edge, allowed, name);
      if (named && 'code' in named) return keep(named);
      hops.set(name, named?.hops ?? allowed);
      if (named) paths.set(lastOf(named.hops).edge.target, named.path);
    }
    return { kind: 'routed', hops, paths };
  }

  /** The route that a module's own import will take when that module is compiled. */
  expected(edge: Edge): Route {
    return remember(this.byEdge, edge, () => {
      const { from, request } = edge;
      const isLeft = request.hasNoBoost || from.facts.hasNoBoost || !this.project.transformsFile(from.path);
      return isLeft || !request.names?.length ? keep({ code: 'used-whole' }) : this.find(edge, request.names);
    });
  }

  /** The path to write for `edge` in place of `start`. */
  spell(start: Edge, edge: Edge): string | Reason {
    return spell(this.naming, start, edge);
  }

  /**
   * Ends the hops at the last module to which the importer has a path. If there is none, the reason is the origin's.
   *
   *     kit/index.js → kit/button/index.js → kit/button/Button.js     `kit/button`, if the package offers no more
   */
  private endAtNamedModule(start: Edge, all: Hop[], name: string): { hops: Hop[]; path: string } | Reason {
    let first: Reason | undefined;
    for (let hops: Hop[] | Reason = all; Array.isArray(hops) && hops.length > 0;) {
      const path = spell(this.naming, start, lastOf(hops).edge, hops);
      if (typeof path === 'string') return { hops, path };
      first ??= path;
      hops = this.shorten(hops.slice(0, -1), name);
    }
    return first as Reason;
  }

  private forName(barrel: Module, name: string): Hop[] | Reason {
    const known = remember(this.byName, barrel, () => new Map<string, Hop[] | Reason>());
    return remember(known, name, () => this.follow(barrel, name));
  }

  private follow(barrel: Module, name: string): Hop[] | Reason {
    if (name === 'default' && !hasModuleFlag(barrel)) return { code: 'used-whole' };
    // Tracing may take every file behind the barrel, and a barrel with an effect of its own loads in any case.
    const mayLoadWhole = barrel.facts.runsCode && namedExportsOf(barrel).get(name) !== 'local' && !runsAlone(barrel);
    const effect = mayLoadWhole ? effectOf(barrel) : undefined;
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

  /**
   * Ends the hops at the first barrel that must load. If that is the first one, the import stays. That barrel becomes
   * the origin, and some reasons depend on the origin, so the hops before it are checked again.
   */
  private shorten(hops: Hop[], name: string): Hop[] | Reason {
    const edited = hops.find(({ edge }) => hasOutdatedFacts(edge.target));
    if (edited) return { code: 'edited', file: edited.edge.target.path };
    for (const [index, hop] of hops.entries()) {
      const reason = this.whyNotPass(hop, hops[index - 1], lastOf(hops), name);
      if (reason) return index === 0 ? reason : this.shorten(hops.slice(0, index), name);
    }
    return hops;
  }

  private whyNotPass(hop: Hop, previous: Hop | undefined, last: Hop, name: string): Reason | undefined {
    const barrel = hop.edge.from;
    const origin = last.edge.target;
    const file = barrel.path;
    if (previous?.edge.request.hasNoBoost) return { code: 'directive' };
    if (previous && this.project.isIgnored(previous.edge.request.source)) return { code: 'ignored' };
    // `exports.count = require('./a').count` keeps the first value, where a direct import would see each later one.
    if (hop.isCopy && origin.facts.mutable?.includes(nameTakenBy(last) ?? '')) return { code: 'copied', name, file };
    const { boundary } = barrel.facts;
    // Past a barrel with 'use client', an origin without it would run on the server.
    const hostIgnoresBoundary = this.project.policy.idleDirectives?.includes(boundary ?? '');
    if (boundary && boundary !== origin.facts.boundary && !hostIgnoresBoundary) {
      return { code: 'boundary', file, detail: boundary };
    }
    return whyBarrelLoads(barrel) ?? brokenSibling(barrel, hop.edge) ?? completedByEntry(barrel, origin, name);
  }
}

/** Why a barrel may not be passed, whichever name is taken from it. */
const whyBarrelLoads = oncePerModule((barrel): Reason | undefined => {
  const file = barrel.path;
  const { hasNoBoost, format } = barrel.facts;
  if (hasNoBoost) return { code: 'directive' };
  // Native `import` sees only those names of CommonJS that Node can spot, and takes `default` differently.
  if (format !== 'module' && barrel.project.settings.compilation.nodeInterop && !isVouchedFor(barrel)) {
    return { code: 'commonjs', file };
  }
  if (runsAlone(barrel)) return undefined;
  const detail = isDeclaredPure(barrel) || componentOf(barrel).hasEffects ? effectOf(barrel) : undefined;
  return detail === undefined ? undefined : { code: 'effect', file, detail };
});

/**
 * Whether an installed file was edited after its facts were stored. The facts of a large package are used without a
 * look at each file, so those on an import's way are checked here. The store keeps what it reads, for the next run.
 */
function hasOutdatedFacts(module: Module): boolean {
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

/** A barrel with `export * from './typo'` fails to load. The import stays, so that the host reports that as before. */
function brokenSibling(barrel: Module, taken: Edge): Reason | undefined {
  // A file that does not load counts as an effect, so a barrel without effects has none, and need not be searched.
  if (isDeclaredPure(barrel) || !componentOf(barrel).hasEffects) return undefined;
  const broken = brokenEdgesOf(barrel).find((edge) => edge !== taken);
  return broken && breakageOf(broken.target);
}

/**
 * A package's entry, or the module of its default export, may add to an object that the origin uses. The name then works
 * only through the entry, whatever the `sideEffects` field says:
 *
 *     index.js:  export { chain } from './chain';  export { default } from './main';
 *     chain.js:  export const chain = () => new Wrapper();
 *     main.js:   Wrapper.prototype.size = size;
 */
function completedByEntry(barrel: Module, origin: Module, name: string): Reason | undefined {
  if (!barrel.isInstalled || isVouchedFor(barrel)) return undefined;
  const inPackage = (module: Module): Module[] =>
    module.packageFolder === barrel.packageFolder ? targetsOf(module.edges) : [];
  const writer = [barrel, defaultExportEdgeOf(barrel)?.target].find(
    (one) =>
      one !== origin && one?.facts.mutates && findNearest([origin], inPackage, (used) => mutatedBy(one).includes(used)),
  );
  return writer && { code: 'assembled', name, file: writer.path };
}
