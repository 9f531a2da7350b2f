import { readGlobal } from './globals';
import { readImportedMember } from './imports';
import { isIndex } from './objects';
import type { Run } from './run';
import {
  anyItemOf,
  anyNumberOf,
  constant,
  forEachChoice,
  globalAt,
  isNullish,
  itemAt,
  join,
  joinAll,
  listOf,
  NOTHING,
  NULLISH,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Choice,
  type HeapObject,
  type List,
  type Property,
  type Unknown,
  type Value,
} from './values';

/** `object[key]`, with its getters run. An undefined key stands for any. `self` differs for `super.key`. */
export function readMember(run: Run, object: Value, key: string | undefined, self?: Value): Value {
  return forEachChoice(object, (choice) => {
    switch (choice.kind) {
      case 'object':
        return readFromObject(run, choice, key, self ?? [choice]);
      case 'global':
        return readGlobal(run, choice.path, key);
      case 'imported':
        return readImportedMember(run, choice, key);
      case 'unknown':
        return readFromUnknown(run, choice, key);
      default:
        return readFromPrimitive(run, choice, key);
    }
  });
}

/** The method that all objects of a built-in class have. */
function builtInMember(type: string, key: string): Value | undefined {
  const { prototype } = (Reflect.get(globalThis, type) ?? Object) as { prototype: object };
  if (key === 'constructor') return globalAt(type);
  if (key === '@@iterator') return Symbol.iterator in prototype ? globalAt(type, 'prototype', key) : undefined;
  if (!(key in prototype)) return undefined;
  const own = Object.getOwnPropertyDescriptor(prototype, key);
  if (own && typeof own.value !== 'function') return PRIMITIVE; // `size`, `length`, `name`
  return globalAt(own ? type : 'Object', 'prototype', key);
}

function readFromPrimitive(run: Run, choice: Choice, key: string | undefined): Value {
  if (isNullish(choice)) return UNDEFINED;
  if (key === undefined || isIndex(key) || key === 'description') return join(PRIMITIVE, UNDEFINED);
  const method = builtInMember('String', key) ?? builtInMember('Number', key);
  return method ?? (choice.kind === 'primitive' ? unknown('stored', run.subject) : UNDEFINED);
}

function readFromUnknown(run: Run, choice: Unknown, key: string | undefined): Value {
  if (choice.origin === 'unfollowed') run.noteUnknown('reads from a value that cannot be traced', choice.call);
  if (choice.origin === 'documented') return unknown('stored', choice.home);
  if (choice.origin !== 'data' || key === undefined) return [choice];
  // No data has a function, so `list.map` is the language's if it is called, and some data if it is not.
  return joinAll([builtInMember('Array', key) ?? NOTHING, builtInMember('String', key) ?? NOTHING, [choice]]);
}

/** The properties that a key may mean along a chain of prototypes, and where the search may go on after them. */
export interface PropertyLookup {
  found: [holder: HeapObject, property: Property][];
  /** Prototypes that are no objects of the heap, such as an imported class's. */
  beyond: Value;
  /** An object on the way that other code may have added the key to. */
  open?: HeapObject;
  isMissing: boolean;
}

export function lookUpProperty(run: Run, object: HeapObject, key: string | undefined): PropertyLookup {
  const lookup: PropertyLookup = { found: [], beyond: NOTHING, isMissing: false };
  const holders = new Set([object]);
  for (const holder of holders) {
    const own = key === undefined ? undefined : holder.properties.get(key);
    const candidates = key === undefined ? [...holder.properties.values(), holder.others] : [own ?? holder.others];
    for (const property of candidates) if (property) lookup.found.push([holder, property]);
    run.spend(candidates.length);
    if (holder.hasEscaped) lookup.beyond = join(lookup.beyond, unknown('unfollowed', holder.owner.subject));
    if (own && !own.isMaybe) continue;
    if (holder.standsFor) {
      lookup.beyond = join(lookup.beyond, [holder.standsFor]);
      continue;
    }
    if (run.mayHaveChanged(holder) && !holder.isFrozen) lookup.open ??= holder;
    if (holder.prototype.length === 0) lookup.isMissing = true;
    for (const parent of run.resolve(holder.prototype, 'read')) {
      if (parent.kind === 'object') holders.add(parent);
      else if (isNullish(parent)) lookup.isMissing = true;
      else lookup.beyond = join(lookup.beyond, [parent]);
    }
  }
  return lookup;
}

function readFromObject(run: Run, object: HeapObject, key: string | undefined, self: Value): Value {
  if (key === '__proto__') return prototypeOf(object);
  let result = NOTHING;
  if (object.type === 'Array') {
    const list = itemsOf(run, object);
    if (key === 'length') return list.rest ? PRIMITIVE : constant(list.items.length);
    if (key !== undefined && isIndex(key)) return itemAt(list, Number(key));
    if (key === undefined) result = anyItemOf(list);
  }
  const { found, beyond, open, isMissing } = lookUpProperty(run, object, key);
  for (const [holder, property] of found) result = join(result, readProperty(run, holder, property, self));
  result = join(result, readMember(run, beyond, key));
  const builtIn = isMissing && key !== undefined ? builtInMember(object.type, key) : undefined;
  if (builtIn) return join(result, builtIn);
  // The language gives some of its objects members of their own: `match.groups`, `error.stack`, `pattern.lastIndex`.
  const mayHaveOwn = isMissing && object.type !== 'Object' && object.type !== 'Function';
  const isAnyItem = object.type === 'Array' && key === undefined;
  if ((open || mayHaveOwn) && !isAnyItem) result = join(result, unknown('stored', (open ?? object).owner.subject));
  return isMissing ? join(result, UNDEFINED) : result;
}

export const prototypeOf = (object: HeapObject): Value =>
  object.prototype.length > 0 ? object.prototype : globalAt(object.type, 'prototype');

export function readProperty(run: Run, holder: HeapObject, property: Property, self: Value): Value {
  const value = run.mayHaveChanged(holder) ? currentValueOf(property, holder) : property.value;
  if (property.getters.length === 0) return property.setters.length > 0 ? join(value, UNDEFINED) : value;
  return join(
    value,
    run.maybe(() => run.call(property.getters, { self, args: listOf(), name: 'a getter' })),
  );
}

/** Frozen members stay, and so, we assume, do methods and exports. A setting among the exports of CommonJS may not. */
function currentValueOf({ value, isHidden }: Property, holder: HeapObject): Value {
  const { isIncomplete, subject } = holder.owner;
  if (isIncomplete || !(holder.isFrozen || holder.isSettled || isHidden)) return asItMayBeNow(value, holder);
  if (holder.isFrozen || subject.facts.format === 'compiled') return value;
  return forEachChoice(value, (choice) => (choice.kind === 'constant' ? asItMayBeNow([choice], holder) : [choice]));
}

/**
 * What a member of another module's object may be, now that any module may have assigned to it:
 *
 *     export const config = { isOn: false, onStart: noop };     config.isOn = true;  config.onStart = track;
 *
 * An inner array or plain object stands for its replacement too, since its own members are read in the same way.
 */
function asItMayBeNow(value: Value, { owner }: HeapObject): Value {
  const stored = unknown('stored', owner.subject);
  return forEachChoice(value, (choice) => {
    if (choice.kind === 'symbol' || choice.kind === 'unknown') return [choice];
    if (choice.kind === 'primitive' || (choice.kind === 'constant' && !isNullish(choice)))
      return join(PRIMITIVE, NULLISH);
    const isPlain = choice.kind === 'object' && !choice.code && choice.prototype.length === 0;
    return join([choice], isPlain ? NULLISH : stored);
  });
}

/** The items of a collection, with what other modules may have added: `export const hooks = []`. */
export function itemsOf(run: Run, collection: HeapObject, list: List = collection.list ?? listOf()): List {
  if (collection.hasEscaped) return anyNumberOf(join(anyItemOf(list), unknown('unfollowed', collection.owner.subject)));
  if (!run.mayHaveChanged(collection) || collection.isFrozen) return list;
  const known = anyItemOf(list);
  return anyNumberOf(known.length > 0 ? asItMayBeNow(known, collection) : unknown('stored', collection.owner.subject));
}
