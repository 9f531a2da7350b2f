import { targetsOf } from './closure';
import { conductOf } from './conduct';
import { effectOf, isEffectEdge } from './effects';
import type { Edge, Module } from './module';
import { judgeComponents } from './strong-components';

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
  /** A module with an effect, in it or below it, calls `jest.mock` or the like. */
  hasMockCalls: boolean;
  /** Where it is free of order: the globals that the project's modules in and below it read as they load. */
  globals: ReadonlySet<string>;
}

const components = new WeakMap<Module, Component>();

/** Undefined where nothing has needed it yet. */
export const knownComponentOf = (module: Module): Component | undefined => components.get(module);

export function componentOf(module: Module): Component {
  if (isFinished(module)) return components.get(module) as Component;
  const unfinished = ({ edges }: Module): Module[] =>
    targetsOf(edges.filter((edge) => edge.isInner && !isFinished(edge.target)));
  return judgeComponents(module, components, unfinished, summarize);
}

/** Whether an edge stays inside one component. */
export const isInCycle = ({ from, target, isInner }: Edge): boolean =>
  isInner && componentOf(target) === knownComponentOf(from);

/** Whether nothing in or below a module depends on the order of loading. */
export function isOrderFree(module: Module): boolean {
  const { hasEffects, hasCycles } = componentOf(module);
  return !hasEffects && !hasCycles;
}

/** The paths of the globals that one of the project's modules reads as it loads, such as `location.href`. */
export const globalsOf = (module: Module): string[] =>
  module.isOwn && module.project.policy.waits ? conductOf(module).globals.map((path) => path.join('.')) : [];

/** A component in and below which nothing depends on the order of loading. */
const ORDER_FREE: Omit<Component, 'members'> = {
  isCycle: false,
  effects: new Set(),
  hasEffects: false,
  hasCycles: false,
  hasMockCalls: false,
  globals: new Set(),
};

/** Whether a module's component is known, from this run or from the conclusions of an earlier one. */
function isFinished(module: Module): boolean {
  if (components.has(module)) return true;
  const globals = module.project.conclusions?.get('orderFree', module.path);
  if (globals) components.set(module, { ...ORDER_FREE, members: [module], globals: new Set(globals) });
  return !!globals;
}

function summarize(members: Module[]): Component {
  const component = { ...ORDER_FREE, members };
  const withEffect = members.filter(effectOf);
  if (withEffect.length > 0) component.effects = new Set(withEffect);
  component.hasEffects = withEffect.length > 0;
  component.hasMockCalls = withEffect.some(changesMocks);
  component.isCycle = members.length > 1 || members.some((one) => one.edges.some(({ target }) => target === one));
  component.hasCycles = component.isCycle;
  // An edge may lead to another member, so they must all have their component before the edges are followed.
  for (const member of members) components.set(member, component);
  for (const member of members) {
    for (const edge of member.edges) {
      component.hasEffects ||= leadsToEffect(edge);
      component.hasCycles ||= edge.isInner && componentOf(edge.target).hasCycles;
      component.hasMockCalls ||= edge.isInner && componentOf(edge.target).hasMockCalls;
    }
    if (member.isOwn && isOrderFree(member)) concludeOrderFree(member, component);
  }
  return component;
}

function concludeOrderFree(module: Module, component: Component): void {
  const { conclusions } = module.project;
  const below = targetsOf(module.edges).filter(({ isOwn }) => isOwn);
  const globals = [...globalsOf(module), ...below.flatMap((target) => [...componentOf(target).globals])];
  if (globals.length > 0) component.globals = new Set(globals);
  for (const target of below) conclusions?.noteImport(module.path, target.path);
  if (module.isBarrel) conclusions?.set('orderFree', module.path, [...component.globals]);
}

const changesMocks = ({ isOwn, facts }: Module): boolean =>
  isOwn && !!facts.mocks?.some(({ method }) => !method.startsWith('require'));

export function leadsToEffect(edge: Edge): boolean {
  return isEffectEdge(edge) || (edge.isInner && componentOf(edge.target).hasEffects);
}

/** Whether only running a module tells if it loads one with an effect: `if (isNew) require('./patch')`. */
export const mayLoadEffect = (module: Module): boolean =>
  componentOf(module).hasEffects && module.edges.some((edge) => edge.request.isConditional && leadsToEffect(edge));

export const mustLoad = (module: Module): boolean => componentOf(module).effects.has(module) || mayLoadEffect(module);
