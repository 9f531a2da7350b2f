import { emptyOutline, type Outline, type Term } from '../facts/outline';
import type { Module } from './module';

/** What an expression may be while a module loads. `home` is the module whose loading made it. */
export type Value =
  | { kind: 'global'; path: string[] }
  | { kind: 'module'; home: Module }
  /** Something that cannot be seen into. */
  | { kind: 'unknown'; home: Module }
  /** An array, or one of the language's collections. */
  | { kind: 'collection'; home: Module; items: Deferred[] }
  | { kind: 'function'; home: Module; index: number; scope: Scope }
  | { kind: 'object'; home: Module; term: TermOf<'object'>; scope: Scope }
  | ClassValue
  | { kind: 'instance'; home: Module; of: Value; fields: Map<string, Deferred> };

export type ClassValue = { kind: 'class'; home: Module; term: TermOf<'class'>; scope: Scope };

type TermOf<Kind> = Extract<Term, [Kind, ...unknown[]]>;

/** Values that are worked out only if something needs them. */
export type Deferred = () => Value[];

/** One call of a function, or the top level of a module. */
export interface Scope {
  /** Where the code is written. */
  module: Module;
  /** Whose loading runs it. */
  home: Module;
  /** The function's place in the outline, or -1. */
  index: number;
  args: Deferred[];
  self: Value[];
  parent?: Scope;
  variables: Map<number, Value[]>;
}

/** A bundle this large is not looked into: its names say nothing, and a second parse would cost too much. */
const MAX_OUTLINED_SIZE = 150_000;

const NO_OUTLINE = emptyOutline();

export function outlineOf(module: Module): Outline {
  const { store, files } = module.project;
  const { format } = module.facts;
  if (format === 'opaque' || format === 'broken') return NO_OUTLINE;
  const isBundle = module.isInstalled && files.entry(module.path).size > MAX_OUTLINED_SIZE;
  return isBundle ? NO_OUTLINE : store.outline(module.path, files);
}
