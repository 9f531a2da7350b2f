// Fits a plan to Metro's inline requires, which move each `require` to where its variable is used:
//
//     var _lib = require('./lib');  function f() { _lib.a(); }   →   function f() { require('./lib').a(); }
//
// A module then loads when one of its names is first used, and a rewrite must keep that timing.
import { addTo } from '../files/remember';
import { componentOf, leadsToEffect } from '../graph/components';
import { isDeclaredPure } from '../graph/declared';
import { effectOf, isEffectEdge } from '../graph/effects';
import { hasModuleFlag, isStar, lastOf, starIndexOf, type Hop } from '../graph/export-map';
import type { Edge, Module } from '../graph/module';
import { findCause } from './causes';
import type { Query, Reason } from './plan';
import type { Loading } from './rules';
import type { Step, StepContext } from './steps';

/** A plan's steps, sorted by when they load. */
export interface Timed {
  /** The steps to write as imports. */
  steps: Step[];
  /** For each name, the steps that each use of it loads first: `(require('./lib/setup'), require('./lib/a')).a`. */
  before?: Map<string, Step[]>;
}

/**
 * `steps` were planned for imports that load at once and in order. This fits them to a host that loads a module on
 * first use, or gives the reason to keep the import. `start` is the import of the barrel.
 */
export function timeSteps(
  start: Edge,
  query: Query,
  hops: Map<string, Hop[]>,
  steps: Step[],
  loading: Loading,
  context: StepContext,
): Timed | Reason {
  // `export { icons } from './lib'` loads nothing until `icons` is read. Its rewrite would load the module at once:
  //
  //     export * as icons from './lib/icons';
  if (query.isReexport && [...hops.values()].some((chain) => takesNamespace(lastOf(chain)))) {
    return { code: 'host', detail: 'it re-exports a namespace, whose module would no longer be loaded lazily' };
  }
  const observable = steps.filter((step) => isObservable(step, context)).map(({ edge }) => edge);
  if (observable.length === 0) return { steps };
  /** A reason that names the side effect or the cycle, and the obstacle to moving it. */
  const refuse = (obstacle: string, ...suspects: Edge[]): Reason => {
    const cause = findCause([...suspects, ...observable], context.cycles);
    if (!cause) return { code: 'host', detail: obstacle };
    const file = cause.module.path;
    if (cause.kind === 'cycle') return { code: 'cycle', file };
    return { code: 'effect', file, detail: `${cause.detail}, and ${obstacle}` };
  };
  if (loading.kind !== 'inline') return refuse('the load order is not known with these Metro options');

  const leadsToStep = modulesLeadingTo(steps, start.target);
  const roleOf = ({ target }: Edge): Step['role'] => steps.find(({ edge }) => edge.target === target)?.role ?? 'effect';
  const before = new Map<string, Step[]>();
  for (const [name, chain] of hops) {
    const edges = loadsBefore(chain, leadsToStep, loading.except, refuse);
    if (!Array.isArray(edges)) return edges;
    before.set(
      name,
      edges.map((edge) => ({ edge, role: roleOf(edge) })),
    );
  }
  const origins = steps.filter(({ role }) => role === 'origin');
  const observed = new Set(observable.map(({ target }) => target));
  const isQuiet = ({ edge, role }: Step): boolean => role === 'origin' && !observed.has(edge.target);
  // If the names in use load only origins whose timing cannot be noticed, the origins are all there is to write. The
  // other steps lie behind names that this file does not use, so its import never loaded them.
  if ([origins, ...before.values()].flat().every(isQuiet)) return { steps: origins };
  // The steps in `before` go with each use of a name. That is right only if both the barrel and the origins load on
  // use.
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

/** The modules that the steps load, and the modules behind the barrel that lead to one of those. */
function modulesLeadingTo(steps: Step[], barrel: Module): Set<Module> {
  const importers = new Map<Module, Module[]>();
  const entered = new Set([barrel, ...steps.map(({ edge }) => edge.from)]);
  for (const module of entered) {
    for (const { target, isInner } of module.edges) {
      addTo(importers, target, module);
      if (isInner) entered.add(target);
    }
  }
  const leading = new Set(steps.map(({ edge }) => edge.target));
  for (const module of leading) for (const from of importers.get(module) ?? []) leading.add(from);
  return leading;
}

/**
 * What using a name loads before its value is read from the origin, in order, or why that cannot be told. A barrel runs
 * when one of its names is first used, and then loads only some of its modules: see `whenLoaded`.
 */
function loadsBefore(
  hops: Hop[],
  leadsToStep: Set<Module>,
  notInlined: readonly string[],
  refuse: (obstacle: string, suspect: Edge) => Reason,
): Edge[] | Reason {
  const chain = new Set(hops.map(({ edge }) => edge.from));
  const entered = new Set<Module>();
  const loads = new Map<Module, Edge>();

  /** Adds to `loads` what a barrel loads as it runs, unless it meets a reason to keep the import. */
  const enter = (barrel: Module): Reason | undefined => {
    if (entered.has(barrel)) return undefined;
    entered.add(barrel);
    if (!isDeclaredPure(barrel) && componentOf(barrel).isCycle) return { code: 'cycle', file: barrel.path };
    for (const edge of barrel.edges) {
      const { target, request } = edge;
      const hasEffect = isDeclaredPure(barrel) ? request.isBare && isEffectEdge(edge) : leadsToEffect(edge);
      if (!hasEffect && !leadsToStep.has(target) && !chain.has(target)) continue;
      const when = whenLoaded(edge, notInlined);
      if (when === 'on-use') continue;
      // Where two stars bring one name, Babel's output reads both values, which loads the modules behind them:
      //
      //     if (key in exports && exports[key] === _b[key]) return;
      const mayCompareValues = isStar(edge) && (entered.has(target) || hasRepeatedNames(barrel));
      if (when === 'unclear' || mayCompareValues)
        return refuse(
          `with inline requires it is not known when the barrel loads ${JSON.stringify(request.source)}`,
          edge,
        );
      if (chain.has(target) || canBeSkipped(edge)) {
        const reason = enter(target);
        if (reason) return reason;
      } else if (!loads.has(target)) loads.set(target, edge);
    }
    return undefined;
  };
  for (const barrel of chain) {
    const reason = enter(barrel);
    if (reason) return reason;
  }
  const edges = [...loads.values()];
  // The use of the name loads the origin by itself, so the origin need not be listed if it comes last.
  return edges.at(-1)?.target === lastOf(hops).edge.target ? edges.slice(0, -1) : edges;
}

/**
 * When inline requires load the target of one of a barrel's edges. `notInlined` has the requests that Metro leaves in
 * place.
 *
 *     export * from './a';                           'with-barrel': as the barrel runs
 *     export { b } from './b';                       'on-use': when `b` is read
 *     import { c } from './c'; export const d = c;   'unclear': the barrel's own code decides
 */
export function whenLoaded(edge: Edge, notInlined: readonly string[]): 'with-barrel' | 'on-use' | 'unclear' {
  const { request, from, index } = edge;
  const { format, reexports, locals } = from.facts;
  if (request.isConditional) return 'unclear';
  if (isStar(edge) || notInlined.includes(edge.compiledSource)) return 'with-barrel';
  const passed = reexports.filter((reexport) => reexport.from === index);
  // `import './a'` beside `import { a } from './a'` becomes one variable, which is inlined.
  if (request.isBare) return passed.length === 0 && locals.length === 0 ? 'with-barrel' : 'unclear';
  if (format !== 'module' || request.isRequire) return 'unclear';
  // Metro does not inline a call inside an interop helper: `var _a = _interopRequireDefault(require('./a'))`.
  if (passed.some(({ access }) => access.via !== 'member') || request.names?.includes('default')) return 'with-barrel';
  const isPassedOn = (name: string): boolean => passed.some(({ access }) => 'name' in access && access.name === name);
  return !request.isEager && request.names?.length && request.names.every(isPassedOn) ? 'on-use' : 'unclear';
}

/** Whether a hop passes on a module as a namespace, as `export * as a from './a'` does. */
const takesNamespace = ({ access, edge }: Hop): boolean =>
  access.via === 'namespace' || (access.via === 'module' && !!hasModuleFlag(edge.target));

/** Whether some name is declared by two of the modules behind a barrel's `export *` statements. */
const hasRepeatedNames = (barrel: Module): boolean =>
  [...starIndexOf(barrel).declarers.values()].some((declarers) => declarers.length > 1);

/** Whether an edge leads to a barrel that does nothing but load others. */
function canBeSkipped(edge: Edge): boolean {
  const { target } = edge;
  if (!edge.isInner || isEffectEdge(edge) || !target.isBarrel) return false;
  const { format, locals, hasNoBoost } = target.facts;
  return format === 'module' && locals.length === 0 && !hasNoBoost && !effectOf(target) && !componentOf(target).isCycle;
}
