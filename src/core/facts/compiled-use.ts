import type * as t from '@babel/types';
import { helperCalled, interopOf, useThrough } from './compiler-helpers';
import type { Use } from './facts';
import { isCalledAsMethod, walkObject, type MemberUse, type Touch } from './module-object';
import type { References } from './references';
import { calleeOf, dottedName, isCall, isMember, keyOf, rewrap, type Site } from './syntax';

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

/**
 * What becomes of the object that one `require` returns, or undefined where code that we cannot follow gets it. Each
 * `record…` function below adds one thing to `use`, and returns false where a `Use` cannot express that thing.
 */
export function readUse(call: Site, references: References, handedOn: HandedOn): Use | undefined {
  const [read, copied] = [new Set<string>(), new Set<string>()];
  const use: Use = { names: [] };
  /** The members that are read with no interop helper around the module. */
  const unwrapped = new Set<string>();

  /** Whether a variable is never assigned again, and goes nowhere but to `exports`. */
  const isOnlyCopied = (id: t.Node): boolean => {
    const binding = references.bindingOf(id);
    const sites = binding?.id === id ? binding.references : [];
    return sites.length > 0 && sites.every(({ node }) => handedOn.copies.has(node));
  };

  const recordMember = (member: MemberUse): void => {
    const { node, parent } = rewrap(member.site);
    const keptIn =
      node.type === 'ObjectProperty' ? node.value : parent?.node.type === 'VariableDeclarator' && parent.node.id;
    (handedOn.copies.has(node) || (keptIn && isOnlyCopied(keptIn)) ? copied : read).add(member.name);
    if (isCalledAsMethod(member)) use.callsMethods = true;
  };

  const recordStar = (star: 'copy' | 'getter', { parent }: Site): boolean => {
    // After a star has copied the names, the module's own `exports.a` is a read of the required module's `a`.
    if (star === 'copy' && handedOn.readBack.has('*')) return false;
    if (star === 'copy') for (const name of handedOn.readBack) read.add(name);
    use.star = star;
    const callee = isCall(parent?.node) ? calleeOf(parent.node) : undefined;
    if (callee && (keyOf(callee) ?? dottedName(callee)) === '__exportStar') use.isTsc = true;
    return true;
  };

  const recordHelper = (helper: t.Node): boolean => {
    const interop = interopOf(helper);
    if (!interop || interop === 'node' || (use.interop && use.interop !== interop)) return false;
    Object.assign(use, useThrough(helperCalled(helper)));
    return true;
  };

  const recordTouch = (touch: Touch): boolean => {
    const { site, helpers } = touch;
    if (helpers.length > 1 || !helpers.every(recordHelper)) return false;
    const star = starAround(site, handedOn);
    if (star) return recordStar(star, site);
    if (touch.kind === 'read') {
      if (helpers.length === 0) unwrapped.add(touch.name);
      recordMember(touch);
      return true;
    }
    const isCopy = handedOn.copies.has(site.node);
    if (!isCopy && !handedOn.getters.has(site.node)) return false;
    if (interopOf(helpers[0]) === 'namespace') use.passes = 'namespace';
    else if (helpers.length === 0 && isCopy) use.passes = 'module';
    return !!use.passes;
  };

  if (!walkObject(call, references).every(recordTouch)) return undefined;
  // An import that nothing uses still has its helper, which decides what it would have been.
  const outer = rewrap(call).parent?.node;
  if (outer && interopOf(outer) && !recordHelper(outer)) return undefined;
  use.names = [...read];
  // tsc writes `__importDefault(a).default` beside `a.b`. A plain `a.default` as well would give that name two values.
  if (use.interop && unwrapped.has('default')) return undefined;
  if (use.interop && unwrapped.size > 0) use.unwrapped = [...unwrapped];
  const onlyCopied = [...copied].filter((name) => !read.has(name));
  if (onlyCopied.length > 0) use.copied = onlyCopied;
  // For `exports.a = require('./a')`, the runtime returns a stand-in that can be stored, but has no members to read.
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
