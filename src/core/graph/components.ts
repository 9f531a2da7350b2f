import { conductOf } from './conduct';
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
  /** A module with an effect, in it or below it, calls `jest.mock` or the like. */
  hasMockCalls: boolean;
  /** Where it is free of order: the globals that the project's modules in and below it read as they load. */
  globals: ReadonlySet<string>;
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

/** The paths of the globals that one of the project's modules reads as it loads, such as `location.href`. */
export const globalsOf = (module: Module): string[] =>
  module.isOwn && module.project.policy.waits ? conductOf(module).globals.map((path) => path.join('.')) : [];

const NO_EFFECTS: ReadonlySet<Module> = new Set();
const NO_GLOBALS: ReadonlySet<string> = new Set();

function isFinished(module: Module): boolean {
  if (components.has(module)) return true;
  const globals = module.project.conclusions?.get('orderFree', module.path);
  if (!globals) return false;
  const alone = {
    members: [module],
    isCycle: false,
    effects: NO_EFFECTS,
    hasEffects: false,
    hasCycles: false,
    hasMockCalls: false,
    globals: new Set(globals),
  };
  components.set(module, alone);
  return true;
}

function summarize(members: Module[]): void {
  const withEffect = members.filter(effectOf);
  const effects = withEffect.length > 0 ? new Set(withEffect) : NO_EFFECTS;
  const isCycle = members.length > 1;
  const hasMockCalls = withEffect.some(changesMocks);
  const component = {
    members,
    isCycle,
    effects,
    hasEffects: effects.size > 0,
    hasCycles: isCycle,
    hasMockCalls,
    globals: NO_GLOBALS,
  };
  for (const member of members) components.set(member, component);
  for (const member of members) {
    for (const edge of member.edges) {
      if (edge.target === member) {
        component.isCycle = true;
        component.hasCycles = true;
      }
      component.hasEffects ||= leadsToEffect(edge);
      component.hasCycles ||= edge.isInner && componentOf(edge.target).hasCycles;
      component.hasMockCalls ||= edge.isInner && componentOf(edge.target).hasMockCalls;
    }
    if (member.isOwn && isOrderFree(member)) concludeOrderFree(member, component);
  }
}

function concludeOrderFree(module: Module, component: Component): void {
  const { conclusions } = module.project;
  const below = module.edges.map(({ target }) => target).filter(({ isOwn }) => isOwn);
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
