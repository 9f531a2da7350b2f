import type { Access } from '../../core/facts/facts';
import { remember } from '../../core/files/remember';
import { isOrderFree } from '../../core/graph/components';
import { isDeclaredPure, isVouchedFor } from '../../core/graph/declared';
import { hasModuleFlag, lastOf, nameTakenBy, traceExport, type Hop } from '../../core/graph/export-map';
import type { Module } from '../../core/graph/module';
import type { Exports } from './objects';

/** What Jest knows of how barrels are compiled, without compiling them. */
export interface BarrelCompiler {
  /** A key that files compiled alike share. Undefined unless the compiler is known to leave re-exports as they are. */
  plainCompilerOf(file: string): string | undefined;
}

/**
 * Running a barrel of thousands of names takes longer than the test that uses one of them. So a read goes straight to
 * the origin, where the barrels on the way do nothing but pass the value on and are known to run as they are written.
 */
export class BarrelShortcuts {
  private readonly passable = new Map<Module, boolean>();
  /** From a barrel and a name to what `find` gives. */
  private readonly ways = new Map<Module, Map<string, Hop[]>>();
  /** From a configuration of Babel to whether it copies re-exports, as loose mode does. */
  private readonly copying = new Map<string, boolean>();
  private readonly compilers = new Map<Module, string | undefined>();

  /** `mustRun` names the barrels that are never passed by. */
  constructor(
    private readonly host: BarrelCompiler,
    private readonly mustRun: (barrel: Module) => boolean,
  ) {}

  /** The first hops on the way to a name, as far as their barrels need not run. There may be none. */
  find(barrel: Module, name: string): Hop[] {
    const ways = remember(this.ways, barrel, () => new Map<string, Hop[]>());
    return remember(ways, name, () => this.trace(barrel, name));
  }

  /** Whether a read may go past a barrel without running it. */
  isPassable(barrel: Module): boolean {
    return remember(
      this.passable,
      barrel,
      () => barrel.isBarrel && !this.mustRun(barrel) && this.doesNothing(barrel) && this.runsAsWritten(barrel),
    );
  }

  private trace(barrel: Module, name: string): Hop[] {
    const trace = this.isPassable(barrel) ? traceExport(barrel, name) : undefined;
    if (trace?.kind !== 'found') return [];
    const end = trace.hops.findIndex((hop) => !this.isPassable(hop.edge.from) || !isPlainHop(hop));
    const hops = trace.hops
      .slice(0, end < 0 ? undefined : end)
      .map((hop) => ({ ...hop, isCopy: hop.isCopy || this.isCompiledToCopies(hop.edge.from) }));
    if (hops.length === 0) return hops;
    const last = lastOf(hops);
    const { mutable } = last.edge.target.facts;
    // After `exports.count = counter.count`, the barrel keeps the first value of an `export let count`. Only running it gives that.
    const isStale = hops.some(({ isCopy }) => isCopy) && mutable?.includes(nameTakenBy(last) ?? '');
    return isStale ? [] : hops;
  }

  private doesNothing(barrel: Module): boolean {
    const { requests, mutates, hasNoBoost } = barrel.facts;
    if (hasNoBoost || mutates || requests.some(({ isBare }) => isBare)) return false;
    return isDeclaredPure(barrel) || isOrderFree(barrel);
  }

  /** Whether the compiled barrel has the re-exports of its source. A Babel plugin may have led them elsewhere. */
  private runsAsWritten(barrel: Module): boolean {
    const { project, facts, path } = barrel;
    if (!project.transformsFile(path) || isVouchedFor(barrel) || this.plainCompilerOf(barrel)) return true;
    const compiled = project.compiled?.of(path);
    if (!compiled || compiled.effect || compiled.stars.length !== facts.stars.length) return false;
    const sources = new Map(compiled.reexports.map(({ as, from }) => [as, compiled.requests[from]?.source]));
    const sourceAt = (index: number): string => barrel.edgeAt(index).compiledSource;
    return (
      facts.reexports.every(({ as, from }) => sources.get(as) === sourceAt(from)) &&
      facts.stars.every(({ from }, i) => compiled.requests[compiled.stars[i]?.from ?? -1]?.source === sourceAt(from))
    );
  }

  private plainCompilerOf(barrel: Module): string | undefined {
    return remember(this.compilers, barrel, () => this.host.plainCompilerOf(barrel.path));
  }

  /** Whether a barrel is compiled to `exports.add = math.add`, and not to a getter. One barrel tells for all compiled alike. */
  private isCompiledToCopies(barrel: Module): boolean {
    const { project, facts, path } = barrel;
    if (facts.format !== 'module') return false;
    const compiler = this.plainCompilerOf(barrel);
    let copies = compiler ? this.copying.get(compiler) : undefined;
    if (copies === undefined) {
      const { reexports = [], stars = [] } = project.compiled?.of(path) ?? {};
      // `export * as a` is an assignment in every mode, and so tells nothing.
      const telling = [...reexports.filter(({ access }) => access.via !== 'namespace'), ...stars];
      copies = telling.some(({ isCopy }) => isCopy);
      if (compiler && telling.length > 0) this.copying.set(compiler, copies);
    }
    return copies;
  }
}

/**
 * Whether we can tell what a hop takes from its module. What `import a from` and `import * as a from` make of CommonJS
 * depends on the compiler and its options, so there the barrel must run.
 */
function isPlainHop({ edge, access }: Hop): boolean {
  if (edge.target.kind !== 'file') return false;
  const needsFlag = access.via === 'namespace' || (access.via === 'default' && edge.from.facts.format === 'module');
  return !needsFlag || hasModuleFlag(edge.target) === true;
}

/** Takes from a module's exports what a hop would: a member, the default export, or the whole. */
export function takeFrom(exports: unknown, access: Access): unknown {
  if (access.via === 'member') return (exports as Exports)[access.name];
  return access.via === 'default' && (exports as Exports | undefined)?.__esModule
    ? (exports as Exports).default
    : exports;
}
