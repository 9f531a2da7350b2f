import type * as t from '@babel/types';
import type { Body, Expression, Pattern, Unmodelled } from '../outline';
import type { References } from '../references';

/** What becomes of an expression's value. */
export type Result = 'used' | 'dropped' | 'returned';

/** What the parts of the outliner call each other through, since expressions and statements hold each other. */
export interface Reader {
  readonly references: References;
  readonly text: string;
  /** The statements of compiled CommonJS that only pass exports on, which the facts describe already. */
  readonly boilerplate: ReadonlySet<t.Node>;
  expression(node: t.Node, result?: Result): Expression;
  pattern(node: t.Node): Pattern;
  /** `ownsVars` is for the body of a function or a module, where `var` declarations of inner blocks end up. */
  body(statements: t.Node[], ownsVars: boolean): Body;
  /** Notes a function for the outline's table, and gives its key there. `runsNow` says that it is about to be called. */
  function(node: t.Function, runsNow?: 'wrapper' | 'callback'): number;
  /** The same for a function that is not in the text, at a position where no other starts. */
  madeUpFunction(start: number, read: () => Body): number;
}

export const lineOf = (node: t.Node): number => node.loc?.start.line ?? 0;

export const constant = (value: string | number | boolean | null): Expression => ['constant', value];

/** `AwaitExpression` gives "await expression". */
export const unmodelled = (node: t.Node, parts: Expression[] = []): Unmodelled => [
  'unmodelled',
  node.type.replace(/(?<=[a-z]|^TS)(?=[A-Z])/g, ' ').toLowerCase(),
  parts,
];

/** The key of `a.b`, `a[b]`, `a.#b` or `{ b: 1 }`. */
export function readKey(reader: Reader, key: t.Node, isComputed: boolean | undefined): Expression {
  if (key.type === 'PrivateName') return constant(`#${key.id.name}`);
  return key.type === 'Identifier' && !isComputed ? constant(key.name) : reader.expression(key);
}
