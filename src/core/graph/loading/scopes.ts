import { noteForeignWrite, noteGlobalWrite, type Written } from './changes';
import { readGlobal } from './globals';
import type { Run } from './run';
import { constant, join, unknown, type Scope, type Value } from './values';

/** The value of a variable that nothing has been put in. It is told from a real `undefined` by identity. */
const UNSET = constant(undefined);

/** `place` is the piece of the outline that opens the scope. */
export function openScope(run: Run, place: unknown, parent: Scope, names: readonly string[]): Scope {
  return run.at(parent, () =>
    run.make(place, (region): Scope => {
      const variables = new Map<string, Value>();
      for (const name of names) variables.set(name, UNSET);
      return { variables, parent, module: parent.module, outline: parent.outline, owner: run, region };
    }),
  );
}

export function holderOf(scope: Scope, name: string): Scope | undefined {
  let holder: Scope | undefined = scope;
  while (holder && !holder.variables.has(name)) holder = holder.parent;
  return holder;
}

export function readVariable(run: Run, scope: Scope, name: string): Value {
  const holder = holderOf(scope, name);
  if (!holder) return readGlobal(run, [], name);
  const value = holder.variables.get(name) as Value;
  if (!run.mayHaveChanged(holder)) return value;
  const { outline, owner } = holder;
  if (owner !== run && scope !== holder && !holder.parent && outline.changing?.includes(name))
    run.noteTiming('state that changes');
  // `let hook = noop; export const setHook = (next) => { hook = next; }`: any module may have called `setHook`.
  const isOpen = outline.reassigned?.includes(name) || (owner !== run && owner.isIncomplete);
  return isOpen ? join(value, unknown('stored', owner.subject)) : value;
}

/** Gives a `let`, a `const` or a parameter its first value. No code can read it before, so none sees `undefined`. */
export function declareVariable(run: Run, scope: Scope, name: string, value: Value): void {
  const holder = holderOf(scope, name) ?? scope;
  if ((holder.variables.get(name) ?? UNSET) !== UNSET) return assignVariable(run, holder, name, value);
  holder.variables.set(name, value === UNSET ? constant(undefined) : value);
  run.noteGrowth();
}

export function assignVariable(run: Run, scope: Scope, name: string, value: Value, written: Written = value): void {
  const holder = holderOf(scope, name);
  if (!holder) return noteGlobalWrite(run, `the global ${name}`);
  if (holder.owner !== run) return noteForeignWrite(run, holder.owner.subject, written);
  holder.variables.set(name, run.canOverwrite(holder) ? value : run.add(holder.variables.get(name) as Value, value));
}
