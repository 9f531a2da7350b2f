import { addTo } from '../files/remember';
import { componentOf, leadsToEffect } from '../graph/components';
import { effectOf, isDeclaredPure, isEffectEdge } from '../graph/effects';
import { hasModuleFlag, isStar, lastOf, starIndexOf, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { reasonToKeep } from './causes';
import type { Query, Reason } from './plan';
import type { Loading } from './rules';
import type { Step, StepContext } from './steps';

/** The steps to write. `before` has, for each name, those that go with each of its uses instead. */
export interface Timed {
  steps: Step[];
  before?: Map<string, Step[]>;
}

/** Why it cannot be told what using a name loads: a barrel on the way is in a cycle, or its code decides about an edge. */
type Obstacle = { kind: 'cycle'; barrel: Module } | { kind: 'unclear'; edge: Edge };

/** Steps take imports to load at once and in order. This fits them to a host that loads modules on first use. */
export function timeSteps(
  start: Edge,
  query: Query,
  hops: Map<string, Hop[]>,
  steps: Step[],
  loading: Loading,
  context: StepContext,
): Timed | Reason {
  if (query.isReexport && [...hops.values()].some((chain) => takesNamespace(lastOf(chain)))) {
    return { code: 'host', detail: 'it passes on a namespace, whose module would no longer wait until it is used' };
  }
  const observable = steps.filter((step) => isObservable(step, context)).map(({ edge }) => edge);
  if (observable.length === 0) return { steps };
  const refuse = (obstacle: string, ...suspects: Edge[]): Reason =>
    reasonToKeep([...suspects, ...observable], obstacle, context.cycles);
  if (loading.kind !== 'inline') return refuse('the order of loading cannot be told with these Metro options');

  const firstUse = new FirstUse(start.target, steps, loading.except);
  const before = new Map<string, Step[]>();
  for (const [name, chain] of hops) {
    const found = firstUse.loadsBefore(chain);
    if (found.kind === 'cycle') return { code: 'cycle', file: found.barrel.path };
    if (found.kind === 'unclear') {
      const source = JSON.stringify(found.edge.request.source);
      return refuse(`with inline requires it cannot be told when the barrel loads ${source}`, found.edge);
    }
    const { edges } = found;
    before.set(
      name,
      edges.map((edge) => ({ edge, role: steps.find((step) => step.edge.target === edge.target)?.role ?? 'effect' })),
    );
  }
  const origins = steps.filter(({ role }) => role === 'origin');
  // What can be observed is behind names that are not used, and so never loaded.
  const observed = new Set(observable.map(({ target }) => target));
  const isQuiet = ({ edge, role }: Step): boolean => role === 'origin' && !observed.has(edge.target);
  if ([origins, ...before.values()].flat().every(isQuiet)) return { steps: origins };
  const isInlined = [start, ...origins.map(({ edge }) => edge)].every(
    ({ request }) => !loading.except.includes(request.source),
  );
  if (query.form === 'require' || query.isEager || !isInlined)
    return refuse('inline requires do not defer this form of import');
  return { steps: origins, before };
}

/** Whether the program can tell when a step loads. */
function isObservable({ edge, role }: Step, { cycles }: StepContext): boolean {
  if (role !== 'origin' || isEffectEdge(edge)) return true;
  if (!edge.isInner) return false;
  return (!isDeclaredPure(edge.target) && leadsToEffect(edge)) || cycles.isRigid(edge.target);
}

/**
 * With inline requires, a barrel runs when one of its names is first used. It then loads only some of its modules:
 *
 *     import './a';  export * from './b';  export { default as c } from './c';    with the barrel
 *     export { d } from './d';                                                    when d is used
 */
class FirstUse {
  /** The planner's steps, and the modules that lead to one. */
  private readonly leadsToStep: Set<Module>;

  constructor(
    barrel: Module,
    steps: Step[],
    private readonly notInlined: readonly string[],
  ) {
    this.leadsToStep = new Set(steps.map(({ edge }) => edge.target));
    const importers = new Map<Module, Module[]>();
    const entered = new Set([barrel, ...steps.map(({ edge }) => edge.from)]);
    for (const module of entered) {
      for (const { target, isInner } of module.edges) {
        addTo(importers, target, module);
        if (isInner) entered.add(target);
      }
    }
    for (const module of this.leadsToStep) for (const from of importers.get(module) ?? []) this.leadsToStep.add(from);
  }

  /** What using a name loads before its value is read from the origin, in order. Or why that cannot be told. */
  loadsBefore(hops: Hop[]): { kind: 'known'; edges: Edge[] } | Obstacle {
    const chain = new Set(hops.map(({ edge }) => edge.from));
    const entered = new Set<Module>();
    const loads = new Map<Module, Edge>();

    const enter = (barrel: Module): Obstacle | undefined => {
      entered.add(barrel);
      if (!isDeclaredPure(barrel) && componentOf(barrel).isCycle) return { kind: 'cycle', barrel };
      for (const edge of barrel.edges) {
        const { target } = edge;
        const hasEffect = isDeclaredPure(barrel) ? edge.request.isBare && isEffectEdge(edge) : leadsToEffect(edge);
        if (!hasEffect && !this.leadsToStep.has(target) && !chain.has(target)) continue;
        const moment = momentOf(edge, this.notInlined);
        if (moment === 'on-use') continue;
        // Where two stars bring one name, Babel's output compares the values, which loads them.
        if (!moment || (isStar(edge) && (entered.has(target) || hasRepeatedNames(barrel))))
          return { kind: 'unclear', edge };
        if (chain.has(target) || canBeSkipped(edge)) {
          const obstacle = entered.has(target) ? undefined : enter(target);
          if (obstacle) return obstacle;
        } else if (!loads.has(target)) loads.set(target, edge);
      }
      return undefined;
    };
    for (const barrel of chain) {
      const obstacle = entered.has(barrel) ? undefined : enter(barrel);
      if (obstacle) return obstacle;
    }
    const edges = [...loads.values()];
    const endsAtOrigin = edges.at(-1)?.target === lastOf(hops).edge.target;
    return { kind: 'known', edges: endsAtOrigin ? edges.slice(0, -1) : edges };
  }
}

/**
 * When inline requires follow an edge of a barrel, or undefined where that depends on the barrel's own code.
 * `notInlined` has the requests that Metro leaves in place.
 */
export function momentOf(edge: Edge, notInlined: readonly string[]): 'with-barrel' | 'on-use' | undefined {
  const { request, from, index } = edge;
  const { format, reexports, locals } = from.facts;
  if (request.isConditional) return undefined;
  if (isStar(edge) || notInlined.includes(edge.compiledSource)) return 'with-barrel';
  const passed = reexports.filter((reexport) => reexport.from === index);
  // `import './a'` beside `import { a } from './a'` becomes one variable, which is inlined.
  if (request.isBare) return passed.length === 0 && locals.length === 0 ? 'with-barrel' : undefined;
  if (format !== 'module' || request.isRequire) return undefined;
  // An interop helper around the call keeps it from being inlined.
  if (passed.some(({ access }) => access.via !== 'member') || request.names?.includes('default')) return 'with-barrel';
  const isPassedOn = (name: string): boolean => passed.some(({ access }) => 'name' in access && access.name === name);
  return !request.isEager && request.names?.length && request.names.every(isPassedOn) ? 'on-use' : undefined;
}

const takesNamespace = ({ access, edge }: Hop): boolean =>
  access.via === 'namespace' || (access.via === 'module' && !!hasModuleFlag(edge.target));

const hasRepeatedNames = (barrel: Module): boolean =>
  [...starIndexOf(barrel).declarers.values()].some((declarers) => declarers.length > 1);

/** Whether an edge leads to a barrel that does nothing but load others. */
function canBeSkipped(edge: Edge): boolean {
  const { target } = edge;
  if (!edge.isInner || isEffectEdge(edge) || !target.isBarrel) return false;
  const { format, locals, hasNoBoost } = target.facts;
  return format === 'module' && locals.length === 0 && !hasNoBoost && !effectOf(target) && !componentOf(target).isCycle;
}
