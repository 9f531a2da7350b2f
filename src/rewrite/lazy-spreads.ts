import type * as t from '@babel/types';
import { findJestCalls } from '../facts/mock-calls';
import { dottedName, keyOf, rewrap, type Site } from '../facts/syntax';
import { replaceAt, type RewriteContext } from './context';

const LAZY_METHODS = new Set(['requireActual', 'createMockFromModule', 'genMockFromModule']);

/**
 * The `exact` mode. A spread reads every export, and so would load every origin:
 *
 * { ...jest.requireActual('./lib'), a }  →  require.spread({}, jest.requireActual('./lib'), { a })
 *
 * It must run before Babel compiles the spread away. Tells whether it changed anything.
 */
export function rewriteSpreads({ types, program, references, pinned }: RewriteContext): boolean {
  if (references.topLevel.has('require')) return false;
  const helper = (): t.Expression => types.memberExpression(types.identifier('require'), types.identifier('spread'));
  const done = new Set<t.Node>();
  for (const { method, site } of findJestCalls(program, references)) {
    if (!LAZY_METHODS.has(method) || pinned.has(site.node)) continue;
    const holder = rewrap(site).parent?.node;
    const variable = holder?.type === 'VariableDeclarator' ? references.bindingOf(holder.id) : undefined;
    for (const use of variable?.references ?? [site]) {
      const outer = rewrap(use).parent as Site;
      const object = outer.node.type === 'SpreadElement' ? outer.parent : undefined;
      if (outer.node.type === 'CallExpression' && isAssignToLiteral(outer.node)) {
        done.add((outer.node.callee = helper()));
      } else if (object?.node.type === 'ObjectExpression' && !done.has(object.node) && isPlainData(object.node)) {
        done.add(object.node);
        replaceAt(object, types.callExpression(helper(), partsOf(types, object.node)));
      }
    }
  }
  return done.size > 0;
}

function isAssignToLiteral({ callee, arguments: [target] }: t.CallExpression): boolean {
  return dottedName(callee) === 'Object.assign' && target?.type === 'ObjectExpression' && isPlainData(target);
}

/** Accessors and a prototype would not survive being copied. */
function isPlainData({ properties }: t.ObjectExpression): boolean {
  return properties.every(
    (node) => keyOf(node) !== '__proto__' && (node.type !== 'ObjectMethod' || node.kind === 'method'),
  );
}

function partsOf(types: typeof t, { properties }: t.ObjectExpression): t.Expression[] {
  let literal: t.ObjectExpression | undefined = types.objectExpression([]);
  const parts: t.Expression[] = [literal];
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      parts.push(property.argument);
      literal = undefined;
    } else {
      if (!literal) parts.push((literal = types.objectExpression([])));
      literal.properties.push(property);
    }
  }
  return parts;
}
