import type * as t from '@babel/types';

/** A node, with the way to it from the program. */
export interface Site<N extends t.Node = t.Node> {
  node: N;
  parent?: Site;
  /**
   * The outermost function or instance field around it that does not run on the spot, as `(() => {})()` does. Absent for
   * code that runs as the module loads.
   */
  deferredIn?: Site;
}

export const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

export const isNamed = (node: t.Node | null | undefined, name: string): node is t.Identifier =>
  node?.type === 'Identifier' && node.name === name;

export const isMember = (node: t.Node | undefined): node is t.MemberExpression | t.OptionalMemberExpression =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';

export const isCall = (node: t.Node | undefined): node is t.CallExpression | t.OptionalCallExpression =>
  node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression';

export const isInlineFunction = (node: t.Node | undefined): node is t.FunctionExpression | t.ArrowFunctionExpression =>
  node?.type === 'FunctionExpression' || node?.type === 'ArrowFunctionExpression';

const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
  'TypeCastExpression',
]);

/** Parentheses and type casts, which do nothing at run time. */
export const isWrapper = (node: t.Node): node is t.ParenthesizedExpression => WRAPPERS.has(node.type);

export function unwrap(node: t.Node): t.Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The outermost wrapper around a site, or the site itself. */
export function rewrap(site: Site): Site {
  return site.parent && isWrapper(site.parent.node) ? rewrap(site.parent) : site;
}

export function stringOf(node: t.Node | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  return node?.type === 'TemplateLiteral' && node.quasis.length === 1 ? node.quasis[0]?.value.cooked : undefined;
}

/** The `b` of `a.b`, `a['b']` and `{ b: 1 }`, or undefined where it is computed. */
export function keyOf(node: t.Node | undefined): string | undefined {
  if (node?.type === 'JSXMemberExpression') return node.property.name;
  const isProperty = node?.type === 'ObjectProperty' || node?.type === 'ObjectMethod';
  if (!isProperty && !isMember(node)) return undefined;
  const key = isProperty ? node.key : node.property;
  return !node.computed && key.type === 'Identifier' ? key.name : stringOf(key);
}

/** The `a` of `a.b.c`. */
export function rootOf(node: t.Node): t.Node {
  const inner = unwrap(node);
  return isMember(inner) ? rootOf(inner.object) : inner;
}

/** What a call calls: `(0, a.b)()` gives `a.b`. */
export function calleeOf(call: t.CallExpression | t.OptionalCallExpression): t.Node {
  const callee = unwrap(call.callee);
  return callee.type === 'SequenceExpression' ? (callee.expressions.at(-1) ?? callee) : callee;
}

/** The `Object.keys` of `Object.keys(a)`, where the callee is that simple. */
export function dottedName(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return isMember(node) && node.object.type === 'Identifier' ? `${node.object.name}.${keyOf(node)}` : undefined;
}

/** The function of `(function () {})()`, `(() => {})()` and `(function () {}).call(this)`. */
export function invokedFunction(node: t.Node): t.FunctionExpression | t.ArrowFunctionExpression | undefined {
  if (!isCall(node)) return undefined;
  const callee = unwrap(node.callee);
  const target = isMember(callee) && /^(call|apply)$/.test(keyOf(callee) ?? '') ? unwrap(callee.object) : callee;
  return isInlineFunction(target) ? target : undefined;
}

/** The value of a function that does nothing but return it. */
export function returnedBy(node: t.Node | undefined): t.Node | undefined {
  if (!isInlineFunction(node) && node?.type !== 'ObjectMethod') return undefined;
  if (node.async || node.generator) return undefined;
  if (node.body.type !== 'BlockStatement') return unwrap(node.body);
  const [only, second] = node.body.body;
  return !second && only?.type === 'ReturnStatement' && only.argument ? unwrap(only.argument) : undefined;
}

/** Whether the expression at `site` is assigned to or deleted. */
export function isWritten(site: Site): boolean {
  const { node, parent } = rewrap(site);
  switch (parent?.node.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.node.left === node;
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.node.operator === 'delete';
    case 'VariableDeclarator':
      return parent.node.id === node;
    case 'ObjectProperty':
      return parent.node.value === node && parent.parent?.node.type === 'ObjectPattern';
    default:
      return false;
  }
}

/** Whether a `#__PURE__` comment stands right before a node. Our trees lack comments, so the text is searched. */
export function isMarkedPure({ start }: t.Node, text: string): boolean {
  return /[#@]__PURE__\s*\*\/\s*$/.test(text.slice(Math.max(0, (start ?? 0) - 24), start ?? 0));
}
