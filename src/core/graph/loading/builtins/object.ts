import { handOut } from '../changes';
import { callIfWritten, entriesOf, iterate, keysFrom, listEntries, truthOf } from '../conversions';
import { createArray, createObject, dataProperty, remove, setPrototype, store } from '../objects';
import { noteIfUntraced } from '../operators';
import { readAnyOf } from '../patterns';
import { prototypeOf, readProperty } from '../reads';
import { MANY, type Run } from '../run';
import {
  anyItemOf,
  anyNumberOf,
  constant,
  forEachChoice,
  isNullish,
  isPrimitive,
  itemAt,
  itemsFrom,
  join,
  joinAll,
  listOf,
  NOTHING,
  onlyChoiceOf,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Choice,
  type HeapObject,
  type Property,
  type Value,
} from '../values';
import { changeEach, defineMember, writeMember } from '../writes';
import type { Model, Models } from './model';

const withoutNullish = (value: Value): Value => value.filter((choice) => !isNullish(choice));

/** A write to a frozen or sealed object may fail in silence, so the old value must stay among the choices. */
function refuseSureWrites(object: HeapObject): void {
  object.region = MANY;
}

function propertyFrom(run: Run, descriptor: Value): Property {
  const [getters = NOTHING, setters = NOTHING] = ['get', 'set'].map((key) => withoutNullish(run.get(descriptor, key)));
  const value = run.get(descriptor, 'value');
  const hasValue =
    !value.every(isNullish) ||
    (getters.length + setters.length === 0 &&
      !value.every((choice) => choice.kind === 'constant' && choice.value === undefined));
  // `Object.defineProperty(A, 'prototype', { writable: false })` leaves the value as it is.
  const isMaybe = !hasValue && getters.length + setters.length === 0;
  const isHidden = truthOf(run.get(descriptor, 'enumerable')) === false;
  return { value: hasValue ? value : NOTHING, getters, setters, isMaybe, isHidden };
}

function defineAll(run: Run, target: Value, descriptors: Value): void {
  for (const { key, read, isMaybe } of entriesOf(run, descriptors)) {
    const property = propertyFrom(run, read());
    defineMember(run, target, [key], { ...property, isMaybe: isMaybe || property.isMaybe });
  }
}

/** What `Object.getOwnPropertyDescriptor` gives for any of the keys. It runs no getter. */
function describe(run: Run, target: Value, keys: (string | undefined)[], place: unknown): Value {
  noteIfUntraced(run, target);
  const descriptor = createObject(run, place);
  const put = (key: string, value: Value): void => store(run, descriptor, key, dataProperty(value), false);
  for (const choice of run.resolve(target, 'read')) {
    if (choice.kind !== 'object' || choice.list || choice.standsFor || choice.hasEscaped) {
      put('value', readAnyOf(run, [choice], keys));
      continue;
    }
    const named = keys.includes(undefined)
      ? [...choice.properties.values()]
      : keys.map((key) => choice.properties.get(key as string));
    for (const property of [...named, choice.others]) {
      if (!property) continue;
      put('value', readProperty(run, choice, dataProperty(property.value, property.isHidden), [choice]));
      put('get', property.getters);
      put('set', property.setters);
    }
    if (run.mayHaveChanged(choice) && named.includes(undefined)) put('value', unknown('stored', choice.owner.subject));
  }
  for (const flag of ['enumerable', 'writable', 'configurable']) put(flag, PRIMITIVE);
  return join([descriptor], UNDEFINED);
}

/** Reads all that can be reached from a value, as `JSON.stringify` does. */
function readDeeply(run: Run, value: Value): void {
  const reached = new Set<Choice>(run.resolve(value, 'read'));
  for (const choice of reached) {
    if (!run.hasBudget()) return;
    noteIfUntraced(run, [choice]);
    if (choice.kind === 'imported') run.get([choice], undefined);
    if (choice.kind !== 'object') continue;
    const inner = [callIfWritten(run, choice, 'toJSON'), ...entriesOf(run, [choice]).map(({ read }) => read())];
    for (const one of run.resolve(joinAll(inner), 'read')) reached.add(one);
  }
}

const asksOnly: Model = (run, { self, args }) => {
  noteIfUntraced(
    run,
    join(
      self.filter(({ kind }) => kind !== 'global'),
      anyItemOf(args),
    ),
  );
  keysFrom(
    run,
    anyItemOf(args).filter((choice) => choice.kind !== 'object' || choice.properties.has('toString')),
  );
  return PRIMITIVE;
};

const listKeys =
  (which: 'enumerable' | 'all'): Model =>
  (run, { args }) =>
    createArray(
      run,
      'keys',
      listEntries(entriesOf(run, itemAt(args, 0), which), (key) => key),
    );

export const OBJECT: Models = {
  Object: (run, { args }) => {
    const given = itemAt(args, 0);
    return forEachChoice(given, (choice) => (isPrimitive(choice) ? [createObject(run, 'object')] : [choice]));
  },
  'Object.assign': (run, { args }) => {
    const target = itemAt(args, 0);
    const copy = (source: Value, isSure: boolean): void => {
      for (const { key, read, isMaybe } of entriesOf(run, source)) {
        const write = (): void => writeMember(run, target, [key], read());
        if (isMaybe || !isSure) run.maybe(write);
        else write();
      }
    };
    const { items, rest } = itemsFrom(args, 1);
    for (const source of items) copy(source, true);
    if (rest) copy(rest, false);
    return target;
  },
  'Object.create': (run, { args }) => {
    const object = createObject(run, 'object');
    setPrototype(run, object, itemAt(args, 0));
    defineAll(run, [object], itemAt(args, 1));
    return [object];
  },
  'Object.defineProperty': (run, { args }) => {
    defineMember(run, itemAt(args, 0), keysFrom(run, itemAt(args, 1)), propertyFrom(run, itemAt(args, 2)));
    return itemAt(args, 0);
  },
  'Object.defineProperties': (run, { args }) => {
    defineAll(run, itemAt(args, 0), itemAt(args, 1));
    return itemAt(args, 0);
  },
  'Object.freeze': (run, { args }) => {
    const objects = itemAt(args, 0).filter((choice) => !isPrimitive(choice));
    const freeze = (): void =>
      changeEach(run, objects, UNDEFINED, (object, isOnlyTarget) => {
        if (isOnlyTarget && run.canOverwrite(object) && !run.mayHaveChanged(object)) object.isFrozen = true;
        refuseSureWrites(object);
      });
    if (objects.length > 0) freeze();
    return itemAt(args, 0);
  },
  'Object.seal Object.preventExtensions': (run, { args }) => {
    changeEach(run, itemAt(args, 0), UNDEFINED, refuseSureWrites);
    return itemAt(args, 0);
  },
  'Object.setPrototypeOf': (run, { args }) => {
    changeEach(run, itemAt(args, 0), itemAt(args, 1), (object, isOnlyTarget) =>
      setPrototype(run, object, itemAt(args, 1), isOnlyTarget),
    );
    return itemAt(args, 0);
  },
  'Object.getPrototypeOf Reflect.getPrototypeOf': (run, { args }) =>
    forEachChoice(run.resolve(itemAt(args, 0), 'read'), (choice) =>
      choice.kind === 'object' && !choice.standsFor
        ? prototypeOf(choice)
        : join(run.get([choice], undefined), unknown('stored', run.subject)),
    ),
  'Object.keys': listKeys('enumerable'),
  'Object.getOwnPropertyNames': listKeys('all'),
  'Reflect.ownKeys': (run, { args }) => {
    noteIfUntraced(run, itemAt(args, 0));
    return createArray(run, 'keys', anyNumberOf(PRIMITIVE));
  },
  'Object.getOwnPropertySymbols': (run, { args }) => {
    const entries = entriesOf(run, itemAt(args, 0), 'all');
    const isEmpty = entries.every(({ key }) => key !== undefined && !key.startsWith('@@'));
    return createArray(run, 'keys', isEmpty ? listOf() : anyNumberOf(PRIMITIVE));
  },
  'Object.values': (run, { args }) =>
    createArray(
      run,
      'values',
      listEntries(entriesOf(run, itemAt(args, 0)), (_, { read }) => read()),
    ),
  'Object.entries': (run, { args }) => {
    const pairs = listEntries(entriesOf(run, itemAt(args, 0)), (key, { read }) =>
      createArray(run, 'pair', listOf(key, read())),
    );
    return createArray(run, 'entries', pairs);
  },
  'Object.fromEntries': (run, { args }) => {
    const object = createObject(run, 'object');
    const put = (pair: Value, isSure: boolean): void => {
      const keys = keysFrom(run, run.get(pair, '0'));
      for (const key of keys) store(run, object, key, dataProperty(run.get(pair, '1')), isSure && keys.length === 1);
    };
    const { items, rest } = iterate(run, itemAt(args, 0));
    for (const pair of items) put(pair, true);
    if (rest) put(rest, false);
    return [object];
  },
  'Object.getOwnPropertyDescriptor Reflect.getOwnPropertyDescriptor': (run, { args }) =>
    describe(run, itemAt(args, 0), keysFrom(run, itemAt(args, 1)), 'descriptor'),
  'Object.getOwnPropertyDescriptors': (run, { args }) => {
    const all = createObject(run, 'descriptors');
    for (const { key, isMaybe } of entriesOf(run, itemAt(args, 0), 'all')) {
      store(run, all, key, {
        ...dataProperty(withoutNullish(describe(run, itemAt(args, 0), [key], `descriptor ${key}`))),
        isMaybe,
      });
    }
    return [all];
  },
  'Object.is': () => PRIMITIVE,
  'Object.hasOwn Object.isFrozen Object.isSealed Object.isExtensible Reflect.has Object.prototype.hasOwnProperty Object.prototype.propertyIsEnumerable Object.prototype.isPrototypeOf':
    asksOnly,
  'Object.prototype.toString': (run, { self }) => {
    run.get(self, '@@toStringTag');
    return PRIMITIVE;
  },
  'Object.prototype.valueOf': (_, { self }) => self,
  'Array.isArray': (run, { args }) => {
    const only = onlyChoiceOf(itemAt(args, 0));
    // The `arguments` of a function are an array here, but not to this question.
    const isSurelyNot =
      only?.kind === 'constant' || (only?.kind === 'object' && only.type !== 'Array' && !only.standsFor);
    return isSurelyNot ? constant(false) : PRIMITIVE;
  },
  'Reflect.get': (run, { args }) =>
    args.items.length > 2 ? undefined : readAnyOf(run, itemAt(args, 0), keysFrom(run, itemAt(args, 1))),
  'Reflect.set': (run, { args }) => {
    if (args.items.length > 3 || args.rest) return undefined;
    writeMember(run, itemAt(args, 0), keysFrom(run, itemAt(args, 1)), itemAt(args, 2));
    return PRIMITIVE;
  },
  'Reflect.deleteProperty': (run, { args }) => {
    const keys = keysFrom(run, itemAt(args, 1));
    changeEach(run, itemAt(args, 0), UNDEFINED, (object) => keys.forEach((key) => remove(run, object, key)));
    return PRIMITIVE;
  },
  // Metadata is kept with its target, so `Reflect.defineMetadata(key, value, Reflect)` changes a global.
  'Reflect.defineMetadata': (run, { args }) => {
    changeEach(run, itemAt(args, 2), itemAt(args, 1), () =>
      handOut(
        run,
        itemAt(args, 1).filter((choice) => choice.kind === 'object' && !choice.code),
      ),
    );
    return UNDEFINED;
  },
  'Reflect.getMetadata Reflect.getOwnMetadata Reflect.hasMetadata Reflect.hasOwnMetadata': (run) =>
    unknown('stored', run.subject),
  'JSON.stringify': (run, { args }) => {
    if (!itemAt(args, 1).every(isNullish)) return undefined;
    readDeeply(run, itemAt(args, 0));
    return join(PRIMITIVE, UNDEFINED);
  },
  'JSON.parse': (run, { args }) => {
    keysFrom(run, itemAt(args, 0));
    return itemAt(args, 1).every(isNullish) ? unknown('data', run.subject) : undefined;
  },
  // A proxy does nothing until it is used, and each use is unknown.
  Proxy: (run, { args }) => {
    // `import * as kit from 'kit'; new Proxy(kit, handler)` stands for the package, and is no object of the project's.
    const [target, other] = args.items[0] ?? [];
    const isPackage =
      !other && target?.kind === 'imported' && target.path.length === 0 && target.edge.target.isInstalled;
    handOut(run, anyItemOf(args));
    return unknown('unfollowed', isPackage ? target.edge.target : run.subject);
  },
};
