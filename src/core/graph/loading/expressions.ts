import type { Argument, Call, Expression, Pattern } from '../../facts/outline';
import { callSuper, callVouched, noteHelperChange } from './calls';
import { coerce, iterate, truthOf, truthOfChoice } from './conversions';
import { imported, noteRequire, readImport } from './imports';
import { createClass, createFunction, createLiteral, HIDDEN } from './literals';
import { createArray, createObject, remove } from './objects';
import { applyOperator, typeOf } from './operators';
import { bind, readAnyOf, readKeys } from './patterns';
import { prototypeOf, readMember } from './reads';
import type { Invocation, Run } from './run';
import { assignVariable, holderOf, readVariable } from './scopes';
import {
  concatenate,
  constant,
  forEachChoice,
  globalAt,
  isNullish,
  isPrimitive,
  join,
  joinAll,
  listOf,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Choice,
  type List,
  type Scope,
  type Value,
} from './values';
import { changeEach, writeMember } from './writes';

export function evaluate(run: Run, expression: Expression, scope: Scope): Value {
  run.spend();
  switch (expression[0]) {
    case 'constant':
      return constant(expression[1]);
    case 'undefined':
      return UNDEFINED;
    case 'primitive':
      for (const operand of expression[1]) coerce(run, run.evaluate(operand, scope));
      return PRIMITIVE;
    case 'name':
      return readVariable(run, scope, expression[1]);
    case 'this':
      return hidden(scope, HIDDEN.self);
    case 'new.target':
      return hidden(scope, HIDDEN.newTarget);
    case 'super':
      return parentOfHolder(run, scope);
    case 'import.meta':
      return globalAt('import.meta');
    case 'caught':
      return join(run.thrown, unknown('stored', run.subject));
    case 'import': {
      const module = imported(scope.module.edgeTo(expression[1], 'import'), []);
      return expression[2] === null ? [module] : readImport(run, module, expression[2]);
    }
    case 'require': {
      const edge = scope.module.edgeTo(expression[1], 'require');
      noteRequire(run, edge);
      return [imported(edge, [], true)];
    }
    case 'interop':
      return forEachChoice(run.evaluate(expression[1], scope), (choice) =>
        choice.kind === 'imported' ? [{ ...choice, isRaw: false }] : unknown('unfollowed', run.subject),
      );
    case 'member':
      return readPlace(run, expression, scope).value;
    case 'call':
      return evaluateCall(run, expression[1], scope);
    case 'function':
      return [createFunction(run, expression[1], scope)];
    case 'class':
      return createClass(run, expression[1], scope);
    case 'object':
      return createLiteral(run, expression[1], scope);
    case 'array':
      return createArray(run, expression, evaluateList(run, expression[1], scope));
    case 'regexp':
      return [Object.assign(createObject(run, expression, 'RegExp'), { keepsPosition: expression[1] })];
    case 'element': {
      for (const part of expression[1]) run.evaluate(part, scope);
      const element = createObject(run, expression);
      element.standsFor = { kind: 'unknown', origin: 'stored', home: run.subject };
      return [element];
    }
    case '!': {
      const truth = truthOf(run.evaluate(expression[1], scope));
      return truth === undefined ? PRIMITIVE : constant(!truth);
    }
    case 'typeof':
      return typeOf(run, run.evaluate(expression[1], scope));
    case 'binary':
      return applyOperator(run, expression[1], run.evaluate(expression[2], scope), run.evaluate(expression[3], scope));
    case '&&':
    case '||':
    case '??':
      return shortCircuit(run, expression[0], run.evaluate(expression[1], scope), () =>
        run.evaluate(expression[2], scope),
      );
    case '?:': {
      const [, test, then, otherwise] = expression;
      const truth = truthOf(run.evaluate(test, scope));
      if (truth !== undefined) return run.evaluate(truth ? then : otherwise, scope);
      return joinAll([then, otherwise].map((arm) => run.maybe(() => run.evaluate(arm, scope))));
    }
    case 'sequence':
      return expression[1].map((item) => run.evaluate(item, scope)).at(-1) ?? UNDEFINED;
    case 'assign':
      return assign(run, expression[1], expression[2], scope);
    case 'update':
      return update(run, expression, scope);
    case 'delete': {
      const [object, keys] = [run.evaluate(expression[1], scope), readKeys(run, expression[2], scope)];
      changeEach(run, object, UNDEFINED, (own) => keys.forEach((key) => remove(run, own, key)));
      return PRIMITIVE;
    }
    case 'unmodelled':
      for (const part of expression[2]) run.evaluate(part, scope);
      run.giveUp(`has syntax that is not modelled (${expression[1]})`);
      return unknown('unfollowed', run.subject);
  }
}

const hidden = (scope: Scope, name: string): Value => holderOf(scope, name)?.variables.get(name) ?? UNDEFINED;

/** Where `super.a` looks. The method of an object literal does not know its holder here, so that is not traced. */
function parentOfHolder(run: Run, scope: Scope): Value {
  return forEachChoice(hidden(scope, HIDDEN.holder), (holder) =>
    holder.kind === 'object' ? prototypeOf(holder) : unknown('unfollowed', run.subject),
  );
}

/** `object.key`, with the receiver that a call of it would have. */
function readPlace(
  run: Run,
  [, holder, key]: Extract<Expression, ['member', ...unknown[]]>,
  scope: Scope,
): { self: Value; value: Value } {
  const object = run.evaluate(holder, scope);
  // The key of `a?.[i++]` is worked out only if there is an `a`.
  const keys =
    key[0] === 'constant' || key[0] === 'name' ? readKeys(run, key, scope) : run.maybe(() => readKeys(run, key, scope));
  if (holder[0] !== 'super') return { self: object, value: readAnyOf(run, object, keys) };
  const self = hidden(scope, HIDDEN.self);
  return { self, value: joinAll(keys.map((one) => readMember(run, object, one, self))) };
}

function shortCircuit(run: Run, operator: '&&' | '||' | '??', left: Value, right: () => Value): Value {
  /** Whether a choice is the result, so that the right side does not run. */
  const stops = (choice: Choice): boolean | undefined => {
    if (operator === '??') return choice.kind === 'constant' ? !isNullish(choice) : truthOfChoice(choice);
    const truth = truthOfChoice(choice);
    return truth === undefined ? undefined : truth === (operator === '||');
  };
  const kept = left.filter((choice) => stops(choice) !== false);
  if (kept.length === 0) return right();
  if (left.every(stops)) return left;
  // In `a && b`, an `a` that is the result is falsy, whatever else it might have been.
  return join(
    operator === '&&' ? kept.map((choice) => (isPrimitive(choice) ? choice : (PRIMITIVE[0] as Choice))) : kept,
    run.maybe(right),
  );
}

function assign(run: Run, target: Pattern, source: Expression, scope: Scope): Value {
  if (target[0] !== 'member') {
    const value = run.evaluate(source, scope);
    bind(run, target, value, scope, 'assign');
    return value;
  }
  // In `a.b = a = c`, the object is worked out before the value.
  const [object, keys] = [objectToWrite(run, target[1], scope), readKeys(run, target[2], scope)];
  const value = run.evaluate(source, scope);
  writeMember(run, object, keys, value);
  return value;
}

function objectToWrite(run: Run, holder: Expression, scope: Scope): Value {
  if (holder[0] === 'super') run.giveUp('assigns to a member of super');
  return run.evaluate(holder, scope);
}

function update(
  run: Run,
  [, operator, target, source, givesOld]: Extract<Expression, ['update', ...unknown[]]>,
  scope: Scope,
): Value {
  if (target[0] !== 'name' && target[0] !== 'member')
    return run.evaluate(['unmodelled', 'assignment', [source]], scope);
  const object = target[0] === 'member' ? objectToWrite(run, target[1], scope) : UNDEFINED;
  const keys = target[0] === 'member' ? readKeys(run, target[2], scope) : [];
  const old = target[0] === 'name' ? readVariable(run, scope, target[1]) : readAnyOf(run, object, keys);
  const write = (value: Value, isCounter: boolean): Value => {
    const written = isCounter ? 'counter' : value;
    if (target[0] === 'name') assignVariable(run, scope, target[1], value, written);
    else writeMember(run, object, keys, value, written);
    return value;
  };
  if (operator === '&&' || operator === '||' || operator === '??') {
    return shortCircuit(run, operator, old, () => write(run.evaluate(source, scope), false));
  }
  const value = write(applyOperator(run, operator, old, run.evaluate(source, scope)), true);
  if (!givesOld) return value;
  return old.every((choice) => choice.kind === 'constant' && typeof choice.value === 'number') ? old : PRIMITIVE;
}

function evaluateList(run: Run, items: Argument[], scope: Scope): List {
  let list = listOf();
  for (const item of items) {
    if (item[0] === 'spread') {
      const spread = run.evaluate(item[1], scope);
      list = concatenate(
        list,
        run.at(item, () => iterate(run, spread)),
      );
    } else if (list.rest) list.rest = join(list.rest, run.evaluate(item, scope));
    else list.items.push(run.evaluate(item, scope));
  }
  return list;
}

function evaluateCall(run: Run, call: Call, scope: Scope): Value {
  const { callee } = call;
  const { self, value } =
    callee[0] === 'member' ? readPlace(run, callee, scope) : { self: UNDEFINED, value: run.evaluate(callee, scope) };
  const finish = (): Value => {
    const args = evaluateList(run, call.args, scope);
    const { frame } = run;
    frame.line = call.line;
    const isDropped =
      call.changes === undefined &&
      (call.result === 'dropped' || (call.result === 'returned' && frame.invocation?.isDropped));
    const invocation: Invocation = {
      self,
      args,
      name: nameOf(callee),
      isDropped,
      newTarget: call.isNew ? value : undefined,
    };
    return run.at(call, () => {
      if (callee[0] === 'super') return callSuper(run, invocation, scope);
      if (call.isVouched) return callVouched(run, value, invocation);
      if (call.changes !== undefined) noteHelperChange(run, args.items[call.changes]);
      return run.call(value, invocation);
    });
  };
  if (!call.isOptional) return finish();
  return value.every(isNullish) ? UNDEFINED : join(run.maybe(finish), UNDEFINED);
}

/** What code calls a function: `yup.string`, or `….required` for `string().required`. */
function nameOf(callee: Expression): string {
  switch (callee[0]) {
    case 'name':
      return callee[1];
    case 'import':
      return callee[2] === null || callee[2] === 'default' ? callee[1] : callee[2];
    case 'member':
      return `${nameOf(callee[1])}.${callee[2][0] === 'constant' ? callee[2][1] : '…'}`;
    case 'call':
      return `${nameOf(callee[1].callee)}()`;
    case 'sequence':
      return nameOf(callee[1].at(-1) as Expression);
    case 'this':
    case 'super':
      return callee[0];
    default:
      return 'a function';
  }
}
