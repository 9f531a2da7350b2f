import { handOut, noteWriteInto, type Written } from './changes';
import { dataProperty, setPrototype, store } from './objects';
import { lookUpProperty } from './reads';
import type { Run } from './run';
import { isNullish, listOf, type HeapObject, type Property, type Value } from './values';

/**
 * Notes a write into each choice that is not the module's own, and gives `work` those that are. Its second argument
 * says whether there is just one object that the write can go to.
 */
export function changeEach(
  run: Run,
  target: Value,
  written: Written,
  work: (own: HeapObject, isOnlyTarget: boolean) => void,
): void {
  const choices = run.resolve(target, 'use').filter((choice) => !isNullish(choice));
  if (choices.length === 0) run.noteUnknown('changes an object that cannot be traced');
  for (const choice of choices) {
    if (choice.kind === 'object' && choice.owner === run) work(choice, choices.length === 1);
    else noteWriteInto(run, choice, written);
  }
  // What is stored in JSON cannot be found again: `const a = JSON.parse(text); a.list = list;`
  if (
    written !== 'counter' &&
    choices.some((choice) => choice.kind === 'unknown' && choice.origin === 'data' && choice.home === run.subject)
  ) {
    if (written.some(({ kind }) => kind !== 'constant' && kind !== 'primitive'))
      run.noteUnknown('stores an object in parsed data');
    handOut(run, written);
  }
}

/** `target[key] = value`, with its setters run. `keys` has each key that it may be, and undefined for any. */
export function writeMember(
  run: Run,
  target: Value,
  keys: (string | undefined)[],
  value: Value,
  written: Written = value,
): void {
  const resolved = run.resolve(target, 'use');
  const isOnlyPlace = keys.length === 1 && resolved.filter((choice) => !isNullish(choice)).length === 1;
  for (const key of keys) {
    const unset = resolved.filter((choice) => choice.kind !== 'object' || !runSetters(run, choice, key, value));
    if (unset.length < resolved.length && unset.every(isNullish)) continue;
    changeEach(run, unset, written, (object) => {
      if (key === '__proto__') setPrototype(run, object, value, isOnlyPlace);
      else store(run, object, key, dataProperty(value), isOnlyPlace);
      if (key === 'prototype' || (key === 'exports' && object.isSettled)) markSettled(run, value);
    });
  }
}

/** `A.prototype = { … }` and `module.exports = { … }` */
function markSettled(run: Run, value: Value): void {
  for (const choice of value) if (choice.kind === 'object' && choice.owner === run) choice.isSettled = true;
}

/** True where a setter surely takes the value, so that nothing is stored. */
function runSetters(run: Run, object: HeapObject, key: string | undefined, value: Value): boolean {
  const { found, beyond, isMissing } = lookUpProperty(run, object, key);
  for (const parent of beyond) {
    if (parent.kind === 'unknown' && parent.origin === 'unfollowed')
      run.noteUnknown('may run a setter that cannot be traced', parent.call);
  }
  const setters = found.filter(([, property]) => property.setters.length > 0);
  for (const [, property] of setters) {
    run.maybe(() => run.call(property.setters, { self: [object], args: listOf(value), name: 'a setter' }));
  }
  return (
    setters.length > 0 &&
    !isMissing &&
    beyond.length === 0 &&
    found.every(([, property]) => property.value.length === 0)
  );
}

/** `Object.defineProperty`, which runs no setter. */
export function defineMember(run: Run, target: Value, keys: (string | undefined)[], property: Property): void {
  changeEach(run, target, property.value, (object, isOnlyTarget) => {
    for (const key of keys) store(run, object, key, property, isOnlyTarget && keys.length === 1);
  });
}
