import type * as t from '@babel/types';
import { getBindingIdentifiers } from '../../../core/facts/babel-packages';
import { findRequires } from '../../../core/facts/module-object';
import { describeMock, findJestCalls, isPlainMock, type JestCall } from '../../../core/facts/mock-calls';
import {
  consumerOf,
  getsActual,
  readFactory,
  sitesIn,
  expressionBehind,
  type Factory,
  type Fetch,
} from '../../../core/facts/mock-factory';
import { parseAnyDialect } from '../../../core/facts/parse';
import { References } from '../../../core/facts/references';
import { dottedName, isCall, isMember, isNamed, isWritten, keyOf, stringOf, unwrap } from '../../../core/facts/syntax';
import type { Module } from '../../../core/graph/module';
import { endOf, startOf } from '../../project/text-edits';

/** One place where a test replaces some or all of a module's exports. */
export interface MockSite {
  id: string;
  file: Module;
  target: Module;
  /** Set where the real module loads, and only these names are replaced: by a spy, or beside `...actual`. */
  replacedNames?: string[];
  /** It has `...actual`, which copies the other names. */
  isSpread?: boolean;
  /** Set where the call is simple enough to be written again for other modules. */
  call?: MovableCall;
}

export interface MovableCall {
  statement: t.Node;
  /** The mocked path as it is written. */
  source: string;
  /** Each literal of that path in the call, those in types included: `typeof import('./lib')`. */
  literals: t.Node[];
  /** The name by which the call knows the test runner: `jest` or `vi`. */
  runner: string;
  /** It is a `mock` at the top of the file, so it applies to all of the file's tests. A `doMock` is not. */
  isHoisted: boolean;
  /** Absent for an automock. */
  factory?: Factory & { fetches: Fetch[]; declarations: Declaration[] };
}

/** A statement of the factory, before its `return`. */
export interface Declaration {
  node: t.Node;
  /** Each use of what it declares. */
  uses: t.Node[];
  /** It only gets a module, as `const React = require('react')` does, so each new factory can have a copy of it. */
  isRepeatable: boolean;
}

export const isWithin = (inner: t.Node, outer: t.Node): boolean =>
  startOf(inner) >= startOf(outer) && endOf(inner) <= endOf(outer);

/** The mocks and the spies of a file. */
export function readMockSites(file: Module, text: string): MockSite[] {
  const { program } = parseAnyDialect(text, file.path);
  const references = new References(program);
  const calls = findJestCalls(program, references);
  const siteOf = (node: t.Node, source: string, more: Partial<MockSite>): MockSite => {
    return { id: `${file.path}\0${node.start}`, file, target: file.edgeTo(source, 'import').target, ...more };
  };
  const replacing = (name: string | undefined): Partial<MockSite> =>
    name === undefined ? {} : { replacedNames: [name] };
  const moduleObjects = findModuleObjects(program, references, calls);

  const sites = calls.flatMap((call): MockSite | [] => {
    const { node } = call.site;
    // jest.spyOn(lib, 'add')
    if (/^(spyOn|replaceProperty)$/.test(call.method)) {
      const object = node.arguments[0] && unwrap(node.arguments[0]);
      const source = object && moduleObjects.get(references.bindingOf(object)?.id ?? object);
      return source ? siteOf(node, source, replacing(stringOf(node.arguments[1]))) : [];
    }
    const source = /^require/.test(call.method) ? undefined : describeMock(call, references)?.source;
    return source === undefined ? [] : siteOf(node, source, readMock(call, source, calls, references));
  });
  // lib.add = jest.fn()
  for (const [id, source] of moduleObjects) {
    for (const { parent } of references.bindingOf(id)?.references ?? []) {
      if (parent && isMember(parent.node) && isWritten(parent))
        sites.push(siteOf(parent.node, source, replacing(keyOf(parent.node))));
    }
  }
  return sites;
}

/** From each expression and variable whose value is a whole module, as `lib` in `import * as lib`, to its path. */
function findModuleObjects(program: t.Program, references: References, calls: JestCall[]): Map<t.Node, string> {
  const objects = new Map<t.Node, string>();
  for (const node of program.body.filter((statement) => statement.type === 'ImportDeclaration')) {
    for (const { type, local } of node.specifiers)
      if (type === 'ImportNamespaceSpecifier') objects.set(local, node.source.value);
  }
  const fetches = calls.filter(({ method }) => /^(require|import)(Actual|Mock)$/.test(method));
  for (const { site } of [...findRequires(references), ...fetches]) {
    const source = stringOf(site.node.arguments[0]) ?? '';
    const consumer = consumerOf(site)?.node;
    objects.set(site.node, source);
    if (consumer?.type === 'VariableDeclarator') objects.set(consumer.id, source);
  }
  return objects;
}

/** What can be told of a mock call. With no field, it replaces the whole module and cannot move. */
function readMock(mock: JestCall, source: string, calls: JestCall[], references: References): Partial<MockSite> {
  const naming = calls.filter(({ site }) => stringOf(site.node.arguments[0]) === source);
  const call = readStatement(mock, source, naming);
  const [, given] = mock.site.node.arguments;
  // Vitest's `vi.mock('./lib', { spy: true })` is an automock too.
  if (!given || given.type === 'ObjectExpression') return { call };
  const factory = readFactory(given, source, references);
  // Any other statement may change what the factory returns: `actual.add = jest.fn()`.
  if (!factory?.statements.every(({ type }) => /^(Variable|Function)Declaration$/.test(type))) return {};
  const { fetches, spread, keys, statements } = factory;
  const declarations = statements.map((node) => readDeclaration(node, fetches ?? [], references));
  return {
    replacedNames: spread && keys,
    isSpread: !!spread,
    call: call && fetches && { ...call, factory: { ...factory, fetches, declarations } },
  };
}

function readDeclaration(node: t.Node, fetches: Fetch[], references: References): Declaration {
  const ids = node.type === 'FunctionDeclaration' ? [node.id as t.Node] : Object.values(getBindingIdentifiers(node));
  const getsModule = ({ init }: t.VariableDeclarator): boolean => {
    const value = init && expressionBehind(init, references);
    if (!value) return false;
    const isRequire = isCall(value) && isNamed(value.callee, 'require');
    return isRequire || getsActual(value) || !!importedLiteral(value) || fetches.some(({ call }) => call === value);
  };
  return {
    node,
    uses: ids.flatMap((id) => references.bindingOf(id)?.references ?? []).map((use) => use.node),
    isRepeatable: node.type === 'VariableDeclaration' && node.declarations.every(getsModule),
  };
}

/** Undefined unless the call is a statement of its own, and no other such call, as an `unmock`, has the same path. */
function readStatement({ method, site }: JestCall, source: string, naming: JestCall[]): MovableCall | undefined {
  const { callee, arguments: given } = site.node;
  const [runner] = dottedName(callee)?.split('.') ?? [];
  if (!isPlainMock({ method, site }) || !runner || given.length > 2) return undefined;
  const statement = site.parent?.node as t.Node;
  if (!naming.every((other) => isWithin(other.site.node, statement))) return undefined;

  const literals = sitesIn({ node: statement }).flatMap(({ node }) => {
    const isNaming = naming.some((other) => other.site.node === node);
    const literal = isNaming ? (node as t.CallExpression).arguments[0] : importedLiteral(node);
    return literal && stringOf(literal) === source ? literal : [];
  });
  if (!literals.some((literal) => isWithin(literal, given[0] as t.Node))) return undefined;
  return {
    statement,
    source,
    literals,
    runner,
    isHoisted: method === 'mock' && site.parent?.parent?.node.type === 'Program',
  };
}

/** The path in `import('./lib')`, as a value or as a type. */
function importedLiteral(node: t.Node): t.Node | undefined {
  if (node.type === 'TSImportType') return node.argument;
  if (node.type === 'ImportExpression') return node.source;
  return isCall(node) && node.callee.type === 'Import' ? node.arguments[0] : undefined;
}
