// What the language does to a value without a call being written: `${a}`, `if (a)`, `[...a]`, `{ ...a }`.
import { createArray } from './objects';
import { itemsOf, readProperty } from './reads';
import type { Run } from './run';
import {
  anyItemOf,
  anyNumberOf,
  constant,
  isFunction,
  isNullish,
  isPrimitive,
  join,
  joinAll,
  listOf,
  NOTHING,
  onlyChoiceOf,
  PRIMITIVE,
  unknown,
  type Choice,
  type HeapObject,
  type List,
  type Value,
} from './values';

/** Undefined where it may be either. An engine may lack any global, so `if (!Array.from) …` may run. */
export function truthOf(value: Value): boolean | undefined {
  const truths = new Set(value.map(truthOfChoice));
  return truths.size === 1 ? [...truths][0] : undefined;
}

export function truthOfChoice(choice: Choice): boolean | undefined {
  if (choice.kind === 'constant') return !!choice.value;
  return choice.kind === 'symbol' || (choice.kind === 'object' && !choice.standsFor) ? true : undefined;
}

/** Runs what turning a value into a string or a number would: its own `toString`, `valueOf` or `Symbol.toPrimitive`. */
export function coerce(run: Run, value: Value, seen = new Set<Choice>()): Value {
  if (value.every(isPrimitive)) return value;
  const resolved = run.resolve(value, 'read');
  for (const choice of resolved) {
    if (choice.kind === 'unknown' && choice.origin === 'unfollowed')
      run.noteUnknown('converts a value that cannot be traced', choice.call);
    if (choice.kind !== 'object' || seen.has(choice)) continue;
    seen.add(choice);
    if (choice.type === 'Array') coerce(run, anyItemOf(itemsOf(run, choice)), seen);
    for (const key of ['@@toPrimitive', 'valueOf', 'toString']) callIfWritten(run, choice, key);
  }
  return resolved.every(isPrimitive) ? resolved : PRIMITIVE;
}

/** Calls a method such as `toString` or `toJSON`, if code has given the object one. */
export function callIfWritten(run: Run, object: HeapObject, key: string): Value {
  const methods = run
    .get([object], key)
    .filter((choice) => isFunction(choice) || choice.kind === 'imported' || isCallableGlobal(choice));
  if (methods.length === 0) return NOTHING;
  return run.maybe(() => run.call(methods, { self: [object], args: listOf(PRIMITIVE), name: key }));
}

const isCallableGlobal = (choice: Choice): boolean => choice.kind === 'global' && choice.path[1] !== 'prototype';

/** The property keys that a value may be. Undefined stands for any. */
export function keysFrom(run: Run, value: Value): (string | undefined)[] {
  const keys = coerce(run, value).map((choice) => {
    if (choice.kind === 'symbol') return choice.key;
    return choice.kind === 'constant' ? String(choice.value) : undefined;
  });
  return keys.includes(undefined) || keys.length === 0 ? [undefined] : keys;
}

/** Joins lists, of which one is what a value gives. */
function eitherList(lists: List[]): List {
  const [only] = lists;
  return only && lists.length === 1 ? only : anyNumberOf(joinAll(lists.map(anyItemOf)));
}

/** What `for (const item of value)` gives. */
export function iterate(run: Run, value: Value): List {
  const choices = run.resolve(value, 'read').filter((choice) => !isNullish(choice));
  return eitherList(choices.map((choice) => iterateChoice(run, choice)));
}

function iterateChoice(run: Run, choice: Choice): List {
  if (isPrimitive(choice)) return anyNumberOf(PRIMITIVE);
  if (choice.kind === 'unknown' && choice.origin !== 'unfollowed') return anyNumberOf([choice]);
  if (choice.kind === 'object' && choice.standsFor) return anyNumberOf([choice.standsFor]);
  const isBuiltIn = (method: Choice): boolean => method.kind === 'global' && method.path[1] === 'prototype';
  if (choice.kind === 'object' && choice.list && run.get([choice], '@@iterator').every(isBuiltIn)) {
    return choice.type === 'Map' ? entriesOfMap(run, choice) : itemsOf(run, choice);
  }
  run.noteUnknown('loops over a value that cannot be traced', choice.kind === 'unknown' ? choice.call : undefined);
  return anyNumberOf(unknown('unfollowed', choice.kind === 'unknown' ? choice.home : run.subject));
}

export const keysOfMap = (run: Run, map: HeapObject): Value =>
  anyItemOf(itemsOf(run, map, anyNumberOf(map.mapKeys ?? NOTHING)));

export const entriesOfMap = (run: Run, map: HeapObject): List =>
  anyNumberOf(createArray(run, 'entry', listOf(keysOfMap(run, map), anyItemOf(itemsOf(run, map)))));

/** One enumerable property. An undefined key stands for any number of others. */
export interface PropertyEntry {
  key: string | undefined;
  /** Its getter runs only when this is called. */
  read: () => Value;
  isMaybe: boolean;
}

/** What `{ ...value }` copies. With `all`, also what `Object.getOwnPropertyNames` lists. */
export function entriesOf(run: Run, value: Value, which: 'enumerable' | 'all' = 'enumerable'): PropertyEntry[] {
  const choices = run.resolve(value, 'read');
  const entries = choices.flatMap((choice) => entriesOfChoice(run, choice, which));
  run.spend(entries.length);
  return onlyChoiceOf(choices) ? entries : entries.map((entry) => ({ ...entry, isMaybe: true }));
}

function entriesOfChoice(run: Run, choice: Choice, which: 'enumerable' | 'all'): PropertyEntry[] {
  const anyOther = (read: () => Value): PropertyEntry => ({ key: undefined, read, isMaybe: true });
  if (choice.kind === 'constant' && typeof choice.value !== 'string') return [];
  if (choice.kind === 'unknown' && choice.origin === 'unfollowed')
    run.noteUnknown('lists a value that cannot be traced', choice.call);
  if (choice.kind !== 'object') return [anyOther(() => run.get([choice], undefined))];

  const isOpen = run.mayHaveChanged(choice) && !choice.isFrozen;
  const entries: PropertyEntry[] = [];
  if (choice.type === 'Array') entries.push(anyOther(() => anyItemOf(itemsOf(run, choice))));
  const { others, standsFor, owner } = choice;
  if (choice.hasEscaped) entries.push(anyOther(() => run.get(unknown('unfollowed', owner.subject), undefined)));
  else if (standsFor) entries.push(anyOther(() => [standsFor]));
  // What other modules add to a table of strings or of objects is taken to be like its other entries.
  else if (isOpen)
    entries.push(anyOther(() => (choice.properties.size > 0 ? NOTHING : unknown('stored', owner.subject))));
  if (others) entries.push(anyOther(() => readProperty(run, choice, others, [choice])));
  for (const [key, property] of choice.properties) {
    if (property.isHidden && which === 'enumerable') continue;
    entries.push({
      key,
      read: () => readProperty(run, choice, property, [choice]),
      isMaybe: property.isMaybe || isOpen,
    });
  }
  return entries;
}

/** One item for each entry with a string for a key, as `Object.keys` and its kin list them. */
export function listEntries(entries: PropertyEntry[], itemOf: (key: Value, entry: PropertyEntry) => Value): List {
  const named = entries.filter(({ key }) => !key?.startsWith('@@'));
  const items = named.map((entry) => itemOf(entry.key === undefined ? PRIMITIVE : constant(entry.key), entry));
  // The language lists keys that are numbers first, so their order here would be wrong.
  const isExact = named.every(({ key = '0', isMaybe }) => !isMaybe && !/^\d/.test(key));
  return isExact ? listOf(...items) : anyNumberOf(joinAll(items));
}

/** What `for (const key in value)` gives: the keys of the object, and those of its prototypes. */
export function keysIn(run: Run, value: Value): List {
  const own = listEntries(entriesOf(run, value), (key) => key);
  const inherits = run.resolve(value, 'read').some((choice) => choice.kind === 'object' && choice.prototype.length > 0);
  return inherits ? anyNumberOf(join(anyItemOf(own), PRIMITIVE)) : own;
}
