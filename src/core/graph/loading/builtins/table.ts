import { iterate } from '../conversions';
import { OF_THE_LANGUAGE } from '../globals';
import { createObject, setPrototype } from '../objects';
import type { Invocation, Run } from '../run';
import { anyItemOf, anyNumberOf, isFunction, itemAt, itemsFrom, join, UNDEFINED, type Value } from '../values';
import { COLLECTIONS } from './collections';
import type { Models } from './model';
import { OBJECT } from './object';
import { PRIMITIVES } from './primitives';

const FUNCTIONS: Models = {
  'Function.prototype.call': (run, invocation) => {
    const { self, args, name } = invocation;
    return run.call(self, {
      ...invocation,
      name: name.replace(/\.call$/, ''),
      self: itemAt(args, 0),
      args: itemsFrom(args, 1),
    });
  },
  'Function.prototype.apply': (run, invocation) => {
    const { self, args, name } = invocation;
    return run.call(self, {
      ...invocation,
      name: name.replace(/\.apply$/, ''),
      self: itemAt(args, 0),
      args: argumentsIn(run, itemAt(args, 1)),
    });
  },
  'Function.prototype.bind': (run, { self, args }) => {
    // `fetch.bind(window)` is the language's method, but `Hotkeys.bind('?', help)` is some library's.
    const isOfHost = self.some((choice) => choice.kind === 'global' && !OF_THE_LANGUAGE.test(choice.path[0] ?? ''));
    if (isOfHost && !itemAt(args, 0).every(({ kind }) => kind === 'global')) return undefined;
    const bound = createObject(run, 'bound', 'Function');
    const fresh = { target: self, self: itemAt(args, 0), args: itemsFrom(args, 1) };
    const old = bound.code?.kind === 'bound' ? bound.code : undefined;
    // In a loop of any length, one object stands for the bound functions of all rounds.
    const hasArguments = !!old && anyItemOf(old.args).length + anyItemOf(fresh.args).length > 0;
    bound.code = old
      ? {
          kind: 'bound',
          target: run.add(old.target, self),
          self: run.add(old.self, fresh.self),
          args: hasArguments ? anyNumberOf(run.add(anyItemOf(old.args), anyItemOf(fresh.args))) : old.args,
        }
      : { kind: 'bound', ...fresh };
    return [bound];
  },
  'Reflect.apply': (run, invocation) => {
    const { args } = invocation;
    return run.call(itemAt(args, 0), { ...invocation, self: itemAt(args, 1), args: argumentsIn(run, itemAt(args, 2)) });
  },
  'Reflect.construct': (run, invocation) => {
    const { args } = invocation;
    const newTarget = args.items[2] ?? join(itemAt(args, 0), args.rest ?? []);
    return run.call(itemAt(args, 0), {
      ...invocation,
      self: UNDEFINED,
      args: argumentsIn(run, itemAt(args, 1)),
      newTarget,
    });
  },
};

function argumentsIn(run: Run, array: Value): Invocation['args'] {
  const { items, rest } = iterate(run, array);
  return array.every((choice) => choice.kind === 'constant') ? { items: [] } : { items: [...items], rest };
}

const MODELS = new Map(
  Object.entries({ ...FUNCTIONS, ...OBJECT, ...COLLECTIONS, ...PRIMITIVES }).flatMap(([names, model]) =>
    names.split(' ').map((name) => [name, model] as const),
  ),
);

/** Undefined for a global that has no model, or for a use that its model does not cover. */
export function callBuiltIn(run: Run, path: string[], invocation: Invocation): Value | undefined {
  const model = MODELS.get(path.join('.'));
  // `call.call(call, …)` can go round without ever entering a function.
  if (!model || !run.hasBudget()) return undefined;
  run.spend(2);
  const result = model(run, invocation);
  // `class Table extends Map {}`
  const subclasses = invocation.newTarget?.filter(isFunction) ?? [];
  for (const choice of subclasses.length > 0 && path[0] !== 'Reflect' ? (result ?? []) : []) {
    if (choice.kind === 'object' && choice.owner === run) setPrototype(run, choice, run.get(subclasses, 'prototype'));
  }
  return result;
}
