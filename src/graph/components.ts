import { effectOf, isEffectEdge } from './effects';
import type { Edge, Module } from './module';
import { findStrongComponents } from './strong-components';

/** Modules that all load each other, or one module that is in no cycle. Only inner edges count. */
export interface Component {
  members: Module[];
  isCycle: boolean;
  /** The members that have an effect of their own. */
  effects: ReadonlySet<Module>;
  /** Loading it has an effect, its own or that of something below it. */
  hasEffects: boolean;
  /** It is a cycle, or there is one below it. */
  hasCycles: boolean;
}

const components = new WeakMap<Module, Component>();

/** Undefined where nothing has needed it yet. */
export const knownComponentOf = (module: Module): Component | undefined => components.get(module);

export function componentOf(module: Module): Component {
  if (!isFinished(module)) {
    const unfinished = ({ edges }: Module): Module[] =>
      edges.filter((edge) => edge.isInner && !isFinished(edge.target)).map(({ target }) => target);
    findStrongComponents(module, unfinished, summarize);
  }
  return components.get(module) as Component;
}

/** Whether an edge stays inside one component. */
export const isInCycle = ({ from, target, isInner }: Edge): boolean =>
  isInner && componentOf(target) === knownComponentOf(from);

/** Whether nothing in or below a module depends on the order of loading. */
export function isOrderFree(module: Module): boolean {
  const { hasEffects, hasCycles } = componentOf(module);
  return !hasEffects && !hasCycles;
}

const NO_EFFECTS: ReadonlySet<Module> = new Set();

function isFinished(module: Module): boolean {
  if (components.has(module)) return true;
  if (!module.project.conclusions?.get('orderFree', module.path)) return false;
  const alone = { members: [module], isCycle: false, effects: NO_EFFECTS, hasEffects: false, hasCycles: false };
  components.set(module, alone);
  return true;
}

function summarize(members: Module[]): void {
  const withEffect = members.filter(effectOf);
  const effects = withEffect.length > 0 ? new Set(withEffect) : NO_EFFECTS;
  const isCycle = members.length > 1;
  const component = { members, isCycle, effects, hasEffects: effects.size > 0, hasCycles: isCycle };
  for (const member of members) components.set(member, component);
  for (const member of members) {
    for (const edge of member.edges) {
      if (edge.target === member) component.isCycle = component.hasCycles = true;
      component.hasEffects ||= leadsToEffect(edge);
      component.hasCycles ||= edge.isInner && componentOf(edge.target).hasCycles;
    }
    if (member.isBarrel && !member.isInstalled && isOrderFree(member))
      member.project.conclusions?.set('orderFree', member.path, true);
  }
}

export function leadsToEffect(edge: Edge): boolean {
  return isEffectEdge(edge) || (edge.isInner && componentOf(edge.target).hasEffects);
}

/** Whether only running a module tells if it loads one with an effect: `if (isNew) require('./patch')`. */
export const mayLoadEffect = (module: Module): boolean =>
  componentOf(module).hasEffects && module.edges.some((edge) => edge.request.isConditional && leadsToEffect(edge));

export const mustLoad = (module: Module): boolean => componentOf(module).effects.has(module) || mayLoadEffect(module);
