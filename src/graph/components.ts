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

export function componentOf(module: Module): Component {
  if (!isFinished(module)) {
    const unfinished = ({ edges }: Module): Module[] =>
      edges.filter((edge) => edge.isInner && !isFinished(edge.target)).map(({ target }) => target);
    findStrongComponents(module, unfinished, summarize);
  }
  return module.component as Component;
}

/** Whether nothing in or below a module depends on the order of loading. */
export function isInert(module: Module): boolean {
  const { hasEffects, hasCycles } = componentOf(module);
  return !hasEffects && !hasCycles;
}

const NO_EFFECTS: ReadonlySet<Module> = new Set();

function isFinished(module: Module): boolean {
  if (!module.component && module.project.conclusions?.isInert(module.path)) {
    module.component = { members: [module], isCycle: false, effects: NO_EFFECTS, hasEffects: false, hasCycles: false };
  }
  return !!module.component;
}

function summarize(members: Module[]): void {
  const withEffect = members.filter(effectOf);
  const effects = withEffect.length > 0 ? new Set(withEffect) : NO_EFFECTS;
  const isCycle = members.length > 1;
  const component = { members, isCycle, effects, hasEffects: effects.size > 0, hasCycles: isCycle };
  for (const member of members) member.component = component;
  for (const member of members) {
    for (const edge of member.edges) {
      if (edge.target === member) component.isCycle = component.hasCycles = true;
      component.hasEffects ||= leadsToEffect(edge);
      component.hasCycles ||= edge.isInner && componentOf(edge.target).hasCycles;
    }
    if (member.isBarrel && !member.isInstalled && isInert(member)) member.project.conclusions?.noteInert(member.path);
  }
}

export function leadsToEffect(edge: Edge): boolean {
  return isEffectEdge(edge) || (edge.isInner && componentOf(edge.target).hasEffects);
}

/** Whether a module cannot be skipped: it has an effect, or only running it tells whether it loads one. */
export function mustLoad(module: Module): boolean {
  const { hasEffects, effects } = componentOf(module);
  if (!hasEffects) return false;
  return effects.has(module) || module.edges.some((edge) => edge.request.isConditional && leadsToEffect(edge));
}
