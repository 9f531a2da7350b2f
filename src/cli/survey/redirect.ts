import { comparePaths } from '../project/import-order';
import { fewestSteps, isSameOrder } from '../../plan/fewest-steps';
import path from 'node:path';
import { accessedName, type Access } from '../../facts/facts';
import { isRelative, isTypeScript } from '../../files/paths';
import { componentOf } from '../../graph/components';
import { Declarations } from '../../graph/declarations';
import { lastOf, nameTakenBy, traceExport, type Hop } from '../../graph/export-map';
import type { Edge, Module } from '../../graph/module';
import type { ShowPath } from '../../messages/describe';
import type { Direct, Load, Reason } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import type { Routed } from '../../plan/routes';
import type { Step } from '../../plan/steps';
import { obstacleFor, type Obstacle } from '../project/obstacles';
import { markOf, type SourceImport, type Specifier } from '../project/source-imports';
import { hasPlatformVariants, type Hosts } from './hosts';
import { noHolds, type Holds, type SourceProject } from './source-project';
import { leavesLibrary, leavesPackage, libraryOf, spell } from './spelling';
import { hasSeparateTypes, isDeclared } from './typings';

export interface Take {
  specifier: Specifier;
  access: Access;
  /** Its statement must say `type`, or it would load the module. */
  needsMark?: boolean;
}

/** One path to write, and what to take from it. With nothing to take, it is imported for its effect. */
export interface Target {
  source: string;
  attributes?: Record<string, string>;
  takes: Take[];
}

export type Outcome =
  | { kind: 'redirect'; targets: Target[]; loads: { module: Module; role: Load['role'] }[] }
  | { kind: 'keep'; obstacle: Obstacle };

const kept = (code: string, why: string, remedy?: string): Outcome => ({
  kind: 'keep',
  obstacle: { code, why, remedy },
});

/** In a longer chain of named re-exports each link is an import to plan, and the work grows with the square. */
const MAX_DEPTH = 100;

/** Turns the planner's plans into what may be written in source, which more tools read than the one that plans. */
export class Redirector {
  /** What this pass has found that it must leave. The planner has counted on less, if these are more than `holds`. */
  readonly found: Holds = noHolds();
  private readonly declarations = new Declarations();

  constructor(
    private readonly planner: Planner,
    private readonly project: SourceProject,
    private readonly hosts: Hosts,
    private readonly holds: Holds,
    private readonly show: ShowPath,
  ) {}

  /** Undefined where the import passes no barrel, or loads nothing and cannot be improved. */
  decide(start: Edge, written: SourceImport): Outcome | undefined {
    if (!this.project.selection.isChosenBarrel(start.target.path)) return undefined;
    const isLeft = written.isPinned || this.project.isIgnored(start.request.source);
    if (!written.loads)
      return isLeft || !written.isByName || written.isUnderComment
        ? undefined
        : this.redirectTypesAlone(start, written);
    if (!start.target.isBarrel) return undefined;
    if (written.isPinned) return this.keepFor({ code: 'directive' }, start);
    if (isLeft && !this.project.isIgnoredByOption(start.request.source)) return this.keepAtPackage(start.target);

    if (written.specifiers.some(({ name }) => isTooDeep(start.target, name))) {
      return kept('depth', `a name passes more than ${MAX_DEPTH} barrels, or goes round in a loop`);
    }

    const values = written.specifiers.filter((specifier) => this.isValue(start, specifier));
    const names = written.isByName ? [...new Set(values.map(({ name }) => name))] : written.query.names;
    const plan = this.planner.plan(start.from.path, { ...written.query, names });
    const outcome =
      plan.kind === 'keep' ? this.keepFor(plan.reason, start) : this.redirect(start, written, values, plan);
    const isExpected =
      outcome.kind === 'keep' && this.planner.routes.find(start, written.query.names).kind === 'routed';
    if (isExpected && outcome.obstacle.code !== 'cycle' && isInCycle(start)) this.found.files.add(start.from.path);
    return outcome;
  }

  private keepFor(reason: Reason, start: Edge): Outcome {
    return { kind: 'keep', obstacle: obstacleFor(reason, start, this.show) };
  }

  private keepAtPackage(entry: Module): Outcome {
    const name = entry.package?.manifest.name ?? this.show(entry.path);
    return kept('private', `${name} offers no path to the origin that holds for every tool`, 'leave it to the plugin');
  }

  private isValue({ from, target }: Edge, { name, node, statement, isType }: Specifier): boolean {
    if (markOf(statement) || markOf(node)) return false;
    if (isType && this.project.keptImports(from.path) !== 'all') return false;
    // `export { Props } from './lib'` does not say that it names a type.
    const mayBeType = isTypeScript(from.path) && traceExport(target, name).kind === 'missing';
    return !(mayBeType && this.declarations.exports(target, name));
  }

  private redirect(start: Edge, written: SourceImport, values: Specifier[], plan: Direct): Outcome {
    if (!written.isByName) {
      return kept('form', 'only the plugin rewrites this form of import', 'import the names that are used');
    }
    if (written.isUnderComment) {
      return kept('comment', 'a comment for a checker covers it, and may not fit the new lines', 'rewrite it by hand');
    }
    if (plan.loads.some(({ file }) => file === start.from.path)) {
      return kept('self', 'the file imports its own export', 'use the declaration itself');
    }
    if (this.holds.files.has(start.from.path) && isInCycle(start)) {
      return this.keepFor({ code: 'cycle', file: start.target.path }, start);
    }
    const { hops } = this.planner.routes.find(
      start,
      plan.origins.map(({ name }) => name),
    ) as Routed;
    const chains = [...hops.values()];
    const planned = this.planner.steps(start, chains) as Step[];
    const steps = planned[0]?.edge === start ? planned : fewestSteps(start, planned, this.planner);
    const targets = this.findObjection(start, hops) ?? this.findUnwelcome(start, steps) ?? this.spellAll(start, steps);
    if (!Array.isArray(targets)) {
      for (const { edge } of chains.flatMap((chain) => chain.slice(0, -1))) {
        const isBorder = libraryOf(edge.from) === libraryOf(start.from) && leavesLibrary(edge);
        if (isBorder && !isRelative(edge.request.source)) this.found.requests.add(edge.request.source);
      }
      return targets;
    }

    const origins = new Map(plan.origins.map((origin) => [origin.name, origin]));
    const isValue = new Set(values);
    for (const specifier of written.specifiers) {
      const origin = isValue.has(specifier) && origins.get(specifier.name);
      if (origin)
        targets[steps.indexOf(planned[origin.load] as Step)]?.takes.push({ specifier, access: origin.access });
    }
    this.addTypes(
      start,
      written.specifiers.filter((specifier) => !isValue.has(specifier)),
      targets,
    );
    if (written.isAmongSorted) {
      const sourceOf = new Map(steps.map((step, i) => [step, (targets[i] as Target).source]));
      const sorted = steps.toSorted((a, b) => comparePaths(sourceOf.get(a) ?? '', sourceOf.get(b) ?? ''));
      if (isSameOrder(start, steps, sorted, this.planner)) targets.sort((a, b) => comparePaths(a.source, b.source));
    }
    return { kind: 'redirect', targets, loads: steps.map(({ edge, role }) => ({ module: edge.target, role })) };
  }

  private spellAll(start: Edge, steps: Step[]): Target[] | Outcome {
    const targets: Target[] = [];
    for (const { edge } of steps) {
      const spelt = spell(start, edge, this.hosts);
      if ('source' in spelt) targets.push({ source: spelt.source, attributes: edge.request.attributes, takes: [] });
      else if (spelt.lacks === 'path') return this.keepFor({ code: 'no-path', file: edge.target.path }, start);
      else {
        const { source } = start.request;
        const folder = this.show(path.dirname(start.target.path));
        const alias = `add "${source}/*" for ${folder}/* to the paths in tsconfig.json, and wherever else "${source}" is mapped`;
        if (spelt.lacks === 'alias') {
          return kept(
            'library',
            `no alias leads into the library of ${this.show(start.target.path)}`,
            isRelative(source) ? undefined : alias,
          );
        }
        const remedy = edge.target.isInstalled ? 'leave it to the plugin' : 'add it to "exports" in that package.json';
        return kept('private', `its package does not export ${this.show(edge.target.path)}`, remedy);
      }
    }
    return targets;
  }

  /** Why a line that only loads a module would be refused in a review. */
  private findUnwelcome(start: Edge, steps: Step[]): Outcome | undefined {
    for (const { edge } of steps.filter((step) => step.role !== 'origin' && step.edge !== start)) {
      const { target } = edge;
      const missing = (target.isInstalled ? [] : [edge, ...target.edges]).find(
        ({ request, target: { kind } }) => kind === 'missing' && !request.isConditional,
      );
      if (missing) {
        const request = `${this.show(missing.from.path)} imports ${JSON.stringify(missing.request.source)}`;
        return isRelative(missing.request.source)
          ? kept('broken', `${request}, which cannot be found`, 'correct or remove that line')
          : kept(
              'uninstalled',
              `${request}, which is not installed`,
              'install the dependencies, or declare it if it is an alias',
            );
      }
      if (!edge.request.isBare && (target.isBarrel || !edge.isInner)) {
        const why = `all of ${this.show(target.path)} would have to be imported, for its effect or its cycle`;
        return kept('effect', why, 'import it where it is needed, outside this barrel');
      }
    }
    return undefined;
  }

  /** Why some other tool would not take the way that the planner took. */
  private findObjection(start: Edge, chains: Map<string, Hop[]>): Outcome | undefined {
    for (const [name, hops] of chains) {
      const fork = [start, ...hops.slice(0, -1).map(({ edge }) => edge)].find((edge) => this.forks(edge));
      if (fork) {
        const why = `${JSON.stringify(fork.request.source)} has several builds, for different tools or platforms`;
        return kept('builds', why, 'leave it to the plugin');
      }
      const front = hops.find(({ edge }) => !edge.from.isInstalled && edge.target.isInstalled)?.edge.from;
      if (front?.facts.locals.length) {
        const why = `${this.show(front.path)} has code of its own, and is the project's way to a package`;
        return kept('facade', why, `import ${JSON.stringify(name)} from the package, if that is allowed`);
      }
      if (!isTypeScript(start.from.path)) continue;
      const last = lastOf(hops);
      const [origin, taken] = [last.edge.target, nameTakenBy(last)];
      const isEntry = leavesPackage(last.edge) && !isRelative(last.edge.request.source);
      const typesAreApart = hops.some(({ edge }) => hasSeparateTypes(edge.from, start.from));
      if (typesAreApart && !isEntry && !isDeclared(origin, taken, this.declarations)) {
        return kept('types', `${this.show(origin.path)} has no type declarations of its own`, 'leave it to the plugin');
      }
      const meanings = this.declarations.find(start.target, name).length;
      if (meanings > 1 && meanings > this.declarations.find(origin, taken ?? name).length) {
        const why = `${JSON.stringify(name)} also names a type that is declared in another module`;
        return kept('types', why, 'declare the two in one module');
      }
    }
    return undefined;
  }

  private forks(edge: Edge): boolean {
    if (!this.hosts.agreeOn(edge) || hasPlatformVariants(edge.target)) return true;
    return leavesPackage(edge) && this.hosts.isKnownToJestAlone(edge);
  }

  private redirectTypesAlone(start: Edge, { specifiers, isAmongSorted }: SourceImport): Outcome | undefined {
    // A package's types cost nothing, and are best taken from its entry.
    if (start.target.isInstalled || start.target.kind !== 'file') return undefined;
    const targets: Target[] = [];
    this.addTypes(start, specifiers, targets);
    if (isAmongSorted) targets.sort((a, b) => comparePaths(a.source, b.source));
    const isChanged = targets.some(({ source }) => source !== start.request.source);
    return isChanged ? { kind: 'redirect', targets, loads: [] } : undefined;
  }

  /** Each type goes to the module that declares it, or as near as is sure, or else stays with the barrel. */
  private addTypes(start: Edge, specifiers: Specifier[], targets: Target[]): void {
    const isLoaded = new Set(targets.filter(({ takes }) => takes.length > 0).map(({ source }) => source));
    for (const specifier of specifiers) {
      const { source, name } = this.traceType(start, specifier.name);
      const wouldLoad =
        specifier.statement.type !== 'ImportDeclaration' || this.project.keptImports(start.from.path) === 'all';
      const isInert = !wouldLoad || (isLoaded.has(source) && !!markOf(specifier.node));
      const access: Access = name === 'default' ? { via: 'default' } : { via: 'member', name };
      const take = { specifier, access, needsMark: !isInert && !markOf(specifier.statement) };
      // A compiler would drop a statement of types alone, so an import for an effect must stay apart.
      const known = targets.find((target) => target.source === source && target.takes.length > 0);
      if (known) known.takes.push(take);
      else targets.push({ source, takes: [take] });
    }
    for (const { takes } of targets)
      takes.sort((a, b) => (a.specifier.node.start ?? 0) - (b.specifier.node.start ?? 0));
  }

  private traceType(start: Edge, name: string): { source: string; name: string } {
    let best = { source: start.request.source, name };
    let reached = start;
    for (const step of this.declarations.trace(start.target, name)) {
      const barrel = reached.target;
      const isPassable =
        !barrel.isInstalled &&
        (reached === start || !leavesLibrary(reached)) &&
        !barrel.facts.isPinned &&
        !hasSeparateTypes(barrel, start.from);
      if (!isPassable || this.forks(reached) || step.edge.target === start.from) break;
      // The step over a chain of stars may have passed into another package already.
      if (libraryOf(step.edge.from) !== libraryOf(start.target)) break;
      const spelt = spell(start, step.edge, this.hosts);
      if ('source' in spelt) best = { source: spelt.source, name: step.name };
      reached = step.edge;
    }
    return best;
  }
}

const isInCycle = ({ from, target, isInner }: Edge): boolean => isInner && componentOf(target) === from.component;

function isTooDeep(barrel: Module, wanted: string): boolean {
  let [module, name] = [barrel, wanted];
  for (let depth = 0; depth <= MAX_DEPTH; depth++) {
    const next = module.namedExports.get(name);
    if (!next || next === 'local') return false;
    const taken = accessedName(next.access);
    if (taken === undefined) return false;
    [module, name] = [module.edgeAt(next.from).target, taken];
  }
  return true;
}
