import type { Run } from './run';
import {
  anyItemOf,
  anyNumberOf,
  concatenate,
  join,
  NOTHING,
  UNDEFINED,
  type HeapObject,
  type List,
  type Property,
  type Value,
} from './values';

/** `place` is the piece of the outline, or the part of a built-in's result, that makes the object. */
export function createObject(run: Run, place: unknown, type = 'Object'): HeapObject {
  return run.make(place, (region): HeapObject => {
    const author = run.frame.module;
    return { kind: 'object', type, owner: run, author, region, properties: new Map(), prototype: NOTHING };
  });
}

export function createCollection(run: Run, place: unknown, list: List, type = 'Array'): HeapObject {
  const collection = createObject(run, place, type);
  if (run.isRepeating || type !== 'Array') addAnywhere(run, collection, anyItemOf(list));
  else collection.list = { items: [...list.items], rest: list.rest };
  return collection;
}

export const createArray = (run: Run, place: unknown, list: List): Value => [createCollection(run, place, list)];

/** Adds to a collection, after which the order of its items is no longer known. */
export function addAnywhere(run: Run, collection: HeapObject, value: Value): void {
  const { list } = collection;
  const wasKnown = !list?.rest || list.items.length > 0;
  if (wasKnown) run.noteGrowth();
  collection.list = anyNumberOf(run.add(list ? anyItemOf(list) : NOTHING, value));
}

export function append(run: Run, array: HeapObject, added: List, isOnlyTarget: boolean): void {
  const { list } = array;
  if (!list || list.rest || !isOnlyTarget || !run.canOverwrite(array)) addAnywhere(run, array, anyItemOf(added));
  else array.list = concatenate(list, added);
}

export const dataProperty = (value: Value, isHidden = false): Property => ({
  value,
  getters: NOTHING,
  setters: NOTHING,
  isMaybe: false,
  isHidden,
});

export const isIndex = (key: string): boolean => /^\d+$/.test(key);

/**
 * Puts a property on one of the module's own objects, and runs no setter. An undefined key stands for any.
 * `isOnlyTarget` is false where the write may go to another object or key instead.
 */
export function store(
  run: Run,
  object: HeapObject,
  key: string | undefined,
  property: Property,
  isOnlyTarget = true,
): void {
  const isSure = isOnlyTarget && !property.isMaybe && run.canOverwrite(object);
  if (object.type === 'Array' && (key === undefined || key === 'length' || isIndex(key))) {
    // An item with a getter is more than a list can hold.
    if (property.getters.length + property.setters.length > 0) run.giveUp('defines an accessor on an array');
    const { list } = object;
    const fits = isSure && list && !list.rest && key !== undefined && Number(key) <= list.items.length;
    if (fits) list.items[Number(key)] = property.value;
    else addAnywhere(run, object, key === 'length' ? UNDEFINED : join(property.value, UNDEFINED));
    if (key !== undefined) return;
  }
  if (key === undefined) {
    object.others ??= { ...dataProperty(NOTHING), isMaybe: true };
    // The key may be one that the object has, but code does not mean to overwrite a class's method that way.
    for (const known of [object.others, ...object.properties.values()])
      if (!known.isHidden) addTo(run, known, property);
    return;
  }
  const known = object.properties.get(key);
  // `get a() {}` and `set a(value) {}` are defined one after the other.
  const completesAccessor = known && known.value.length === 0 && property.value.length === 0;
  if (isSure && !completesAccessor) object.properties.set(key, { ...property });
  else if (known) addTo(run, known, property);
  else {
    const added = { ...(object.others ?? dataProperty(NOTHING)), isMaybe: true, isHidden: property.isHidden };
    object.properties.set(key, added);
    addTo(run, added, property);
  }
}

function addTo(run: Run, known: Property, added: Property): void {
  known.value = run.add(known.value, added.value);
  known.getters = run.add(known.getters, added.getters);
  known.setters = run.add(known.setters, added.setters);
  known.isHidden &&= added.isHidden;
}

export function remove(run: Run, object: HeapObject, key: string | undefined): void {
  if (object.list) addAnywhere(run, object, UNDEFINED);
  for (const [name, property] of object.properties) {
    if ((key !== undefined && name !== key) || property.isMaybe) continue;
    property.isMaybe = true;
    run.noteGrowth();
  }
}

export function setPrototype(run: Run, object: HeapObject, prototype: Value, isOnlyTarget = true): void {
  const isSure = isOnlyTarget && run.canOverwrite(object);
  // `undefined` in a chain stands for the built-in prototype that the object may still have.
  object.prototype = isSure
    ? prototype
    : run.add(object.prototype.length > 0 ? object.prototype : UNDEFINED, prototype);
}
