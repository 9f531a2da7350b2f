// Strings, numbers, dates, regular expressions and the like: what only works out a value from its arguments.
import { noteWriteInto } from '../changes';
import { coerce } from '../conversions';
import { createArray, createObject, dataProperty, store } from '../objects';
import type { Run } from '../run';
import {
  anyItemOf,
  anyNumberOf,
  isNullish,
  isPrimitive,
  itemAt,
  join,
  onlyChoiceOf,
  NULLISH,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Value,
} from '../values';
import type { Model, Models } from './model';

const MAYBE_PRIMITIVE = join(PRIMITIVE, NULLISH);

/** Converts the receiver and the arguments, and gives a primitive. */
const calculates: Model = (run, { self, args }) => {
  const operands = join(
    self.filter(({ kind }) => kind !== 'global'),
    anyItemOf(args),
  );
  const objects = run.resolve(operands, 'read').filter((choice) => choice.kind === 'object');
  // `text.split(object)` hands the work to the object's `Symbol.split`, if it has one.
  if (
    objects.some(
      ({ properties, others }) =>
        others || [...properties.keys()].some((key) => /^@@(split|match|replace|search)/.test(key)),
    )
  )
    return undefined;
  coerce(run, operands);
  return MAYBE_PRIMITIVE;
};

/** The array of `split` or of a match, or null. */
const givesStrings: Model = (run, invocation) =>
  calculates(run, invocation) && join(createArray(run, 'strings', anyNumberOf(MAYBE_PRIMITIVE)), NULLISH);

/** `/a/g.test(text)` moves the expression's position, which its next user starts from. */
const matching =
  (model: Model): Model =>
  (run, invocation) => {
    for (const choice of run.resolve(invocation.self, 'use')) {
      if (choice.kind === 'object' && choice.keepsPosition) noteWriteInto(run, choice, 'counter');
    }
    return model(run, invocation);
  };

const replace: Model = (run, invocation) => {
  const replacement = run.resolve(itemAt(invocation.args, 1), 'use').filter((choice) => !isPrimitive(choice));
  const call = (): Value =>
    run.call(replacement, {
      self: UNDEFINED,
      args: anyNumberOf(PRIMITIVE),
      name: `the callback of ${invocation.name}`,
    });
  if (replacement.length > 0) run.repeat(() => coerce(run, call()));
  return calculates(run, invocation);
};

const creates =
  (type: string): Model =>
  (run, { args }) => {
    coerce(run, anyItemOf(args));
    return [createObject(run, type, type)];
  };

/** `Symbol.for('a')` is the same key wherever it is written, and each `Symbol()` is another. */
function createSymbol(run: Run, description: Value, isShared: boolean): Value {
  const only = onlyChoiceOf(coerce(run, description));
  if (isShared) return only?.kind === 'constant' ? [{ kind: 'symbol', key: `@@for ${only.value}` }] : PRIMITIVE;
  return run.isRepeating ? PRIMITIVE : [{ kind: 'symbol', key: `@@${run.subject.path} ${run.takeNumber()}` }];
}

const names = (holder: string, list: string): string =>
  list
    .split(' ')
    .map((name) => `${holder}.${name}`)
    .join(' ');
const functionsOf = (holder: object): string[] =>
  Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value }]) =>
    typeof value === 'function' ? [name] : [],
  );

const STRING_METHODS =
  'at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare normalize padEnd padStart repeat search slice startsWith substr substring toLocaleLowerCase toLocaleUpperCase toLowerCase toString toUpperCase trim trimEnd trimStart valueOf';

export const PRIMITIVES: Models = {
  'String Number BigInt parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent':
    calculates,
  'Boolean Boolean.prototype.valueOf Function.prototype.toString Symbol.prototype.toString': () => PRIMITIVE,
  [names('String', 'fromCharCode fromCodePoint raw')]: calculates,
  [names('String.prototype', STRING_METHODS)]: calculates,
  [names('String.prototype', 'split match')]: givesStrings,
  [names('String.prototype', 'replace replaceAll')]: replace,
  [names('Number', 'isFinite isInteger isNaN isSafeInteger parseFloat parseInt')]: calculates,
  [names('Number.prototype', 'toExponential toFixed toLocaleString toPrecision toString valueOf')]: calculates,
  [names('Math', functionsOf(Math).join(' '))]: calculates,
  Symbol: (run, { args }) => createSymbol(run, itemAt(args, 0), false),
  'Symbol.for': (run, { args }) => createSymbol(run, itemAt(args, 0), true),

  RegExp: (run, { args }) => {
    const flags = coerce(run, itemAt(args, 1));
    const isPlain = flags.every((flag) => flag.kind === 'constant' && !/[gy]/.test(String(flag.value ?? '')));
    coerce(run, itemAt(args, 0));
    const keepsPosition = !isPlain || !itemAt(args, 0).every(isPrimitive);
    return [Object.assign(createObject(run, 'regexp', 'RegExp'), { keepsPosition })];
  },
  'RegExp.prototype.test': matching(calculates),
  'RegExp.prototype.exec': matching(givesStrings),
  'RegExp.prototype.toString': calculates,

  Date: (run, invocation) => {
    if (invocation.args.items.length === 0) run.noteTiming('the clock');
    return invocation.newTarget ? creates('Date')(run, invocation) : PRIMITIVE;
  },
  'Date.now': (run) => {
    run.noteTiming('the clock');
    return PRIMITIVE;
  },
  'Date.parse Date.UTC': calculates,
  [names(
    'Date.prototype',
    functionsOf(Date.prototype)
      .filter((name) => /^(get|to|valueOf)/.test(name))
      .join(' '),
  )]: calculates,

  'Error TypeError RangeError SyntaxError ReferenceError': (run, { args }) => {
    coerce(run, itemAt(args, 0));
    const error = createObject(run, 'error', 'Error');
    store(run, error, 'cause', dataProperty(run.get(itemAt(args, 1), 'cause'), true));
    return [error];
  },
  // With an object, `Promise.resolve` would call its `then`.
  'Promise.resolve': (run, { args }) =>
    itemAt(args, 0).every(isPrimitive) ? [createObject(run, 'promise', 'Promise')] : undefined,
  // A formatter's methods are not listed, so using one as a module loads is unknown.
  [names('Intl', 'Collator DateTimeFormat ListFormat NumberFormat PluralRules RelativeTimeFormat')]: (
    run,
    { args },
  ) => {
    coerce(
      run,
      join(
        itemAt(args, 0),
        run.get(
          itemAt(args, 1).filter((choice) => !isNullish(choice)),
          undefined,
        ),
      ),
    );
    return unknown('stored', run.subject);
  },
};
