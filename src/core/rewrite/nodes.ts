// Small edits of a syntax tree, with the builders of whichever Babel is running.
import type * as t from '@babel/types';
import type { Site } from '../facts/syntax';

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
