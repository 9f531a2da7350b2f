// A call that cannot be followed is unknown. These rules pick out those that are very likely effects, so that a test
// runs them on time. None of them can make anything pure.
import { handOut } from './changes';
import { OF_THE_LANGUAGE } from './globals';
import type { Invocation, Run } from './run';
import { anyItemOf, isFunction, join, unknown, type Choice, type Value } from './values';

/** These leave something behind in the environment, whatever becomes of their result. */
const REGISTERS =
  /^(setInterval|setTimeout|setImmediate|addEventListener|define|appendChild|setItem|(before|after)(Each|All))$/;

const CHANGES_COLLECTION = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;

/** The names of the methods of strings, arrays, collections, functions and regular expressions that change nothing. */
const ONLY_READS =
  /^(at|concat|entries|every|filter|find\w*|flat|flatMap|forEach|get|has|includes|(last)?[iI]ndexOf|join|keys|map|reduce(Right)?|slice|some|values|with|to[A-Z]\w*|charAt|charCodeAt|(starts|ends)With|match(All)?|pad(Start|End)|repeat|replace(All)?|split|substr(ing)?|trim\w*|test|exec|bind|valueOf|hasOwnProperty)$/;

const methodOf = ({ name }: Invocation): string => name.slice(name.lastIndexOf('.') + 1);

/** `isReplacement` says that the callee is only what other code may have put in place of a function that was followed. */
export function callUnfollowed(
  run: Run,
  callee: Choice | undefined,
  invocation: Invocation,
  isReplacement: boolean,
): Value {
  const { name, self, args } = invocation;
  const ofGlobal =
    callee?.kind === 'global' && callee.path[1] !== 'prototype'
      ? { from: 'globalThis', name: callee.path.join('.') }
      : undefined;
  const from = callee?.kind === 'unknown' ? callee.call : ofGlobal;
  const call = from && !from.from.startsWith('.') ? from : (invocation.call ?? from);
  run.noteUnknown(
    isReplacement ? `calls ${name}, which other code may have replaced` : `calls ${name}, which cannot be followed`,
    call,
  );
  if (!isReplacement) {
    run.unfollowedCalls += 1;
    if (callee?.kind === 'global') noteGlobalCall(run, callee.path, invocation);
    else if (!ONLY_READS.test(methodOf(invocation))) {
      noteDroppedCall(run, { ...invocation, call });
      noteMethodOfAnothers(run, { ...invocation, call }, self, false);
    }
    handOut(run, join(self, anyItemOf(args)));
  }
  // What stands in for a function that was followed is not given the objects, so the module's values are not sure.
  if (isReplacement) run.isIncomplete = true;
  return unknown(isReplacement ? 'stored' : 'unfollowed', run.subject, call);
}

/** `client.connect();` is there for its effect. But a helper's `if (isWrong) warn();` is no reason to load all who use it. */
export function noteDroppedCall(run: Run, { isDropped, name, call }: Invocation): void {
  const isOwnLine = run.frame.module === run.subject;
  // A package that may call back, as in `if (isEager) callback()`, mostly keeps the function for later.
  const isMaybeCallback = run.frames.some(({ isUnderPackageCondition }) => isUnderPackageCondition);
  if (isDropped && !isMaybeCallback && !run.isInPackage && (isOwnLine || !run.isConditional))
    run.noteEffect(`calls ${name} for its side effects`, call);
}

/**
 * A package's method on an object from another of the project's modules may change that object, unless it is seen to
 * return something else:
 *
 *     export const users = api.injectEndpoints({ … });     returns `api`: an effect
 *     export const maybeName = name.optional();            returns a new schema
 *
 * Whatever it returns, it may keep a function of the project's that it is given, unless it was followed to its end:
 *
 *     export const stop = store.subscribe(() => { … });
 */
export function noteMethodOfAnothers(run: Run, invocation: Invocation, result: Value, wasFollowed: boolean): void {
  const isMethod = invocation.name.includes('.') && !invocation.newTarget;
  if (!isMethod || run.frame.module.isInstalled || ONLY_READS.test(methodOf(invocation))) return;
  const isAnothers = (choice: Choice): boolean => {
    const home = choice.kind === 'object' ? choice.owner.subject : choice.kind === 'unknown' ? choice.home : undefined;
    return !!home?.isOwn && home !== run.subject && home !== run.frame.module;
  };
  const receivers = run.resolve(invocation.self, 'read').filter(isAnothers);
  if (receivers.length === 0) return;
  const returned = run.resolve(result, 'read');
  const mayReturnReceiver =
    !returned.some((choice) => choice.kind === 'object' && choice.owner === run) &&
    returned.some((choice) => choice.kind === 'unknown' || receivers.includes(choice));
  if (mayReturnReceiver || (!wasFollowed && holdsOwnFunction(run, anyItemOf(invocation.args))))
    run.noteEffect(`calls ${invocation.name} on another module's object`, invocation.call);
}

/** Whether a value is a function of the project's, or an object with one: `{ next(value) { … } }`. */
function holdsOwnFunction(run: Run, value: Value): boolean {
  const isOwnFunction = (choice: Choice): boolean => isFunction(choice) && choice.author.isOwn;
  const membersOf = (choice: Choice): Choice[] =>
    choice.kind === 'object' ? [...choice.properties.values()].flatMap((property) => property.value) : [];
  return run.resolve(value, 'read').some((choice) => isOwnFunction(choice) || membersOf(choice).some(isOwnFunction));
}

function noteGlobalCall(run: Run, path: string[], invocation: Invocation): void {
  const [root = '', last = root] = [path[0], path.at(-1)];
  const { name, args, newTarget, isDropped } = invocation;
  if (run.isUnderPackageCondition && last !== 'define') return;
  const isOfHost = !OF_THE_LANGUAGE.test(root) && !/^(URL\w*|performance|structuredClone)$/.test(root);
  if (path.join('.') === 'performance.now') run.noteTiming('the clock');
  // What a global of the project's own returns for no arguments, as `nextId()` does, comes from some state.
  if (isOfHost && path.length === 1 && args.items.length === 0 && !newTarget) run.noteTiming('state that changes');
  const isStatement = isDropped && isOfHost && (root !== 'console' || run.frame.module === run.subject);
  const changesCollection = isOfHost && path.length > 2 && CHANGES_COLLECTION.test(last);
  if (REGISTERS.test(last) || isStatement || changesCollection)
    run.noteEffect(`calls ${name} for its side effects`, { from: 'globalThis', name: path.join('.') });
}
