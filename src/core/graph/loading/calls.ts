import type { OutlinedFunction } from '../../facts/outline';
import { packageNameOf } from '../../files/paths';
import { isVouchedGlobal } from '../pure-calls';
import { callBuiltIn } from './builtins/table';
import { handOut, noteWriteInto } from './changes';
import type { CallName } from './findings';
import { nameOfCall, noteConsulted } from './imports';
import { HIDDEN } from './literals';
import { createArray, createObject, setPrototype } from './objects';
import { functionAt } from './outlines';
import { bindList } from './patterns';
import type { Frame, Invocation, Run } from './run';
import { declareVariable, holderOf, openScope } from './scopes';
import { executeAll } from './statements';
import { callUnfollowed, noteDroppedCall, noteMethodOfAnothers } from './unfollowed';
import {
  anyItemOf,
  concatenate,
  forEachChoice,
  globalAt,
  isFunction,
  isNullish,
  isPrimitive,
  join,
  listOf,
  NOTHING,
  PRIMITIVE,
  UNDEFINED,
  unknown,
  type Choice,
  type Code,
  type HeapObject,
  type Scope,
  type Unknown,
  type Value,
} from './values';

/** How many calls deep code is followed. Only recursion gets this far. */
const MAX_DEPTH = 40;
const MAX_UNSURE_ROUNDS = 3;
/** What a package does this many calls below a condition is seldom an effect, and takes long to follow. */
const MAX_UNSURE_PACKAGE_CALLS = 2;

export function call(run: Run, callee: Value, given: Invocation): Value {
  const named = callee.find((choice) => choice.kind === 'imported');
  const invocation = { ...given, call: (named && nameOfCall(named)) ?? given.call };
  const choices = run.resolve(callee, 'use').filter((choice) => !isNullish(choice) && !isMereData(choice, callee));
  if (choices.length === 0) return callUnfollowed(run, undefined, invocation, false);
  const hasCode = choices.some((choice) => isFunction(choice) || choice.kind === 'global');
  const callOne = (choice: Choice): Value => callChoice(run, choice, invocation, hasCode);
  return forEachChoice(choices, (choice) =>
    choices.length === 1 ? callOne(choice) : run.maybe(() => callOne(choice)),
  );
}

/** `json.list.map` may be data or the language's method. Only the method can be called. */
const isMereData = (choice: Choice, all: Value): boolean =>
  choice.kind === 'unknown' && choice.origin === 'data' && all.length > 1;

/** `hasCode` says that another choice of the callee is followed. */
function callChoice(run: Run, callee: Choice, invocation: Invocation, hasCode: boolean): Value {
  const called = callee.kind === 'object' && callee.standsFor ? callee.standsFor : callee;
  if (called.kind === 'unknown' && (called.origin === 'vouched' || called.origin === 'documented')) {
    return vouchedResult(run, invocation, called.origin === 'vouched' ? 'vouched' : 'stored', called.call);
  }
  if (called.kind === 'global') {
    if (isVouchedGlobal(run.subject.project, called.path)) return vouchedResult(run, invocation, 'vouched');
    const result = run.at(called.path.join('.'), () => callBuiltIn(run, called.path, invocation));
    return result ?? callUnfollowed(run, called, invocation, false);
  }
  if (called.kind !== 'object' || !called.code) return callUnfollowed(run, called, invocation, hasCode);
  if (called.author.isInstalled && !run.entersPackages) return callUnfollowed(run, called, invocation, false);
  const { code } = called;
  if (code.kind === 'bound') {
    // A function can be bound to itself, which goes round without a frame. The budget ends that before the stack does.
    run.spend(100);
    if (!run.hasBudget()) return callUnfollowed(run, called, invocation, false);
    const args = concatenate(code.args, invocation.args);
    return run.call(code.target, {
      ...invocation,
      self: code.self,
      args,
      newTarget: invocation.newTarget && code.target,
    });
  }
  const follow = (): Value => run.at(called, () => callCode(run, called, code, invocation));
  return isRepeatable(run, called, invocation) ? callOnce(run, called, follow) : follow();
}

/**
 * In a test, a module's first effect settles its verdict. What is still to be learnt, such as the globals that it reads,
 * is the same for each call of another module's function with plain values:
 *
 *     export const labels = [translate('Left'), translate('Right'), …];
 */
const isRepeatable = (run: Run, callee: HeapObject, { args, self }: Invocation): boolean =>
  !run.isThorough &&
  !!run.conduct.effect &&
  run.frames.length === 1 &&
  run.findingsCount &&
  callee.owner !== run &&
  self.every((choice) => choice.kind !== 'object') &&
  anyItemOf(args).every(isPrimitive);

function callOnce(run: Run, callee: HeapObject, follow: () => Value): Value {
  const known = run.plainResults.get(callee);
  if (known) return known;
  const result = follow();
  if (!result.some((choice) => choice.kind === 'object' && choice.owner === run))
    run.plainResults.set(callee, join(result, PRIMITIVE));
  return result;
}

/** What a vouched call returns is taken to be new, so the module may add to it: `Button.displayName = 'Button'`. */
function vouchedResult(run: Run, { newTarget }: Invocation, origin: Unknown['origin'], from?: CallName): Value {
  const result = createObject(run, 'vouched');
  const subclasses = newTarget?.filter(isFunction) ?? [];
  const standsFor: Unknown = { kind: 'unknown', origin, home: run.subject, call: from };
  if (subclasses.length > 0) setPrototype(run, result, run.get(subclasses, 'prototype'));
  else result.standsFor = standsFor;
  return [result];
}

/** A call that is marked pure. It is followed for its result where that is cheap or may prove something. */
export function callVouched(run: Run, callee: Value, invocation: Invocation): Value {
  // The mark says only that the call may be dropped. A `new Set()` that has it is still a set, which others may fill.
  const isFollowed = run.isThorough || callee.every((choice) => isFunction(choice) || choice.kind === 'global');
  const result = isFollowed ? run.silently(() => run.call(callee, invocation)) : NOTHING;
  const isLost = (choice: Choice): boolean =>
    choice.kind === 'unknown' && choice.origin === 'unfollowed' && choice.home === run.subject;
  const known = result.filter((choice) => !isLost(choice));
  return known.length > 0 && known.length === result.length
    ? result
    : join(known, vouchedResult(run, invocation, 'stored'));
}

/** A compiler's helper may be in a package that a test leaves unread, but what it changes is known: `_extends(a, b)`. */
export function noteHelperChange(run: Run, changed: Value = NOTHING): void {
  for (const choice of changed)
    if (choice.kind === 'imported' || choice.kind === 'global') noteWriteInto(run, choice, UNDEFINED);
}

type WrittenCode = Exclude<Code, { kind: 'bound' }>;

/** Why a call is one too many, as the end of a sentence about the module. */
function limitReachedBy({ frames, region, isThorough }: Run, code: WrittenCode): string | undefined {
  if (frames.length > MAX_DEPTH) return `calls functions more than ${MAX_DEPTH} deep`;
  if (region === 0) return undefined;
  // Recursion under a condition that cannot be told would never be seen to end.
  const rounds = frames.filter(({ invocation }) => invocation?.code === code).length;
  if (rounds >= MAX_UNSURE_ROUNDS) return 'runs a function that calls itself';
  const isFarIn =
    !isThorough && frames.filter((frame) => frame.isUnderPackageCondition).length >= MAX_UNSURE_PACKAGE_CALLS;
  return isFarIn ? 'goes deeper into a package than is followed for a test' : undefined;
}

function callCode(run: Run, callee: HeapObject, code: WrittenCode, given: Invocation): Value {
  const { module } = code.scope;
  const isIntoPackage = module.isInstalled && module !== run.subject && !run.isInPackage;
  const isAnotherPackage = module.isInstalled && module.packageFolder !== run.frame.module.packageFolder;
  const ofPackage = isAnotherPackage ? { from: packageNameOf(module.package?.manifest.name ?? '') } : undefined;
  const namesPackage = given.call && !given.call.from.startsWith('.');
  const invocation = { ...given, code, call: namesPackage ? given.call : (ofPackage ?? given.call) };
  const limit = limitReachedBy(run, code);
  if (limit) run.giveUp(limit);
  if (limit || !run.hasBudget()) {
    run.unfollowedCalls += 1;
    noteDroppedCall(run, invocation);
    return unknown('unfollowed', run.subject, invocation.call);
  }
  noteConsulted(run, module);

  const start = code.kind === 'function' ? code.start : undefined;
  const isVouched = start !== undefined && functionAt(code.scope, start)?.isVouched && run.findingsCount;
  if (isVouched) return callVouched(run, [callee], invocation);
  if (isIntoPackage) noteDroppedCall(run, invocation);
  if (run.findingsCount && module.isOwn && !run.conduct.runs.includes(module.path)) run.conduct.runs.push(module.path);
  const { unfollowedCalls } = run;
  const result =
    code.kind === 'class' ? construct(run, callee, code, invocation) : callFunction(run, callee, code, invocation);
  if (isIntoPackage) noteMethodOfAnothers(run, invocation, result, run.unfollowedCalls === unfollowedCalls);
  return result;
}

function createInstance(run: Run, newTarget: Value): Value {
  const instance = createObject(run, 'instance');
  setPrototype(run, instance, run.get(newTarget, 'prototype'));
  return [instance];
}

/** A constructor may return another object in place of its own. */
const instanceOr = (result: Value, instance: Value): Value =>
  forEachChoice(result, (choice) => {
    if (isPrimitive(choice)) return instance;
    return choice.kind === 'object' ? [choice] : join([choice], instance);
  });

function callFunction(
  run: Run,
  callee: HeapObject,
  code: Extract<Code, { kind: 'function' }>,
  invocation: Invocation,
): Value {
  const { newTarget } = invocation;
  const isSloppy = code.scope.outline.isSloppy && !code.holder;
  const given = isSloppy && invocation.self.every(isNullish) ? join(UNDEFINED, globalAt()) : invocation.self;
  const self = newTarget ? createInstance(run, newTarget) : given;
  const result = runFunction(run, code.start, code.scope, invocation, { self, holder: code.holder, callee });
  return newTarget ? instanceOr(result.value, self) : result.value;
}

type ClassCode = Extract<Code, { kind: 'class' }>;

function construct(run: Run, type: HeapObject, code: ClassCode, invocation: Invocation): Value {
  const { definition, scope, prototype } = code;
  const newTarget = invocation.newTarget ?? [type];
  if (type.hasEscaped && definition.decorators.length > 0) run.noteUnknown('makes an instance of a decorated class');
  if (definition.parent && definition.construct === undefined) {
    // Each class on the way up counts as a call, so that classes that extend each other in a circle come to an end.
    return inFrame(run, scope, invocation, false, () => constructParent(run, code, { ...invocation, newTarget }));
  }
  const self = definition.parent ? undefined : setFields(run, code, createInstance(run, newTarget));
  if (definition.construct === undefined) return self ?? NOTHING;
  const result = runFunction(
    run,
    definition.construct,
    scope,
    { ...invocation, newTarget },
    { self, holder: prototype, callee: type },
  );
  return instanceOr(result.value, result.self);
}

function constructParent(run: Run, code: ClassCode, invocation: Invocation & { newTarget: Value }): Value {
  const made = run.call(code.parent, { ...invocation, isDropped: false, name: 'super', call: undefined });
  // A parent that is not followed still makes an instance of the class, whose own methods can be.
  const self = forEachChoice(made, (choice) =>
    choice.kind === 'object' ? [choice] : createInstance(run, invocation.newTarget),
  );
  return setFields(run, code, self);
}

function setFields(run: Run, { definition, scope, prototype }: ClassCode, self: Value): Value {
  if (definition.fields !== undefined) {
    runFunction(
      run,
      definition.fields,
      scope,
      { self, args: listOf(), name: 'the fields' },
      { self, holder: prototype },
    );
  }
  return self;
}

export function callSuper(run: Run, invocation: Invocation, scope: Scope): Value {
  const read = (name: string): Value => holderOf(scope, name)?.variables.get(name) ?? NOTHING;
  const self = forEachChoice(read(HIDDEN.ownClass), (type) =>
    type.kind === 'object' && type.code?.kind === 'class'
      ? constructParent(run, type.code, { ...invocation, newTarget: read(HIDDEN.newTarget) })
      : callUnfollowed(run, undefined, invocation, false),
  );
  declareVariable(run, scope, HIDDEN.self, self);
  return self;
}

/** What a function that is no arrow has of its own. `self` is absent until a constructor calls `super()`. */
interface Receiver {
  self: Value | undefined;
  holder: HeapObject | undefined;
  callee?: HeapObject;
}

function runFunction(
  run: Run,
  start: number,
  outer: Scope,
  invocation: Invocation,
  receiver: Receiver,
): { value: Value; self: Value } {
  const outlined = functionAt(outer, start);
  if (!outlined) {
    run.isIncomplete = true;
    return { value: callUnfollowed(run, undefined, invocation, false), self: receiver.self ?? NOTHING };
  }
  const scope = openCall(run, outlined, outer, invocation, receiver);
  const isTopLevel =
    !!outlined.isWrapper &&
    outer.module === run.subject &&
    run.frames.length <= 2 &&
    run.frame.isTopLevel &&
    !run.frame.isInLoop &&
    !run.isRepeating;
  const value = inFrame(run, scope, invocation, isTopLevel, (frame) => {
    bindList(run, outlined.parameters, invocation.args, scope, 'declare');
    // `function f(a) { var a; }` has one variable.
    const [names, statements] = outlined.body;
    const inner = openScope(
      run,
      outlined.body,
      scope,
      names.filter((name) => !outlined.names.includes(name)),
    );
    return executeAll(run, statements, inner) ? join(frame.result, UNDEFINED) : frame.result;
  });
  if (!outlined.isResumed) return { value, self: scope.variables.get(HIDDEN.self) ?? NOTHING };
  run.noteUnknown(`calls ${invocation.name}, of which a part runs later`, invocation.call);
  handOut(run, join(anyItemOf(invocation.args), value));
  run.hasHandedOutCode = true;
  return { value: [{ kind: 'unknown', origin: 'unfollowed', home: run.subject }], self: NOTHING };
}

function openCall(
  run: Run,
  outlined: OutlinedFunction,
  outer: Scope,
  invocation: Invocation,
  receiver: Receiver,
): Scope {
  const own: [name: string, value: Value | undefined][] = [];
  if (outlined.ownName !== undefined && receiver.callee) own.push([outlined.ownName, [receiver.callee]]);
  if (!outlined.isArrow) {
    own.push([HIDDEN.self, receiver.self], [HIDDEN.newTarget, invocation.newTarget ?? UNDEFINED]);
    own.push(
      [HIDDEN.holder, receiver.holder && [receiver.holder]],
      [HIDDEN.ownClass, receiver.callee && [receiver.callee]],
    );
    if (outlined.usesArguments) own.push(['arguments', createArray(run, 'arguments', invocation.args)]);
  }
  const unshadowed = own.filter(([name]) => !outlined.names.includes(name));
  const scope = openScope(run, outlined, outer, [...unshadowed.map(([name]) => name), ...outlined.names]);
  for (const [name, value] of unshadowed) if (value) declareVariable(run, scope, name, value);
  return scope;
}

function inFrame(
  run: Run,
  { module }: Scope,
  invocation: Invocation,
  isTopLevel: boolean,
  work: (frame: Frame) => Value,
): Value {
  const { region, isUnderPackageCondition } = run;
  const frame: Frame = {
    module,
    line: 0,
    invocation,
    result: NOTHING,
    jumps: [],
    region,
    isUnderPackageCondition,
    isTopLevel,
  };
  run.frames.push(frame);
  const value = work(frame);
  run.frames.pop();
  run.region = region;
  return value;
}
