import type { Expression, Pattern } from '../../facts/outline';
import { entriesOf, iterate, keysFrom } from './conversions';
import { createArray, createObject, dataProperty, store } from './objects';
import type { Run } from './run';
import { assignVariable, declareVariable } from './scopes';
import {
  itemAt,
  itemsFrom,
  join,
  joinAll,
  type Choice,
  type HeapObject,
  type List,
  type Scope,
  type Value,
} from './values';
import { writeMember } from './writes';

export const readKeys = (run: Run, key: Expression, scope: Scope): (string | undefined)[] =>
  key[0] === 'constant' ? [String(key[1])] : keysFrom(run, run.evaluate(key, scope));

export const readAnyOf = (run: Run, object: Value, keys: (string | undefined)[]): Value =>
  joinAll(keys.map((key) => run.get(object, key)));

/** `declare` is for `let`, `const` and parameters. */
export type Manner = 'declare' | 'assign';

export function bind(run: Run, pattern: Pattern, value: Value, scope: Scope, manner: Manner): void {
  switch (pattern[0]) {
    case 'name':
      return (manner === 'declare' ? declareVariable : assignVariable)(run, scope, pattern[1], value);
    case 'member':
      return writeMember(run, run.evaluate(pattern[1], scope), readKeys(run, pattern[2], scope), value);
    case 'default':
      return bind(run, pattern[1], withDefault(run, value, pattern[2], scope), scope, manner);
    case 'items':
      return bindList(
        run,
        pattern[1],
        run.at(pattern, () => iterate(run, value)),
        scope,
        manner,
      );
    case 'properties': {
      for (const [key, inner] of pattern[1])
        bind(run, inner, readAnyOf(run, value, readKeys(run, key, scope)), scope, manner);
      if (!pattern[2]) return;
      const rest = createObject(run, pattern);
      const taken = pattern[1].map(([key]) => (key[0] === 'constant' ? String(key[1]) : undefined));
      copyEntries(run, rest, value, taken);
      return bind(run, pattern[2], [rest], scope, manner);
    }
    case 'rest':
    case 'unmodelled':
      return run.giveUp('has a pattern that is not modelled');
  }
}

/** Binds the parameters of a function, or the parts of `[a, b, ...rest]`. */
export function bindList(run: Run, patterns: (Pattern | null)[], list: List, scope: Scope, manner: Manner): void {
  for (const [i, pattern] of patterns.entries()) {
    if (pattern?.[0] === 'rest') bind(run, pattern[1], createArray(run, pattern, itemsFrom(list, i)), scope, manner);
    else if (pattern) bind(run, pattern, itemAt(list, i), scope, manner);
  }
}

function withDefault(run: Run, value: Value, fallback: Expression, scope: Scope): Value {
  const isUndefined = (choice: Choice): boolean => choice.kind === 'constant' && choice.value === undefined;
  const isDefined = (choice: Choice): boolean =>
    choice.kind === 'constant' ? !isUndefined(choice) : choice.kind === 'object' && !choice.standsFor;
  if (value.every(isUndefined)) return run.evaluate(fallback, scope);
  if (value.every(isDefined)) return value;
  return join(
    value.filter((choice) => !isUndefined(choice)),
    run.maybe(() => run.evaluate(fallback, scope)),
  );
}

/** `{ ...source }`, less the keys in `taken`. An undefined one there may be any key. */
export function copyEntries(run: Run, target: HeapObject, source: Value, taken: (string | undefined)[] = []): void {
  for (const { key, read, isMaybe } of entriesOf(run, source)) {
    if (key !== undefined && taken.includes(key)) continue;
    store(run, target, key, { ...dataProperty(read()), isMaybe: isMaybe || taken.includes(undefined) });
  }
}
