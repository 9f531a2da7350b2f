import type * as t from '@babel/types';
import { helperCalled, interopOf } from './compiler-helpers';
import type { Use } from './facts';
import type { References } from './references';
import { calleeOf, dottedName, isCall, isMember, isWritten, keyOf, rewrap, type Site } from './syntax';

/** The places where CommonJS only hands on what it has required. */
export interface HandedOn {
  /** The expressions that are stored on `exports`: `exports.a = …` */
  copies: Set<t.Node>;
  /** The expressions that a getter on `exports` returns. */
  getters: Set<t.Node>;
  /** The calls that pass on every name, and whether each copies the values. */
  stars: Map<t.Node, 'copy' | 'getter'>;
  /** The names that the module reads back from its own `exports`, with `*` where it may read any. */
  readBack: Set<string>;
}

/** What becomes of the object that one `require` returns, or undefined where code that we cannot follow gets it. */
export function readUse(call: Site, references: References, handedOn: HandedOn): Use | undefined {
  const [read, copied] = [new Set<string>(), new Set<string>()];
  const use: Use = { names: [] };
  /** The members that are read with no interop helper around the module. */
  const unwrapped = new Set<string | undefined>();

  /** The places where a variable is used, if it is nothing but another name for its first value. */
  const usesOf = (id: t.Node): Site[] | undefined => {
    const binding = references.bindingOf(id);
    return binding?.id === id && !binding.references.some(isWritten) ? binding.references : undefined;
  };
  const isOnlyCopied = (id: t.Node): boolean => {
    const sites = usesOf(id);
    return !!sites?.length && sites.every(({ node }) => handedOn.copies.has(node));
  };

  const takeMember = (site: Site, name: string | undefined): boolean => {
    if (name === undefined || isWritten(site)) return false;
    const { node, parent } = rewrap(site);
    const isKeptForCopy = parent?.node.type === 'VariableDeclarator' && isOnlyCopied(parent.node.id);
    (handedOn.copies.has(node) || isKeptForCopy ? copied : read).add(name);
    const isCallee = isCall(parent?.node)
      ? parent.node.callee === node
      : parent?.node.type === 'TaggedTemplateExpression';
    if (isCallee) use.callsMethods = true;
    return true;
  };

  const takeApart = ({ properties }: t.ObjectPattern): boolean =>
    properties.every((property) => {
      const name = keyOf(property);
      if (name === undefined || property.type !== 'ObjectProperty') return false;
      return !!(isOnlyCopied(property.value) ? copied : read).add(name);
    });

  const follow = (start: Site, interop: Use['interop']): boolean => {
    const { node, parent } = rewrap(start);
    if (!parent) return false;
    const outer = parent.node;
    const star = starAround(start, handedOn);
    if (star) {
      if (star === 'copy' && handedOn.readBack.has('*')) return false;
      if (star === 'copy') for (const name of handedOn.readBack) read.add(name);
      use.star = star;
      if (isCall(outer) && /^__exportStar$/.test(keyOf(calleeOf(outer)) ?? dottedName(calleeOf(outer)) ?? ''))
        use.isTsc = true;
      // SWC's helper returns the module.
      const isResultKept = helperCalled(outer) === 'exportstar' && parent.parent?.node.type !== 'ExpressionStatement';
      return !isResultKept || follow(parent, interop);
    }
    if (isCall(outer) && outer.arguments[0] === node) {
      const helper = interopOf(outer);
      if (!helper || helper === 'node' || interop || (use.interop && use.interop !== helper)) return false;
      if (helperCalled(outer) === 'interoprequirewildcard') use.isSnapshot = true;
      if (helperCalled(outer) === 'importstar') use.isTsc = true;
      return follow(parent, (use.interop = helper));
    }
    // Coverage writes `(counter++, require('./a'))`.
    if (outer.type === 'SequenceExpression') return outer.expressions.at(-1) === node && follow(parent, interop);
    if (isMember(outer) && outer.object === node) {
      if (!interop) unwrapped.add(keyOf(outer));
      return takeMember(parent, keyOf(outer));
    }
    if (handedOn.copies.has(node) || handedOn.getters.has(node)) {
      if (interop === 'namespace') use.passes = 'namespace';
      else if (!interop && handedOn.copies.has(node)) use.passes = 'module';
      return !!use.passes;
    }
    if (outer.type !== 'VariableDeclarator' || outer.init !== node) return false;
    if (outer.id.type === 'ObjectPattern') {
      for (const property of interop ? [] : outer.id.properties) unwrapped.add(keyOf(property));
      return takeApart(outer.id);
    }
    return !!usesOf(outer.id)?.every((site) => follow(site, interop));
  };

  if (!follow(call, undefined)) return undefined;
  use.names = [...read];
  // tsc writes `__importDefault(a).default` beside `a.b`.
  if (use.interop && unwrapped.has('default')) return undefined;
  if (use.interop && unwrapped.size > 0) use.unwrapped = [...unwrapped] as string[];
  const onlyCopied = [...copied].filter((name) => !read.has(name));
  if (onlyCopied.length > 0) use.copied = onlyCopied;
  // What stands in for a copied module is good for nothing else.
  const hasOtherUses = read.size + copied.size > 0 || !!use.star || !!use.interop;
  return use.passes === 'module' && hasOtherUses ? undefined : use;
}

function starAround(site: Site, { stars }: HandedOn): Use['star'] {
  if (stars.size === 0) return undefined;
  for (let outer = site.parent; outer; outer = outer.parent) if (stars.has(outer.node)) return stars.get(outer.node);
  return undefined;
}

/** Whether a `require` is read on the spot and not kept: `require('./a').b` or `const { b } = require('./a')`. */
export function isReadAtOnce(call: Site): boolean {
  const outer = rewrap(call).parent;
  if (outer?.node.type === 'SequenceExpression') return isReadAtOnce(outer);
  const pattern = outer?.node.type === 'VariableDeclarator' ? outer.node.id : (outer?.node as t.AssignmentPattern).left;
  return isMember(outer?.node) || pattern?.type === 'ObjectPattern';
}
