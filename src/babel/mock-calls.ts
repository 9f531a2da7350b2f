import type * as t from '@babel/types';
import { namesOf } from '../core/facts/module-object';
import { describeMock, findJestCalls, LOADING_METHODS, type JestCall } from '../core/facts/mock-calls';
import { keyOf, returnedBy, stringOf } from '../core/facts/syntax';
import type { MockPlan } from '../core/plan/plan';
import { moveComments, nameNode } from '../core/rewrite/nodes';
import type { Plans, RewriteContext } from '../core/rewrite/plugin-host';
import { rewritableUses, redirectCall } from './requires';

type PlanMock = NonNullable<Plans['forMock']>;

const UNDOING_METHODS = new Set(['unmock', 'dontMock', 'deepUnmock']);

/**
 * The `origin` mode:
 *
 * jest.mock('./lib', () => ({ a }));  →  jest.mock('./lib/a', () => ({ ...jest.requireActual('./lib/a'), a }));
 *
 * Tells whether it changed anything.
 */
export function rewriteMockCalls(context: RewriteContext, planMock: PlanMock): boolean {
  const calls = findJestCalls(context.program, context.references).filter(
    ({ site }) => !context.leftAsWritten.has(site.node),
  );
  // `requireActual` and the like change first. One may stand in a factory, which splitting its mock takes apart.
  let hasChanged = false;
  for (const call of calls) {
    if (LOADING_METHODS.has(call.method) && redirectLoad(context, call, planMock)) hasChanged = true;
  }
  for (const call of calls) {
    if (!LOADING_METHODS.has(call.method) && splitMock(context, call, planMock)) hasChanged = true;
  }
  return hasChanged;
}

/** `jest.requireActual('./lib').a` becomes `jest.requireActual('./lib/a').a`. Tells whether it changed the call. */
function redirectLoad(context: RewriteContext, { method, site }: JestCall, planMock: PlanMock): boolean {
  const source = stringOf(site.node.arguments[0]);
  const uses = method === 'requireActual' || method === 'requireMock' ? rewritableUses(context, site) : undefined;
  const names = namesOf(uses);
  if (source === undefined || !uses || !names) return false;
  const plan = context.plan({ source, form: 'require', names });
  if (plan.kind === 'keep') return false;
  // A plan may load a module for its effect, but `requireMock` would give a mock of that module, which has none.
  if (method === 'requireMock' && (!planMock(source, names) || plan.loads.some(({ role }) => role !== 'origin')))
    return false;
  redirectCall(context, site, uses, plan);
  return true;
}

/** Replaces a mock or an unmock of a barrel by one for each origin. Tells whether it did. */
function splitMock(context: RewriteContext, call: JestCall, planMock: PlanMock): boolean {
  const { types, references } = context;
  const { node, parent } = call.site;
  const isUndoing = UNDOING_METHODS.has(call.method);
  const source = stringOf(node.arguments[0]);
  const shape = isUndoing ? 'automock' : describeMock(call, references)?.factory;
  const block = parent?.parent?.node;
  const siblings = block?.type === 'Program' || block?.type === 'BlockStatement' ? block.body : undefined;
  const statement = parent?.node;
  if (source === undefined || !shape || !siblings || statement?.type !== 'ExpressionStatement') return false;
  const plan = planMock(source, shape);
  if (!plan) return false;

  const factory = returnedBy(node.arguments[1]) as t.ObjectExpression | undefined;
  const statements = plan.map((origin) => {
    const args: t.Expression[] = [types.stringLiteral(origin.source)];
    if (factory) args.push(types.arrowFunctionExpression([], writeFactory(types, node, factory, origin)));
    const written = types.expressionStatement(types.callExpression(types.cloneNode(node.callee), args));
    return Object.assign(written, { loc: statement.loc });
  });
  if (!isUndoing) moveComments(statement, statements[0] as t.Node, statements.at(-1) as t.Node);
  // `jest.unmock('./lib')` stays beside the new calls, since the barrel may have been mocked by a call that stayed.
  siblings.splice(siblings.indexOf(statement), 1, ...(isUndoing ? [statement] : []), ...statements);
  return true;
}

function writeFactory(
  types: typeof t,
  call: t.CallExpression,
  object: t.ObjectExpression,
  origin: MockPlan[number],
): t.ObjectExpression {
  const jest = call.callee.type === 'MemberExpression' ? types.cloneNode(call.callee.object) : types.identifier('jest');
  const requireActual = types.memberExpression(jest, types.identifier('requireActual'));
  const properties: t.ObjectExpression['properties'] = [
    types.spreadElement(types.callExpression(requireActual, [types.stringLiteral(origin.source)])),
  ];
  // A spread leaves `__esModule` behind, and a default import needs it.
  if (origin.hasModuleFlag)
    properties.push(types.objectProperty(types.identifier('__esModule'), types.booleanLiteral(true)));
  for (const property of object.properties) {
    const name = origin.names.find(([inBarrel]) => inBarrel === keyOf(property))?.[1];
    if (name === undefined || property.type === 'SpreadElement') continue;
    if (name === keyOf(property)) properties.push(property);
    else
      properties.push({
        ...property,
        key: nameNode(types, name),
        computed: false,
        shorthand: false,
      } as typeof property);
  }
  return types.objectExpression(properties);
}
