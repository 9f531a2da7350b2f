import { coerce } from './conversions';
import { lookUpProperty, type PropertyLookup } from './reads';
import type { Run } from './run';
import {
  constant,
  forEachChoice,
  isNullish,
  join,
  NOTHING,
  onlyChoiceOf,
  PRIMITIVE,
  type Choice,
  type Value,
} from './values';

export function typeOf(run: Run, value: Value): Value {
  return forEachChoice(value, (choice) => {
    if (choice.kind === 'constant') return constant(typeof choice.value);
    if (choice.kind === 'symbol') return constant('symbol');
    if (choice.kind === 'object' && choice.code) return constant('function');
    // Another module's object may stand for a function that has been put in its place.
    if (isObject(choice) && choice.kind === 'object' && !run.mayHaveChanged(choice)) return constant('object');
    const isRequire = choice.kind === 'global' && choice.path.join() === 'require';
    return isRequire && run.frame.module.facts.format !== 'module' ? constant('function') : PRIMITIVE;
  });
}

export function applyOperator(run: Run, operator: string, left: Value, right: Value): Value {
  switch (operator) {
    case '===':
    case '!==':
      return compare(run, left, right, operator === '===', areIdentical);
    case '==':
    case '!=':
      if (!left.every(isNullish) && !right.every(isNullish)) [left, right].forEach((side) => coerce(run, side));
      return compare(run, left, right, operator === '==', areEqual);
    case 'in':
      coerce(run, left);
      noteIfUntraced(run, right);
      return PRIMITIVE;
    case 'instanceof':
      noteIfUntraced(run, left);
      if (hasOwnInstanceTest(run, right)) run.noteUnknown('runs a Symbol.hasInstance method');
      return PRIMITIVE;
    default:
      return calculate(operator, onlyChoiceOf(coerce(run, left)), onlyChoiceOf(coerce(run, right)));
  }
}

/** `class Even { static [Symbol.hasInstance](value) { … } }` */
function hasOwnInstanceTest(run: Run, type: Value): boolean {
  noteIfUntraced(run, type);
  const isWrittenOut = ([holder, property]: PropertyLookup['found'][number]): boolean => property !== holder.others;
  return run
    .resolve(type, 'read')
    .some(
      (choice) => choice.kind === 'object' && lookUpProperty(run, choice, '@@hasInstance').found.some(isWrittenOut),
    );
}

/** A proxy has a trap for `in` and for `instanceof` too. */
export function noteIfUntraced(run: Run, value: Value): void {
  for (const choice of run.resolve(value, 'read')) {
    if (choice.kind === 'unknown' && choice.origin === 'unfollowed')
      run.noteUnknown('looks into a value that cannot be traced', choice.call);
  }
}

type Comparison = (a: Choice, b: Choice) => boolean | undefined;

function compare(run: Run, left: Value, right: Value, wantsEqual: boolean, comparison: Comparison): Value {
  run.spend(left.length * right.length);
  let result = NOTHING;
  for (const a of left) {
    for (const b of right) {
      const isEqual = comparison(a, b);
      if (isEqual === undefined) return PRIMITIVE;
      result = join(result, constant(isEqual === wantsEqual));
    }
  }
  return result;
}

/** Whether a choice is surely an object, of the heap's. */
const isObject = (choice: Choice): boolean => choice.kind === 'object' && !choice.standsFor;

const areIdentical: Comparison = (a, b) => {
  if (a.kind === 'constant' && b.kind === 'constant') return a.value === b.value;
  return (isObject(a) && b.kind === 'constant') || (a.kind === 'constant' && isObject(b)) ? false : undefined;
};

const areEqual: Comparison = (a, b) => {
  if (a.kind === 'constant' && b.kind === 'constant') return a.value == b.value;
  return (isObject(a) && isNullish(b)) || (isNullish(a) && isObject(b)) ? false : undefined;
};

/** A loop such as `text += text` must not fill the memory. */
const LONGEST_TEXT = 200;

/** Only what counts a loop or builds a key is worked out. Any other result is just some primitive. */
function calculate(operator: string, left: Choice | undefined, right: Choice | undefined): Value {
  if (left?.kind !== 'constant' || right?.kind !== 'constant') return PRIMITIVE;
  const [a, b] = [left.value, right.value];
  if (operator === '+' && (typeof a === 'string' || typeof b === 'string')) {
    const text = `${a}${b}`;
    return text.length > LONGEST_TEXT ? PRIMITIVE : constant(text);
  }
  if (typeof a !== 'number' || typeof b !== 'number') return PRIMITIVE;
  const results: Record<string, number | boolean> = {
    '+': a + b,
    '++': a + b,
    '-': a - b,
    '*': a * b,
    '<': a < b,
    '<=': a <= b,
    '>': a > b,
    '>=': a >= b,
  };
  return operator in results ? constant(results[operator]) : PRIMITIVE;
}
