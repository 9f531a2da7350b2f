import type * as t from '@babel/types';
import { namesOf } from '../core/facts/module-object';
import {
  describeMock,
  findJestCalls,
  LOADING_METHODS,
  splittableFactoryOf,
  type JestCall,
} from '../core/facts/mock-calls';
import type { Factory } from '../core/facts/mock-factory';
import type { MockCall } from '../core/facts/facts';
import { keyOf, stringOf } from '../core/facts/syntax';
import type { MockPlan } from '../core/plan/plan';
import { moveComments, nameNode } from '../core/rewrite/nodes';
import type { Plans, RewriteContext } from '../core/rewrite/plugin-host';
import { memberNode } from './members';
import { rewritableUses, redirectCall } from './requires';

type PlanMock = NonNullable<Plans['forMock']>;

interface Mock extends JestCall {
  /** Undefined for a call that mocks nothing, such as `jest.fn()`. */
  shape?: MockCall['factory'];
  factory?: Factory;
}

const UNDOING_METHODS = new Set(['unmock', 'dontMock', 'deepUnmock']);

/**
 * The `origin` mode:
 *
 * jest.mock('./lib', () => ({ a }));  →  jest.mock('./lib/a', () => ({ ...jest.requireActual('./lib/a'), a }));
 *
 * Tells whether it changed anything.
 */
export function rewriteMockCalls(context: RewriteContext, planMock: PlanMock): boolean {
  const { program, references, leftAsWritten } = context;
  const calls = findJestCalls(program, references).filter(({ site }) => !leftAsWritten.has(site.node));
  const loads = calls.filter(({ method }) => LOADING_METHODS.has(method));
  // The mocks are read before anything changes, as the search of the project for mocks has read them.
  const mocks = calls
    .filter((call) => !loads.includes(call))
    .map((call): Mock => ({
      ...call,
      shape: UNDOING_METHODS.has(call.method) ? 'automock' : describeMock(call, references)?.factory,
      factory: splittableFactoryOf(call.site.node, references),
    }));
  // `requireActual` and the like change first. One may stand in a factory, which splitting its mock takes apart.
  const changes = [
    ...loads.map((call) => redirectLoad(context, call, planMock)),
    ...mocks.map((mock) => splitMock(context, mock, planMock)),
  ];
  return changes.includes(true);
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
function splitMock({ types }: RewriteContext, { method, site, shape, factory }: Mock, planMock: PlanMock): boolean {
  const { node, parent } = site;
  const isUndoing = UNDOING_METHODS.has(method);
  const source = stringOf(node.arguments[0]);
  const block = parent?.parent?.node;
  const siblings = block?.type === 'Program' || block?.type === 'BlockStatement' ? block.body : undefined;
  const statement = parent?.node;
  if (source === undefined || !shape || !siblings || statement?.type !== 'ExpressionStatement') return false;
  const plan = planMock(source, shape);
  if (!plan) return false;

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

/** The body of the factory for one origin: the real module, and those properties that replace its names. */
function writeFactory(
  types: typeof t,
  call: t.CallExpression,
  { object, fetches }: Factory,
  origin: MockPlan[number],
): t.ObjectExpression | t.BlockStatement {
  const jest = types.cloneNode((call.callee as t.MemberExpression).object) as t.Expression;
  const real = types.callExpression(memberNode(types, jest, 'requireActual'), [types.stringLiteral(origin.source)]);
  const names = new Map(origin.names);
  const actual = fetches?.find(({ variable }) => variable);
  const variable = actual?.variable?.id.name;
  // `greet` of the barrel may be `default` of its origin.
  for (const { name, node } of actual?.reads ?? []) {
    const property = nameNode(types, names.get(name) ?? name);
    if (names.has(name)) Object.assign(node, { property, computed: property.type === 'StringLiteral' });
  }
  const properties = object.properties.flatMap((property) => {
    const name = names.get(keyOf(property) ?? '');
    if (name === undefined || name === keyOf(property)) return name === undefined ? [] : property;
    return { ...property, key: nameNode(types, name), computed: false, shorthand: false } as typeof property;
  });
  // A spread leaves `__esModule` behind, and a default import needs it.
  if (origin.hasModuleFlag)
    properties.unshift(types.objectProperty(types.identifier('__esModule'), types.booleanLiteral(true)));
  const written = types.objectExpression([
    types.spreadElement(variable ? types.identifier(variable) : real),
    ...properties,
  ]);
  if (!variable) return written;
  const declaration = types.variableDeclaration('const', [types.variableDeclarator(types.identifier(variable), real)]);
  return types.blockStatement([declaration, types.returnStatement(written)]);
}
