// The uses of a module object, such as the `lib` of `import * as lib` or of `const lib = require('./lib')`.
import type * as t from '@babel/types';
import type { MemberUse } from '../core/facts/module-object';
import { isMember } from '../core/facts/syntax';
import { nameNode, replaceAt } from '../core/rewrite/nodes';
import { placesOf } from '../core/rewrite/write-imports';

/** Replaces each `lib.a` by the value of `a`, and the `lib` of `const { a } = lib` by an object of the values. */
export function replaceMembers(types: typeof t, uses: MemberUse[], valueOf: (name: string) => t.Expression): void {
  const { members, patterns } = placesOf(uses);
  for (const [declarator, names] of patterns)
    declarator.init = types.objectExpression(names.map((name) => propertyNode(types, name, valueOf(name))));
  for (const { name, site } of members) {
    const isJsx = site.node.type === 'JSXMemberExpression';
    replaceAt(site, isJsx ? toJsxName(types, valueOf(name)) : valueOf(name));
    if (!isJsx) continue;
    // `</lib.A>` must go on matching `<lib.A>`.
    let opening = site.parent;
    while (opening?.node.type === 'JSXMemberExpression') opening = opening.parent;
    const element = opening?.parent?.node as t.JSXElement;
    if (element.closingElement) element.closingElement.name = types.cloneNode(element.openingElement.name);
  }
}

function toJsxName(types: typeof t, node: t.Node): t.JSXIdentifier | t.JSXMemberExpression {
  if (!isMember(node)) return types.jsxIdentifier((node as t.Identifier).name);
  return types.jsxMemberExpression(toJsxName(types, node.object), toJsxName(types, node.property) as t.JSXIdentifier);
}

export function memberNode(types: typeof t, object: t.Expression, name: string): t.MemberExpression {
  const key = nameNode(types, name);
  return types.memberExpression(object, key, key.type === 'StringLiteral');
}

function propertyNode(types: typeof t, name: string, value: t.Expression): t.ObjectProperty {
  // `{ __proto__: a }` would set the prototype.
  if (name === '__proto__') return types.objectProperty(types.stringLiteral(name), value, true);
  return types.objectProperty(nameNode(types, name), value);
}
