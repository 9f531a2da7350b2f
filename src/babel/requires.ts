import type * as t from '@babel/types';
import {
  calledAsMethods,
  findRequires,
  isDirectUse,
  membersUsed,
  namesOf,
  type MemberUse,
} from '../core/facts/module-object';
import { rewrap, type Site } from '../core/facts/syntax';
import type { Direct, Origin } from '../core/plan/plan';
import { replaceAt } from '../core/rewrite/nodes';
import type { RewriteContext } from '../core/rewrite/plugin-host';
import { ownMocks } from './context';
import { memberNode, replaceMembers } from './members';

/**
 * const { a } = require('./lib');  →  const { a } = require('./lib/a');
 *
 * Tells whether it changed anything.
 */
export function rewriteRequires(context: RewriteContext): boolean {
  const mocks = ownMocks(context);
  let hasChanged = false;
  for (const { source, site } of findRequires(context.references)) {
    if (context.leftAsWritten.has(site.node)) continue;
    const uses = rewritableUses(context, site);
    const methods = calledAsMethods(uses ?? []);
    const plan = context.plan({ source, form: 'require', names: namesOf(uses), methods, mocks });
    if (plan.kind === 'keep' || !uses) continue;
    redirectCall(context, site, uses, plan);
    hasChanged = true;
  }
  return hasChanged;
}

/**
 * The uses of the module that a call returns, if all can be rewritten: `require('./lib').a`, or `lib.a` after
 * `const lib = require('./lib')`. It is undefined for any other use, such as one through a second variable.
 */
export function rewritableUses({ references }: RewriteContext, site: Site): MemberUse[] | undefined {
  const outer = rewrap(site).parent;
  const binding = outer?.node.type === 'VariableDeclarator' ? references.bindingOf(outer.node.id) : undefined;
  const isPlain = binding ? binding.references.every(isDirectUse) : isDirectUse(site);
  return isPlain ? membersUsed(site, references) : undefined;
}

/** Makes a call that loads a barrel, such as `require` or `jest.requireActual`, load what the plan says instead. */
export function redirectCall(
  context: RewriteContext,
  site: Site<t.CallExpression>,
  uses: MemberUse[],
  plan: Direct,
): void {
  const { types } = context;
  const load = (index: number): t.CallExpression => {
    const call = types.callExpression(types.cloneNode(site.node.callee), [
      types.stringLiteral(plan.loads[index]?.source ?? ''),
    ]);
    return Object.assign(call, { loc: site.node.loc });
  };
  const origins = new Map(plan.origins.map((origin) => [origin.name, origin]));
  const valueIn = (name: string, moduleOf: (index: number) => t.Expression): t.Expression => {
    const { access, load: index } = origins.get(name) as Origin;
    return access.via === 'member' ? memberNode(types, moduleOf(index), access.name) : moduleOf(index);
  };

  // One origin has every name, so only the path changes.
  if (
    plan.loads.length === 1 &&
    plan.origins.every(({ name, access }) => access.via === 'member' && access.name === name)
  ) {
    return replaceAt(site, load(0));
  }

  // const lib = require('./lib');  lib.a + lib.b
  //   →  const _a = require('./lib/a'), _b = require('./lib/b');  _a.a + _b.b
  const holder = rewrap(site).parent as Site;
  if (holder.node.type === 'VariableDeclarator' && holder.node.id.type === 'Identifier') {
    const names = plan.loads.map(({ source }) => context.uniqueName(source.split('/').at(-1) ?? ''));
    const { declarations } = holder.parent?.node as t.VariableDeclaration;
    const declarators = names.map((name, i) => types.variableDeclarator(types.identifier(name), load(i)));
    declarations.splice(declarations.indexOf(holder.node), 1, ...declarators);
    return replaceMembers(types, uses, (name) => valueIn(name, (i) => types.identifier(names[i] as string)));
  }

  // const { a } = require('./lib')
  //   →  const { a } = { a: (require('./lib/effect'), require('./lib/a'), require('./lib/a').a) }
  // Each name gets a call of its own, in load order. If more than origins must load, all loads precede the first name.
  const positionOf = ({ name }: MemberUse): number => origins.get(name)?.load ?? 0;
  const hasOnlyOrigins = plan.loads.every((_, i) => plan.origins.some((origin) => origin.load === i));
  let earlier = hasOnlyOrigins ? [] : plan.loads.map((_, i) => load(i));
  replaceMembers(
    types,
    uses.toSorted((a, b) => positionOf(a) - positionOf(b)),
    (name) => {
      const value = valueIn(name, load);
      const expression = earlier.length > 0 ? types.sequenceExpression([...earlier, value]) : value;
      earlier = [];
      return expression;
    },
  );
}
