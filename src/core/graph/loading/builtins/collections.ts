import { coerce, entriesOfMap, iterate, keysOfMap } from '../conversions';
import { addAnywhere, append, createArray, createCollection, dataProperty, store } from '../objects';
import { itemsOf, readProperty } from '../reads';
import type { Invocation, Run } from '../run';
import { visitItems } from '../statements';
import {
  anyItemOf,
  anyNumberOf,
  concatenate,
  constant,
  forEachChoice,
  isFunction,
  isNullish,
  isPrimitive,
  itemAt,
  itemsFrom,
  join,
  listOf,
  NOTHING,
  onlyChoiceOf,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Choice,
  type HeapObject,
  type List,
  type Value,
} from '../values';
import { changeEach } from '../writes';
import type { Model, Models } from './model';

/** The items of the receiver of a method, which may be any object with a length: `[].slice.call(arguments)`. */
function itemsIn(run: Run, self: Value): List {
  const choices = run.resolve(self, 'read').filter((choice) => !isNullish(choice));
  const only = onlyChoiceOf(choices);
  if (only?.kind === 'object' && only.list) return itemsOf(run, only);
  return anyNumberOf(
    forEachChoice(choices, (choice) =>
      choice.kind === 'object' && choice.list ? anyItemOf(itemsOf(run, choice)) : run.get([choice], undefined),
    ),
  );
}

const callBack = (run: Run, callback: Value, self: Value, args: List, { name, isDropped }: Invocation): Value =>
  run.call(callback, { self, args, name: `the callback of ${name}`, isDropped });

/** Calls the callback of `forEach` or `map` for each item, and lists what it returns. */
function mapItems(run: Run, invocation: Invocation, readList: () => List, callback = 0): List {
  const { self, args } = invocation;
  const results: Value[] = [];
  let anyResult: Value | undefined;
  visitItems(run, readList, (item, index) => {
    const given = listOf(item, index === undefined ? PRIMITIVE : constant(index), self);
    const result = callBack(run, itemAt(args, callback), itemAt(args, callback + 1), given, invocation);
    if (index === undefined) anyResult = join(anyResult ?? NOTHING, result);
    else results.push(result);
    return { stops: false };
  });
  return anyResult || readList().rest
    ? anyNumberOf(join(anyItemOf(listOf(...results)), anyResult ?? NOTHING))
    : { items: results };
}

const mapOwnItems = (run: Run, invocation: Invocation): List =>
  mapItems(run, invocation, () => itemsIn(run, invocation.self));

/** `find` and `some` may stop at any item, so no call of theirs is sure. */
const testItems = (run: Run, invocation: Invocation): Value => {
  mapItems(run, { ...invocation, isDropped: false }, () => anyNumberOf(anyItemOf(itemsIn(run, invocation.self))));
  return anyItemOf(itemsIn(run, invocation.self));
};

/** One level of `[a, [b, c]].flat()`. */
function flatten(run: Run, items: Value): Value {
  return forEachChoice(run.resolve(items, 'read'), (choice) => {
    if (choice.kind === 'object' && choice.type === 'Array') return anyItemOf(itemsOf(run, choice));
    return choice.kind === 'object' || isPrimitive(choice) ? [choice] : join([choice], run.get([choice], undefined));
  });
}

const reduce =
  (from: 'left' | 'right'): Model =>
  (run, invocation) => {
    const { self, args } = invocation;
    const isInOrder = args.items.length > 1 && from === 'left';
    const readList = (): List => (isInOrder ? itemsIn(run, self) : anyNumberOf(anyItemOf(itemsIn(run, self))));
    // The sum is kept in an object of the heap, so that a loop of any length can tell when it stops growing.
    const kept = createCollection(run, 'sum', anyNumberOf(NOTHING));
    let sum = args.items.length > 1 ? itemAt(args, 1) : join(anyItemOf(readList()), itemAt(args, 1));
    visitItems(run, readList, (item, index) => {
      const result = callBack(run, itemAt(args, 0), UNDEFINED, listOf(sum, item, PRIMITIVE, self), {
        ...invocation,
        isDropped: false,
      });
      if (index === undefined) addAnywhere(run, kept, result);
      sum = index === undefined ? join(sum, result) : result;
      return { stops: false };
    });
    return sum;
  };

function compareItems(run: Run, invocation: Invocation): Value {
  const items = anyItemOf(itemsIn(run, invocation.self));
  const compare = itemAt(invocation.args, 0);
  if (compare.every(isNullish)) coerce(run, items);
  else if (items.length > 0)
    run.repeat(() =>
      coerce(run, callBack(run, compare, UNDEFINED, listOf(items, items), { ...invocation, isDropped: false })),
    );
  return items;
}

/** A method after which the order of the items is not known. `added` is what it may put in. */
function shuffle(run: Run, self: Value, added: Value): void {
  changeEach(run, self, added, (collection) => {
    if (collection.list) addAnywhere(run, collection, added);
    else run.giveUp('uses a method of a collection on another kind of object');
  });
}

const anyOwnItem = (run: Run, { self }: Invocation): Value => join(anyItemOf(itemsIn(run, self)), UNDEFINED);
const someOf = (run: Run, items: Value): Value => createArray(run, 'some', anyNumberOf(items));

/** The methods of arrays. Each first converts the arguments that it takes as numbers. */
const ARRAY: Models = {
  forEach: (run, invocation) => {
    mapOwnItems(run, { ...invocation, isDropped: true });
    return UNDEFINED;
  },
  map: (run, invocation) => createArray(run, 'mapped', mapOwnItems(run, invocation)),
  flatMap: (run, invocation) => someOf(run, flatten(run, anyItemOf(mapOwnItems(run, invocation)))),
  flat: (run, { self, args }) =>
    args.items.length > 0 ? undefined : someOf(run, flatten(run, anyItemOf(itemsIn(run, self)))),
  filter: (run, invocation) => someOf(run, testItems(run, invocation)),
  'find findLast': (run, invocation) => join(testItems(run, invocation), UNDEFINED),
  'some every findIndex findLastIndex': (run, invocation) => {
    testItems(run, invocation);
    return PRIMITIVE;
  },
  reduce: reduce('left'),
  reduceRight: reduce('right'),
  'includes indexOf lastIndexOf': (run, { self, args }) => {
    itemsIn(run, self);
    coerce(run, itemAt(args, 1));
    return PRIMITIVE;
  },
  'join toString': (run, { self, args }) => {
    coerce(run, join(anyItemOf(itemsIn(run, self)), anyItemOf(args)));
    return PRIMITIVE;
  },
  at: (run, invocation) => {
    coerce(run, anyItemOf(invocation.args));
    return anyOwnItem(run, invocation);
  },
  slice: (run, { self, args }) => {
    const start = onlyChoiceOf(coerce(run, itemAt(args, 0)));
    const from =
      start?.kind === 'constant' && coerce(run, itemAt(args, 1)).every(isNullish) ? (start.value ?? 0) : undefined;
    const list = itemsIn(run, self);
    coerce(run, anyItemOf(args));
    return typeof from === 'number' && from >= 0
      ? createArray(run, 'part', itemsFrom(list, from))
      : someOf(run, anyItemOf(list));
  },
  concat: (run, { self, args }) => {
    const partOf = (value: Value): List => {
      const only = onlyChoiceOf(run.resolve(value, 'read'));
      if (only?.kind === 'object' && only.type === 'Array') return itemsOf(run, only);
      return only?.kind === 'constant' || only?.kind === 'object' ? listOf([only]) : anyNumberOf(flatten(run, value));
    };
    const parts = [...[self, ...args.items].map(partOf), ...(args.rest ? [anyNumberOf(flatten(run, args.rest))] : [])];
    return createArray(run, 'joined', parts.reduce(concatenate));
  },
  'values toReversed': (run, { self }) => someOf(run, anyItemOf(itemsIn(run, self))),
  keys: (run) => someOf(run, PRIMITIVE),
  entries: (run, { self }) => someOf(run, createArray(run, 'pair', listOf(PRIMITIVE, anyItemOf(itemsIn(run, self))))),
  toSorted: (run, invocation) => someOf(run, compareItems(run, invocation)),
  push: (run, { self, args }) => {
    changeEach(run, self, anyItemOf(args), (array, isOnlyTarget) => {
      if (array.type === 'Array') append(run, array, args, isOnlyTarget);
      else run.giveUp('uses a method of a collection on another kind of object');
    });
    return PRIMITIVE;
  },
  unshift: (run, { self, args }) => {
    shuffle(run, self, anyItemOf(args));
    return PRIMITIVE;
  },
  'pop shift': (run, invocation) => {
    shuffle(run, invocation.self, NOTHING);
    return anyOwnItem(run, invocation);
  },
  splice: (run, { self, args }) => {
    coerce(run, join(itemAt(args, 0), itemAt(args, 1)));
    shuffle(run, self, anyItemOf(itemsFrom(args, 2)));
    return someOf(run, anyItemOf(itemsIn(run, self)));
  },
  'fill reverse': (run, { self, args }) => {
    coerce(run, anyItemOf(itemsFrom(args, 1)));
    shuffle(run, self, args.items.length > 0 || args.rest ? itemAt(args, 0) : NOTHING);
    return self;
  },
  sort: (run, invocation) => {
    compareItems(run, invocation);
    shuffle(run, invocation.self, NOTHING);
    return invocation.self;
  },
};

const isCollection = (choice: Choice): choice is HeapObject => choice.kind === 'object' && !!choice.list;

/** What a method gives for each map or set that its receiver may be. */
const ofEach = (run: Run, self: Value, read: (collection: HeapObject) => Value): Value =>
  forEachChoice(run.resolve(self, 'read'), (choice) => {
    if (isCollection(choice)) return read(choice);
    return isNullish(choice) ? NOTHING : unknown('unfollowed', run.subject);
  });

const valuesOf = (run: Run, self: Value): Value =>
  ofEach(run, self, (collection) => anyItemOf(itemsOf(run, collection)));
const keysOf = (run: Run, self: Value): Value =>
  ofEach(run, self, (collection) =>
    collection.mapKeys ? keysOfMap(run, collection) : anyItemOf(itemsOf(run, collection)),
  );

/** The methods of maps and sets. The iterator that `keys` gives is an array here, so its `next` is unknown. */
const MAP_AND_SET: Models = {
  has: () => PRIMITIVE,
  get: (run, { self }) => join(valuesOf(run, self), UNDEFINED),
  add: (run, { self, args }) => {
    shuffle(run, self, itemAt(args, 0));
    return self;
  },
  set: (run, { self, args }) => {
    changeEach(run, self, itemAt(args, 1), (map) => {
      map.mapKeys = run.add(map.mapKeys ?? NOTHING, itemAt(args, 0));
      addAnywhere(run, map, itemAt(args, 1));
    });
    return self;
  },
  'delete clear': (run, { self }) => {
    shuffle(run, self, NOTHING);
    return PRIMITIVE;
  },
  keys: (run, { self }) => someOf(run, keysOf(run, self)),
  values: (run, { self }) => someOf(run, valuesOf(run, self)),
  entries: (run, { self }) =>
    someOf(
      run,
      ofEach(run, self, (one) =>
        one.mapKeys ? anyItemOf(entriesOfMap(run, one)) : unknown('unfollowed', run.subject),
      ),
    ),
  forEach: (run, invocation) => {
    const { self, args } = invocation;
    run.repeat(() => {
      const values = valuesOf(run, self);
      if (values.length > 0)
        callBack(run, itemAt(args, 0), itemAt(args, 1), listOf(values, keysOf(run, self), self), {
          ...invocation,
          isDropped: true,
        });
    });
    return UNDEFINED;
  },
};

/** Where the entries that weak maps have for an object are kept, on that object. No code can name this key. */
const WEAK_ENTRIES = '#*weak entries';

/**
 * An entry of a weak map can be reached only through its key, so one for the module's own object changes nothing else.
 * Compilers make private fields this way: `_count.set(this, 0)`.
 */
const WEAK: Models = {
  'set add': (run, invocation) => {
    const { self, args } = invocation;
    const keys = itemAt(args, 0).filter((key) => !isNullish(key));
    const ownKeys = keys.filter((key): key is HeapObject => key.kind === 'object' && key.owner === run);
    for (const key of ownKeys) store(run, key, WEAK_ENTRIES, dataProperty(itemAt(args, 1), true), false);
    if (ownKeys.length < keys.length || keys.length === 0) shuffle(run, self, itemAt(args, 1));
    return self;
  },
  get: (run, { self, args }) => {
    const onKeys = forEachChoice(run.resolve(itemAt(args, 0), 'read'), (key) => {
      if (key.kind !== 'object') return isNullish(key) ? NOTHING : unknown('stored', run.subject);
      const entries = key.properties.get(WEAK_ENTRIES);
      return entries ? readProperty(run, key, { ...entries, isHidden: false }, [key]) : NOTHING;
    });
    return join(join(valuesOf(run, self), onKeys), UNDEFINED);
  },
};

const createKeyed =
  (type: string): Model =>
  (run, { args, newTarget }) => {
    const given = anyItemOf(iterate(run, itemAt(args, 0)));
    // The first items go through `add` or `set`, which a subclass may have replaced.
    if (given.length > 0 && newTarget?.some(isFunction)) return undefined;
    if (type.endsWith('Set')) return [createCollection(run, 'set', anyNumberOf(given), type)];
    const map = createCollection(run, 'map', anyNumberOf(run.get(given, '1')), type);
    map.mapKeys = run.add(map.mapKeys ?? NOTHING, run.get(given, '0'));
    return [map];
  };

/** What `Array.from` takes: something to loop over, or else an object with a length. */
function listFrom(run: Run, source: Value): List {
  const resolved = run.resolve(source, 'read');
  const isLiteral = (choice: Choice): boolean =>
    choice.kind === 'object' && !choice.list && run.get([choice], '@@iterator').every(isNullish);
  return resolved.every(isLiteral) ? anyNumberOf(run.get(resolved, undefined)) : iterate(run, resolved);
}

const methodsOf = (types: string[], methods: Models): Models =>
  Object.fromEntries(
    Object.entries(methods).map(([names, model]) => [
      types.flatMap((type) => names.split(' ').map((name) => `${type}.prototype.${name}`)).join(' '),
      model,
    ]),
  );

export const COLLECTIONS: Models = {
  Array: (run, { args }) =>
    createArray(
      run,
      'array',
      args.items.length === 0 && !args.rest ? args : anyNumberOf(join(anyItemOf(args), UNDEFINED)),
    ),
  'Array.of': (run, { args }) => createArray(run, 'array', args),
  'Array.from': (run, invocation) => {
    const readList = (): List => listFrom(run, itemAt(invocation.args, 0));
    const isMapped = !itemAt(invocation.args, 1).every(isNullish);
    return createArray(run, 'array', isMapped ? mapItems(run, invocation, readList, 1) : readList());
  },
  Map: createKeyed('Map'),
  WeakMap: createKeyed('WeakMap'),
  Set: createKeyed('Set'),
  WeakSet: createKeyed('WeakSet'),
  ...methodsOf(['Array'], ARRAY),
  ...methodsOf(['Map', 'WeakMap', 'Set', 'WeakSet'], MAP_AND_SET),
  ...methodsOf(['WeakMap', 'WeakSet'], WEAK),
};
