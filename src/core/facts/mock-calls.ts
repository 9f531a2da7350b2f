import type * as t from '@babel/types';
import type { MockCall } from './facts';
import { readFactory, sitesIn, type Factory } from './mock-factory';
import { membersUsed } from './module-object';
import type { References } from './references';
import { dottedName, isCall, isMember, keyOf, rewrap, stringOf, unwrap, type Site } from './syntax';

/** Methods that replace the module that they name. */
const REPLACING_METHODS = new Set(['mock', 'doMock', 'setMock', 'unstable_mockModule']);
/** Methods that replace every module. */
const AUTOMOCK_METHODS = new Set(['enableAutomock', 'autoMockOn']);
/** Methods that return a module. All the others that matter here return the jest object, and chain. */
export const LOADING_METHODS = new Set([
  'requireActual',
  'requireMock',
  'createMockFromModule',
  'genMockFromModule',
  'importActual',
  'importMock',
]);

const OBJECT_NAMES = ['jest', 'vi', 'vitest'];
const FRAMEWORKS = ['@jest/globals', 'vitest'];

export interface JestCall {
  method: string;
  site: Site<t.CallExpression>;
}

/** Each call of a method of the jest object, or of Vitest's, whether it is global, imported, renamed or chained. */
export function findJestCalls(program: t.Program, references: References): JestCall[] {
  const calls: JestCall[] = [];
  const followed = new Set<t.Node>();
  const usesOf = (id: t.Node): Site[] => references.bindingOf(id)?.references ?? [];

  /** Calls `found` for each member that is taken from the object at `start`. */
  const eachMember = (start: Site, found: (name: string, site: Site) => void): void => {
    const { node, parent } = rewrap(start);
    if (!parent || followed.has(node)) return;
    followed.add(node);
    if (isMember(parent.node) && parent.node.object === node) found(keyOf(parent.node) ?? '', parent);
    if (parent.node.type === 'AwaitExpression') eachMember(parent, found);
    if (parent.node.type !== 'VariableDeclarator' || parent.node.init !== node) return;
    const { id } = parent.node;
    for (const use of usesOf(id)) eachMember(use, found);
    for (const property of id.type === 'ObjectPattern' ? id.properties : []) {
      if (property.type === 'ObjectProperty')
        for (const use of usesOf(property.value)) found(keyOf(property) ?? '', use);
    }
  };
  const followObject = (object: Site): void =>
    eachMember(object, (method, { node, parent }) => {
      if (!isCall(parent?.node) || parent.node.callee !== node) return;
      calls.push({ method, site: parent as Site<t.CallExpression> });
      if (/mock|resetModules/i.test(method) && !LOADING_METHODS.has(method) && method !== 'mocked')
        followObject(parent);
    });
  const followFramework = (site: Site): void =>
    eachMember(site, (name, member) => OBJECT_NAMES.includes(name) && followObject(member));

  // jest-hoist replaces `jest` with a call of this function.
  for (const [name, { references: uses }] of references.topLevel) {
    if (name.startsWith('_getJestObj')) for (const { parent } of uses) if (isCall(parent?.node)) followObject(parent);
  }
  for (const name of OBJECT_NAMES) references.globals.get(name)?.forEach(followObject);
  for (const name of ['globalThis', 'global']) references.globals.get(name)?.forEach(followFramework);
  references.importMetas.forEach(followFramework);
  for (const { parent } of references.globals.get('require') ?? []) {
    if (isCall(parent?.node) && FRAMEWORKS.includes(stringOf(parent.node.arguments[0]) ?? '')) followFramework(parent);
  }
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || !FRAMEWORKS.includes(node.source.value)) continue;
    for (const specifier of node.specifiers) {
      const imported = specifier.type === 'ImportSpecifier' ? dottedName(specifier.imported) : undefined;
      if (imported === undefined) usesOf(specifier.local).forEach(followFramework);
      else if (OBJECT_NAMES.includes(imported)) usesOf(specifier.local).forEach(followObject);
    }
  }
  return calls;
}

/** What a call mocks, or undefined where it mocks nothing. */
export function describeMock({ method, site }: JestCall, references: References): MockCall | undefined {
  if (AUTOMOCK_METHODS.has(method)) return { method, factory: 'automock' };
  const source = pathOf(site.node.arguments[0], references);
  if (method === 'requireActual' || method === 'requireMock') {
    // After `const lib = jest.requireActual('./lib'); jest.spyOn(lib, 'a')`, imports must still go through that barrel.
    // So a call whose result is used as a whole counts as a mock that cannot move.
    const isWhole = site.parent?.node.type !== 'SpreadElement' && !membersUsed(site, references);
    if (!isWhole || source === undefined || isInSplittableMock(site, source, references)) return undefined;
    return { method, source, factory: 'computed' };
  }
  if (!REPLACING_METHODS.has(method)) return undefined;
  if (
    !isPlainMock({ method, site }) ||
    stringOf(site.node.arguments[0]) === undefined ||
    site.node.arguments.length > 2
  )
    return { method, source, factory: 'computed' };
  if (site.node.arguments.length === 1) return { method, source, factory: 'automock' };
  return { method, source, factory: splittableFactoryOf(site.node, references)?.keys ?? 'computed' };
}

/** A path that is written out, held in a constant, or wrapped in `require.resolve()` or `import()`. */
function pathOf(argument: t.Node | undefined, references: References, depth = 0): string | undefined {
  if (!argument || depth > 4) return undefined;
  const node = unwrap(argument);
  if (node.type === 'ImportExpression') return stringOf(node.source);
  if (isCall(node) && (node.callee.type === 'Import' || dottedName(node.callee) === 'require.resolve')) {
    return stringOf(node.arguments[0]);
  }
  return stringOf(node) ?? pathOf(references.initializerOf(node), references, depth + 1);
}

/**
 * Whether a call is a `mock` or a `doMock` that is a statement of its own, so that several can take its place. One in a
 * chain, `jest.mock('./a').mock('./b')`, is not.
 */
export function isPlainMock({ method, site: { node, parent } }: JestCall): boolean {
  const isInBlock = /^(Program|BlockStatement)$/.test(parent?.parent?.node.type ?? '');
  const isOwnStatement = parent?.node.type === 'ExpressionStatement' && isInBlock;
  return /^(mock|doMock)$/.test(method) && isOwnStatement && isMember(node.callee) && !isCall(node.callee.object);
}

/**
 * The factory of a mock call, if it can be split into one for each of a barrel's modules, whichever those are. So its
 * properties share nothing but the real module, from which each reads only its own name:
 *
 *     () => { const actual = jest.requireActual('./lib'); return { ...actual, add: jest.fn(actual.add) }; }
 */
export function splittableFactoryOf(call: t.CallExpression, references: References): Factory | undefined {
  const [path, given] = call.arguments;
  const factory = given && readFactory(given, stringOf(path) ?? '', references);
  if (!factory || factory.node.async || factory.node.params.length > 0) return undefined;
  const { object, spread, statements, fetches } = factory;
  // In `{ add, ...actual }` the real `add` wins.
  const overridden = spread ? object.properties.slice(0, object.properties.indexOf(spread)) : [];
  if (overridden.some((property) => keyOf(property) !== '__esModule')) return undefined;
  if (statements.length === 0) return !spread || isCall(unwrap(spread.argument)) ? factory : undefined;

  const actual = statements.length === 1 ? fetches?.find(({ variable, isSpread }) => variable && isSpread) : undefined;
  const isInOwnProperty = ({ name, node }: { name: string; node: t.Node }): boolean =>
    object.properties.some((one) => keyOf(one) === name && sitesIn({ node: one }).some((site) => site.node === node));
  return actual?.reads.every((read) => isMember(read.node) && isInOwnProperty(read)) ? factory : undefined;
}

/** Whether a call gets the real module for the `const actual` of such a factory, and so moves along with the mock. */
function isInSplittableMock(fetch: Site, source: string, references: References): boolean {
  for (let site = fetch.parent; site; site = site.parent) {
    if (site.node.type !== 'CallExpression' || !/^(mock|doMock)$/.test(keyOf(site.node.callee) ?? '')) continue;
    const fetches = stringOf(site.node.arguments[0]) === source && splittableFactoryOf(site.node, references)?.fetches;
    return !!fetches && fetches.some(({ call }) => call === fetch.node);
  }
  return false;
}
