import type * as t from '@babel/types';
import { describeMock, findJestCalls } from '../core/facts/mock-calls';
import type { References } from '../core/facts/references';
import type { Site } from '../core/facts/syntax';
import type { Plan, Query } from '../core/plan/plan';

/** What each rewrite of one file works with. */
export interface RewriteContext {
  /** The builders of the Babel that is running, which may be another major version than ours. */
  types: typeof t;
  program: t.Program;
  /** For the program as it is now. */
  references: References;
  /** The statements and calls that must stay as written. */
  leftAsWritten: Set<t.Node>;
  plan(query: Query): Plan;
  uniqueName(hint: string): string;
}

/** The paths that the file's mock calls name now, as a query lists them. */
export function ownMocks({ program, references }: RewriteContext): Query['mocks'] {
  const mocks = findJestCalls(program, references).flatMap((call) => describeMock(call, references) ?? []);
  return mocks.length > 0 ? [...new Set(mocks.map(({ source }) => source ?? null))] : undefined;
}

/** Puts `replacement` where the node of `site` is, at the same place in the source map. */
export function replaceAt({ node, parent }: Site, replacement: t.Node): void {
  replacement.loc ??= node.loc;
  if (replacement !== node) moveComments(node, replacement, replacement);
  const fields = parent?.node as unknown as Record<string, unknown>;
  for (const [key, value] of Object.entries(fields)) {
    if (value === node) fields[key] = replacement;
    else if (Array.isArray(value) && value.includes(node)) value[value.indexOf(node)] = replacement;
  }
}

/** Moves the comments of `from` to the nodes that replace it, which run from `first` to `last`. */
export function moveComments(from: t.Node, first: t.Node, last: t.Node): void {
  const leading = [...(from.leadingComments ?? []), ...(from.innerComments ?? [])];
  if (leading.length > 0) first.leadingComments = [...leading, ...(first.leadingComments ?? [])];
  if (from.trailingComments) last.trailingComments = [...(last.trailingComments ?? []), ...from.trailingComments];
  from.leadingComments = null;
  from.innerComments = null;
  from.trailingComments = null;
}

/** A name as it is written in an import, an export or an object: `a`, or `'two words'`. */
export function nameNode(types: typeof t, name: string): t.Identifier | t.StringLiteral {
  return types.isValidIdentifier(name, false) ? types.identifier(name) : types.stringLiteral(name);
}

/** Babel 7's builder refuses a string as the local name, which the language allows after `from`. */
export const reexportNode = (local: t.Node, exported: t.Node): t.ExportSpecifier =>
  ({ type: 'ExportSpecifier', local, exported }) as t.ExportSpecifier;

export function memberNode(types: typeof t, object: t.Expression, name: string): t.MemberExpression {
  const key = nameNode(types, name);
  return types.memberExpression(object, key, key.type === 'StringLiteral');
}

export function propertyNode(types: typeof t, name: string, value: t.Expression): t.ObjectProperty {
  // `{ __proto__: a }` would set the prototype.
  if (name === '__proto__') return types.objectProperty(types.stringLiteral(name), value, true);
  return types.objectProperty(nameNode(types, name), value);
}
