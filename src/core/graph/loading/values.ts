import type { ClassDefinition, Outline } from '../../facts/outline';
import type { Edge, Module } from '../module';
import type { CallName } from './findings';

/** All that an expression may be. No choice is ever left out: too many constants become `primitive`. */
export type Value = readonly Choice[];

export type Choice =
  | { kind: 'constant'; value: string | number | boolean | null | undefined }
  /** Some string, number or boolean. */
  | { kind: 'primitive' }
  /** `key` is the name under which it is a property. */
  | { kind: 'symbol'; key: string }
  /** `window.location` is ['location']. The language's own methods are here too: ['Array', 'prototype', 'map']. */
  | { kind: 'global'; path: string[] }
  | Imported
  | Unknown
  | HeapObject;

/** A value of another module's, which is looked up only if something is done with it. */
export interface Imported {
  kind: 'imported';
  edge: Edge;
  /** `import { a } from …` and then `a.b` give ['a', 'b']. It is empty for the module itself. */
  path: string[];
  /** It is what `require` returns, so plain CommonJS has no `default`. */
  isRaw: boolean;
}

export interface Unknown {
  kind: 'unknown';
  /**
   * - `unfollowed`: code that was not followed made it. It may be a proxy, so even a read is unknown.
   * - `stored`: whatever other code may have put in an object or a variable. Reading it is harmless.
   * - `data`: JSON or an asset, which has no code. Its methods are the language's own.
   * - `vouched`: a function that is vouched for, with all that its calls return.
   * - `documented`: a function of the table of pure calls. What it returns is not vouched for.
   */
  origin: 'unfollowed' | 'stored' | 'data' | 'vouched' | 'documented';
  /** The module to which it is taken to belong. */
  home: Module;
  /** The call that it comes from. */
  call?: CallName;
}

/** One module's loading, which is the only code that may change what it has made. */
export interface Owner {
  readonly subject: Module;
  /** A part of its code was not run, so nothing that it made is known for sure. */
  readonly isIncomplete: boolean;
}

/** Known items, and then any number of `rest`. */
export interface List {
  items: Value[];
  rest?: Value;
}

export interface Property {
  value: Value;
  getters: Value;
  setters: Value;
  /** It was set under a condition, or deleted, so it may be absent. */
  isMaybe: boolean;
  /** It is not enumerable, as the methods of a class are not. */
  isHidden: boolean;
}

/**
 * An object that followed code has made. Three modules can have a part in it:
 *
 *     kit.js       export const make = () => ({});          kit.js is its `author`
 *     store.js     export const store = make();             store.js's loading is its `owner`
 *     app.js       store.size = 1;                          a write to another module's object
 */
export interface HeapObject {
  kind: 'object';
  /** The built-in class whose methods it has: 'Object', 'Array', 'Function', 'Map' and so on. */
  type: string;
  owner: Owner;
  /** The module whose code made it, which need not be the one that was loading. */
  author: Module;
  /** The stretch of code in which it was made. See `Run.region`. */
  region: number;
  properties: Map<string, Property>;
  /** What was stored under keys that are not known. */
  others?: Property;
  /** The items of an array or a set, or the values of a map. */
  list?: List;
  mapKeys?: Value;
  prototype: Value;
  code?: Code;
  /** It is a module's exports or a prototype, whose members are taken to stay what its module made them. */
  isSettled?: boolean;
  isFrozen?: boolean;
  /** Code that was not followed has been given it, and may have done anything to it. */
  hasEscaped?: boolean;
  /** It is the result of a vouched call, so it has this for each member that was not set since. */
  standsFor?: Unknown;
  /** It is a regular expression that each match changes. */
  keepsPosition?: boolean;
}

export type Code =
  /** `holder` is the object that a method is written in, where `super.a` starts from. */
  | { kind: 'function'; start: number; scope: Scope; holder?: HeapObject }
  | { kind: 'class'; definition: ClassDefinition; scope: Scope; parent: Value; prototype: HeapObject }
  | { kind: 'bound'; target: Value; self: Value; args: List };

export interface Scope {
  variables: Map<string, Value>;
  parent?: Scope;
  /** Where the code is written, with at least the top level of its outline. */
  module: Module;
  outline: Outline;
  owner: Owner;
  region: number;
}

export const constant = (value: string | number | boolean | null | undefined): Value => [{ kind: 'constant', value }];
export const UNDEFINED = constant(undefined);
export const NULLISH: Value = [...UNDEFINED, ...constant(null)];
export const PRIMITIVE: Value = [{ kind: 'primitive' }];
export const NOTHING: Value = [];

export const unknown = (origin: Unknown['origin'], home: Module, call?: CallName): Value => [
  { kind: 'unknown', origin, home, call },
];
export const globalAt = (...path: string[]): Value => [{ kind: 'global', path }];

export const isNullish = (choice: Choice): boolean => choice.kind === 'constant' && (choice.value ?? null) === null;
export const isPrimitive = ({ kind }: Choice): boolean =>
  kind === 'constant' || kind === 'primitive' || kind === 'symbol';
export const isFunction = (choice: Choice): choice is HeapObject => choice.kind === 'object' && !!choice.code;

/** The one choice of a value that has no other. */
export const onlyChoiceOf = (value: Value): Choice | undefined => (value.length === 1 ? value[0] : undefined);

const MAX_CONSTANTS = 8;
/** Each line such as `a = unknown ? a.left : a.right` doubles the choices, and `a = [...a, ...a]` the items. */
const MAX_CHOICES = 4096;
const MAX_ITEMS = 1024;

/** Thrown where a value has too many choices. None may be left out, so the module is followed no further. */
export class TooManyChoices {}

/** The choices of both. It is `a` itself where `b` adds none, which is how a loop tells that it has seen everything. */
export function join(a: Value, b: Value): Value {
  if (a.length === 0 || a === b) return b.length === 0 ? a : b;
  const hasPrimitive = a.some(({ kind }) => kind === 'primitive');
  const isCovered = (choice: Choice): boolean =>
    (hasPrimitive && choice.kind === 'constant' && !isNullish(choice)) || a.some((known) => isSame(known, choice));
  const added = b.filter((choice) => !isCovered(choice));
  if (added.length === 0) return a;
  const all = [...a, ...added];
  if (all.length > MAX_CHOICES) throw new TooManyChoices();
  const others = all.filter((choice) => choice.kind !== 'constant' || isNullish(choice));
  if (all.length - others.length <= MAX_CONSTANTS) return all;
  return others.some(({ kind }) => kind === 'primitive') ? others : [...others, ...PRIMITIVE];
}

export const joinAll = (values: Value[]): Value => values.reduce(join, NOTHING);

/** Joins what `work` gives for each choice. */
export function forEachChoice(value: Value, work: (choice: Choice) => Value): Value {
  let result = NOTHING;
  for (const choice of value) result = join(result, work(choice));
  return result;
}

function isSame(a: Choice, b: Choice): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'constant':
      return b.kind === 'constant' && Object.is(a.value, b.value);
    case 'primitive':
      return b.kind === 'primitive';
    case 'symbol':
      return b.kind === 'symbol' && a.key === b.key;
    case 'global':
      return b.kind === 'global' && isSamePath(a.path, b.path);
    case 'imported':
      return b.kind === 'imported' && a.edge === b.edge && a.isRaw === b.isRaw && isSamePath(a.path, b.path);
    case 'unknown':
      return b.kind === 'unknown' && a.origin === b.origin && a.home === b.home;
    case 'object':
      return false;
  }
}

const isSamePath = (a: string[], b: string[]): boolean => a.length === b.length && a.every((key, i) => key === b[i]);

export const listOf = (...items: Value[]): List => ({ items });
/** A list of any length. */
export const anyNumberOf = (rest: Value): List => ({ items: [], rest });
export const anyItemOf = ({ items, rest = NOTHING }: List): Value => join(joinAll(items), rest);
export const itemAt = ({ items, rest = NOTHING }: List, index: number): Value => items[index] ?? join(rest, UNDEFINED);
export const itemsFrom = ({ items, rest }: List, start: number): List => ({ items: items.slice(start), rest });

/** Past `MAX_ITEMS`, it is no longer known where each item stands. */
export function concatenate(a: List, b: List): List {
  const isInOrder = !a.rest && a.items.length + b.items.length <= MAX_ITEMS;
  return isInOrder
    ? { items: [...a.items, ...b.items], rest: b.rest }
    : { items: a.items, rest: join(a.rest ?? NOTHING, anyItemOf(b)) };
}
