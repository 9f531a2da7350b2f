import { accessedName, accessTo, type Access } from '../../core/facts/facts';
import { isRelative, isTypeScript } from '../../core/files/paths';
import { isInCycle } from '../../core/graph/components';
import { declares, traceDeclaration } from '../../core/graph/declarations';
import { lastOf, namedExportsOf, traceExport } from '../../core/graph/export-map';
import type { Edge, Module } from '../../core/graph/module';
import { keep, type Direct, type Keep, type Origin } from '../../core/plan/plan';
import type { Planner } from '../../core/plan/planner';
import type { Rules } from '../../core/plan/rules';
import { comparePaths, isOrderChecked } from '../project/import-order';
import { typeKeywordOf, type SourceImport, type SourceName } from '../project/source-imports';
import { noExclusions, type Exclusions } from './exclusions';
import type { ToolResolvers } from './tool-resolvers';
import type { SourceProject } from './source-project';
import { leadsToSeveralBuilds, objectToSteps } from './source-rules';
import { leavesLibrary, libraryOf } from './spelling';
import { hasSeparateTypes } from './typings';

/** One name of an import, and how it is taken from its new module. */
export interface Take {
  specifier: SourceName;
  access: Access;
  /** It is a type, and its statement must say so: under `verbatimModuleSyntax`, `import { type A }` loads the module. */
  needsTypeKeyword?: boolean;
}

/** One path to write, and what to take from it. With nothing to take, it is imported for its effect. */
export interface PathToWrite {
  source: string;
  attributes?: Record<string, string>;
  takes: Take[];
}

/** A plan, with where each of the import's names is to be written. */
export type SourcePlan = Keep | (Direct & { targets: PathToWrite[] });

/** In a longer chain of named re-exports each link is an import to plan, and the work grows with the square. */
const MAX_DEPTH = 100;

/** Asks the planner under the rules for source, and finds a place for the types, of which it knows nothing. */
export class SourcePlanner {
  /** What the plans so far have shown to stay. If the project does not exclude it already, they must be made again. */
  readonly newExclusions: Exclusions = noExclusions();
  private readonly tools: ToolResolvers;

  constructor(
    readonly planner: Planner,
    private readonly project: SourceProject,
  ) {
    this.tools = project.tools;
  }

  /**
   * Undefined for an import that the commands do not report: it passes no barrel, `--barrel` does not name its barrel,
   * or it is of types alone and stays as it is. An import that stays may add to `newExclusions`.
   */
  plan(start: Edge, written: SourceImport): SourcePlan | undefined {
    const { from, target, request } = start;
    if (!this.project.scope.isChosenBarrel(target.path)) return undefined;
    const isIgnored = this.project.isIgnored(request.source);
    if (!written.loads) {
      const mayRewrite = written.isByName && !written.hasNoBoost && !written.isUnderComment && !isIgnored;
      return mayRewrite ? this.planTypesAlone(start, written) : undefined;
    }
    if (!target.isBarrel) return undefined;
    if (written.hasNoBoost) return keep({ code: 'directive' });
    if (written.specifiers.some(({ name }) => isTooDeep(target, name))) return keep({ code: 'depth' });

    const values = written.specifiers.filter((specifier) => this.isValue(start, specifier));
    const names = written.isByName ? [...new Set(values.map(({ name }) => name))] : written.query.names;
    const plan = this.planner.plan(from.path, { ...written.query, names }, this.rulesFor(written));
    if (plan.kind === 'keep' || this.breaksImportOrder(start, plan)) {
      const kept = plan.kind === 'keep' ? plan : keep({ code: 'order' });
      this.excludeForKept(start, written, kept);
      return kept;
    }

    const targets = plan.loads.map(({ source, attributes }): PathToWrite => ({ source, attributes, takes: [] }));
    const origins = new Map(plan.origins.map((origin) => [origin.name, origin]));
    for (const specifier of values) {
      const { load, access } = origins.get(specifier.name) as Origin;
      targets[load]?.takes.push({ specifier, access });
    }
    const isValue = new Set(values);
    this.addTypes(
      start,
      written.specifiers.filter((specifier) => !isValue.has(specifier)),
      targets,
    );
    // With one module to load, the other lines are of types, and sorting them cannot change what runs first.
    const maySort = plan.loads.length === 1 && written.isAmongSorted;
    return { ...plan, targets: maySort ? targets.sort(bySource) : targets };
  }

  /**
   * Whether `from './lib'` would become `from 'kit'` where ESLint's `import/order` wants packages above relative paths.
   * Moving the line up is no way out, as that changes when it loads.
   */
  private breaksImportOrder({ from, request }: Edge, { loads }: Direct): boolean {
    const leavesGroup = isRelative(request.source) && loads.some(({ source }) => !isRelative(source));
    return leavesGroup && isOrderChecked(from.path, this.project.files);
  }

  /** What the planner must ask us before it settles on a rewrite. */
  private rulesFor({ isByName, isUnderComment, isAmongSorted }: SourceImport): Rules {
    return {
      compare: isAmongSorted ? comparePaths : undefined,
      object: (start, hops, steps) => {
        if (!isByName) return { code: 'form' };
        if (isUnderComment) return { code: 'comment' };
        if ([...hops.values()].some((chain) => lastOf(chain).edge.target === start.from)) return { code: 'self' };
        if (this.project.exclusions.files.has(start.from.path) && isInCycle(start))
          return { code: 'cycle', file: start.target.path };
        return objectToSteps(start, steps);
      },
    };
  }

  /** Notes what other plans must not count on, now that this import stays: see `Exclusions`. */
  excludeForKept(start: Edge, { query }: SourceImport, { reason }: Keep): void {
    const route = this.planner.routes.find(start, query.names);
    // The planner knows already that an import without a route stays, and so does one that it keeps for a cycle.
    if (route.kind === 'keep' || reason.code === 'cycle') return;
    if (isInCycle(start)) this.newExclusions.files.add(start.from.path);
  }

  /** Whether a name is imported when the file runs, and not only when it is checked. */
  private isValue({ from, target }: Edge, { name, node, statement, isType }: SourceName): boolean {
    if (typeKeywordOf(statement) || typeKeywordOf(node)) return false;
    if (isType && this.project.keptImports(from.path) !== 'all') return false;
    // `export { Props } from './lib'` does not say that it names a type.
    const mayBeType = isTypeScript(from.path) && traceExport(target, name).kind === 'missing';
    return !(mayBeType && declares(target, name));
  }

  private planTypesAlone(start: Edge, { specifiers, isAmongSorted }: SourceImport): SourcePlan | undefined {
    // A package's types cost nothing, and are best taken from its entry.
    if (start.target.isInstalled || start.target.kind !== 'file') return undefined;
    const targets: PathToWrite[] = [];
    this.addTypes(start, specifiers, targets);
    if (isAmongSorted) targets.sort(bySource);
    const isChanged = targets.some(({ source }) => source !== start.request.source);
    return isChanged ? { kind: 'direct', targets, loads: [], origins: [] } : undefined;
  }

  /** Each type goes to the module that declares it, or as near as is sure, or else stays with the barrel. */
  private addTypes(start: Edge, specifiers: SourceName[], targets: PathToWrite[]): void {
    const isLoaded = new Set(targets.filter(({ takes }) => takes.length > 0).map(({ source }) => source));
    for (const specifier of specifiers) {
      const { source, name } = this.traceType(start, specifier.name);
      // `export { Props } from './props'` may load that module, and under `verbatimModuleSyntax` so does
      // `import { type Props }`. The statement then needs `type` of its own, unless the module is loaded anyway.
      const wouldLoad =
        specifier.statement.type !== 'ImportDeclaration' || this.project.keptImports(start.from.path) === 'all';
      const isHarmless = !wouldLoad || (isLoaded.has(source) && !!typeKeywordOf(specifier.node));
      const take = {
        specifier,
        access: accessTo(name),
        needsTypeKeyword: !isHarmless && !typeKeywordOf(specifier.statement),
      };
      // A compiler would drop a statement of types alone, so an import for an effect must stay apart.
      const known = targets.find((target) => target.source === source && target.takes.length > 0);
      if (known) known.takes.push(take);
      else targets.push({ source, takes: [take] });
    }
    for (const { takes } of targets)
      takes.sort((a, b) => (a.specifier.node.start ?? 0) - (b.specifier.node.start ?? 0));
  }

  /** The last module on the way to a type's declaration that the importer may name, and the type's name there. */
  private traceType(start: Edge, name: string): { source: string; name: string } {
    let best = { source: start.request.source, name };
    let reached = start;
    for (const step of traceDeclaration(start.target, name)) {
      const barrel = reached.target;
      const isPassable =
        !barrel.isInstalled &&
        (reached === start || !leavesLibrary(reached)) &&
        !barrel.facts.hasNoBoost &&
        !hasSeparateTypes(barrel, start.from);
      if (!isPassable || leadsToSeveralBuilds(reached, this.tools) || step.edge.target === start.from) break;
      // A chain of stars is one step, which may have passed `export * from 'kit'` into another package already.
      if (libraryOf(step.edge.from) !== libraryOf(start.target)) break;
      const spelt = this.planner.routes.spell(start, step.edge);
      if (typeof spelt === 'string') best = { source: spelt, name: step.name };
      reached = step.edge;
    }
    return best;
  }
}

const bySource = (a: PathToWrite, b: PathToWrite): number => comparePaths(a.source, b.source);

/** Whether a name passes more than `MAX_DEPTH` named re-exports, or goes round in a loop of them. */
function isTooDeep(barrel: Module, wanted: string): boolean {
  let [module, name] = [barrel, wanted];
  for (let depth = 0; depth <= MAX_DEPTH; depth++) {
    const next = namedExportsOf(module).get(name);
    if (!next || next === 'local') return false;
    const taken = accessedName(next.access);
    if (taken === undefined) return false;
    [module, name] = [module.edgeAt(next.from).target, taken];
  }
  return true;
}
