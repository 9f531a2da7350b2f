// Makes the objects that code writes out: functions, object literals and classes.
import type { ClassDefinition, Decorator, Member, Spread } from '../../facts/outline';
import { handOut } from './changes';
import { createObject, dataProperty, setPrototype, store } from './objects';
import { copyEntries, readKeys } from './patterns';
import type { Run } from './run';
import { declareVariable, openScope } from './scopes';
import {
  isNullish,
  isPrimitive,
  join,
  listOf,
  NOTHING,
  UNDEFINED,
  type HeapObject,
  type Scope,
  type Value,
} from './values';

/** The variables behind `this`, `super` and `new.target`, under names that no code can have. */
export const HIDDEN = { self: '*this', holder: '*holder', ownClass: '*class', newTarget: '*new.target' };

export function createFunction(run: Run, start: number, scope: Scope, holder?: HeapObject): HeapObject {
  return run.at(scope, () => {
    const created = createObject(run, start, 'Function');
    created.code = { kind: 'function', start, scope, holder };
    if (!holder) givePrototype(run, created, createObject(run, `prototype ${start}`));
    return created;
  });
}

function givePrototype(run: Run, type: HeapObject, prototype: HeapObject): void {
  prototype.isSettled = true;
  if (type.properties.has('prototype')) return;
  type.properties.set('prototype', dataProperty([prototype], true));
  store(run, prototype, 'constructor', dataProperty([type], true));
}

export function createLiteral(run: Run, members: (Member | Spread)[], scope: Scope): Value {
  const object = createObject(run, members);
  for (const member of members) {
    if (member[0] === 'spread') copyEntries(run, object, run.evaluate(member[1], scope));
    else if (member[1][0] === 'constant' && member[1][1] === '__proto__')
      setPrototype(run, object, run.evaluate(member[2], scope));
    else addMember(run, object, member, scope, false);
  }
  return [object];
}

function addMember(run: Run, object: HeapObject, [kind, key, code]: Member, scope: Scope, isOfClass: boolean): void {
  const keys = readKeys(run, key, scope);
  const isMethod = code[0] === 'function' && (isOfClass || kind !== 'value');
  const value = isMethod ? [createFunction(run, code[1], scope, object)] : run.evaluate(code, scope);
  const property = dataProperty(kind === 'value' ? value : NOTHING, isOfClass);
  if (kind === 'get') property.getters = value;
  if (kind === 'set') property.setters = value;
  for (const one of keys) store(run, object, one, property, keys.length === 1);
}

export function createClass(run: Run, definition: ClassDefinition, outer: Scope): Value {
  return run.at(outer, () => run.at(definition, () => buildClass(run, definition, outer)));
}

function buildClass(run: Run, definition: ClassDefinition, outer: Scope): Value {
  const { name } = definition;
  const scope = openScope(run, definition, outer, name === undefined ? [] : [name]);
  const [type, prototype] = [createObject(run, 'class', 'Function'), createObject(run, 'prototype')];
  const written = definition.parent ? run.evaluate(definition.parent, scope) : NOTHING;
  const parent = run.add(type.code?.kind === 'class' ? type.code.parent : NOTHING, written);
  type.code = { kind: 'class', definition, scope, parent, prototype };
  givePrototype(run, type, prototype);
  if (definition.parent) {
    setPrototype(run, type, parent);
    setPrototype(run, prototype, run.get(parent, 'prototype'));
  }
  for (const method of definition.methods) addMember(run, prototype, method, scope, true);
  for (const method of definition.statics) addMember(run, type, method, scope, true);
  if (name !== undefined) declareVariable(run, scope, name, [type]);

  const inside = openScope(run, definition.setUp, scope, [HIDDEN.self, HIDDEN.holder]);
  declareVariable(run, inside, HIDDEN.self, [type]);
  declareVariable(run, inside, HIDDEN.holder, [type]);
  for (const statement of definition.setUp) run.execute(statement, inside);
  let result: Value = [type];
  const applied = new Set<string>();
  for (const decorator of definition.decorators) {
    const name = packageDecoratorOf(decorator, scope);
    // A package's `@Column()` does to each member what it did to the first, so a test follows only that one.
    if (name !== undefined && applied.has(name) && !run.isThorough) run.evaluate(decorator.value, scope);
    else result = decorate(run, decorator, result, prototype, scope);
    if (name !== undefined) applied.add(name);
  }
  return result;
}

/** For `@Column(…)` on a member, where `Column` is imported from a package: that package and name. */
function packageDecoratorOf({ value, key }: Decorator, { module }: Scope): string | undefined {
  const callee = value[0] === 'call' ? value[1].callee : value;
  if (!key || callee[0] !== 'import') return undefined;
  return module.edgeTo(callee[1], 'import').target.isInstalled ? `${callee[1]} ${callee[2]}` : undefined;
}

/** Calls a decorator as TypeScript's legacy form does, and gives the class. One of the standard form comes out unknown. */
function decorate(run: Run, decorator: Decorator, type: Value, prototype: HeapObject, scope: Scope): Value {
  run.renewBudget();
  const callee = run.evaluate(decorator.value, scope);
  run.frame.line = decorator.line;
  const target = decorator.target === 'class' ? type : [prototype];
  if (!decorator.key) {
    const replacement = run.at(decorator, () =>
      run.call(callee, { self: UNDEFINED, args: listOf(target), name: 'a decorator' }),
    );
    return join(
      type,
      replacement.filter((choice) => !isPrimitive(choice)),
    );
  }
  const key = run.evaluate(decorator.key, scope);
  const descriptor = createObject(run, decorator);
  const method = key[0]?.kind === 'constant' ? prototype.properties.get(String(key[0].value))?.value : undefined;
  store(run, descriptor, 'value', dataProperty(method ?? UNDEFINED));
  const args = listOf(target, key, [descriptor]);
  const returned = run.at(decorator, () => run.call(callee, { self: UNDEFINED, args, name: 'a decorator' }));
  // The member is replaced by what the decorator returns, or by what it left in the descriptor.
  const isReplaced =
    !returned.every(isNullish) ||
    descriptor.properties.size > 1 ||
    descriptor.properties.get('value')?.value !== (method ?? UNDEFINED);
  if (isReplaced) handOut(run, join(type, [prototype]));
  return type;
}
