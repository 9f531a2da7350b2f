import type * as t from '@babel/types';
import { findRequires } from '../../facts/members';
import { describeMock, findJestCalls, type JestCall } from '../../facts/mock-calls';
import { parseAnyDialect } from '../../facts/parse';
import { References } from '../../facts/references';
import { dottedName, isCall, isMember, isWritten, keyOf, stringOf, unwrap } from '../../facts/syntax';
import type { Module } from '../../graph/module';

/** One place where a test replaces some or all of a module's exports. */
export interface MockSite {
  id: string;
  file: Module;
  target: Module;
  /** Set where the real module loads, and only these names are replaced. */
  only?: string[];
  /** Set where the call is simple enough to be written again for other modules. */
  shape?: MockShape;
}

export interface MockShape {
  statement: t.Node;
  /** Each literal that names the module. */
  literals: t.Node[];
  /** Absent for an automock. */
  object?: t.ObjectExpression;
  isJest: boolean;
  /** The factory does nothing but fetch the real module and return its object, so it can run several times. */
  isRepeatable: boolean;
}

const FETCHES_ACTUAL = /^(requireActual|importActual)$/;

/** The mocks and the spies of a file. */
export function readMockSites(file: Module, text: string): MockSite[] {
  const { program } = parseAnyDialect(text, file.path);
  const references = new References(program);
  const calls = findJestCalls(program, references);
  const siteOf = (node: t.Node, source: string, more: Partial<MockSite>): MockSite => {
    return { id: `${file.path}\0${node.start}`, file, target: file.edgeTo(source, 'import').target, ...more };
  };
  const wholes = findWholeModules(program, references, calls);
  const sites = calls.flatMap((call): MockSite | [] => {
    const { node } = call.site;
    if (/^(spyOn|replaceProperty)$/.test(call.method)) {
      const object = node.arguments[0] && unwrap(node.arguments[0]);
      const source = object && wholes.get(references.bindingOf(object)?.id ?? object);
      const name = stringOf(node.arguments[1]);
      return source ? siteOf(node, source, { only: name === undefined ? undefined : [name] }) : [];
    }
    const source = /^require/.test(call.method) ? undefined : describeMock(call, references)?.source;
    return source === undefined ? [] : siteOf(node, source, readCall(call, source, calls, references));
  });
  for (const [id, source] of wholes) {
    for (const { parent } of references.bindingOf(id)?.references ?? []) {
      if (!parent || !isMember(parent.node) || !isWritten(parent)) continue;
      const name = keyOf(parent.node);
      sites.push(siteOf(parent.node, source, { only: name === undefined ? undefined : [name] }));
    }
  }
  return sites;
}

/** From each expression and variable that holds a whole module to its path. */
function findWholeModules(program: t.Program, references: References, calls: JestCall[]): Map<t.Node, string> {
  const wholes = new Map<t.Node, string>();
  for (const node of program.body.filter((statement) => statement.type === 'ImportDeclaration')) {
    for (const { type, local } of node.specifiers)
      if (type === 'ImportNamespaceSpecifier') wholes.set(local, node.source.value);
  }
  const fetches = calls.filter(({ method }) => /^(require|import)(Actual|Mock)$/.test(method));
  for (const { site } of [...findRequires(references), ...fetches]) {
    const source = stringOf(site.node.arguments[0]) ?? '';
    let holder = site.parent;
    while (holder && (holder.node.type === 'AwaitExpression' || unwrap(holder.node) !== holder.node))
      holder = holder.parent;
    wholes.set(site.node, source);
    if (holder?.node.type === 'VariableDeclarator') wholes.set(holder.node.id, source);
  }
  return wholes;
}

function readCall(
  { method, site }: JestCall,
  source: string,
  calls: JestCall[],
  references: References,
): Partial<MockSite> {
  const [literal, given, options] = site.node.arguments;
  const statement = site.parent?.node;
  const { callee } = site.node;
  const naming = calls.filter((call) => stringOf(call.site.node.arguments[0]) === source).map((call) => call.site.node);
  const isWithin = (node: t.Node): boolean =>
    (node.start ?? 0) >= (site.node.start ?? 0) && (node.end ?? 0) <= (site.node.end ?? 0);
  const isAlone =
    method === 'mock' &&
    !options &&
    stringOf(literal) === source &&
    naming.every(isWithin) &&
    statement?.type === 'ExpressionStatement' &&
    site.parent?.parent?.node.type === 'Program' &&
    isMember(callee) &&
    callee.object.type === 'Identifier';
  const base = isAlone && {
    statement,
    literals: naming.map(({ arguments: [first] }) => first as t.Node),
    isJest: dottedName(callee) === 'jest.mock',
  };
  if (!given) return method === 'mock' && base ? { shape: { ...base, isRepeatable: true } } : {};

  const factory = unwrap(given);
  if (factory.type !== 'ArrowFunctionExpression' && factory.type !== 'FunctionExpression') return {};
  const body = factory.body.type === 'BlockStatement' ? factory.body.body : undefined;
  const last = body?.at(-1);
  const returned = body ? last?.type === 'ReturnStatement' && last.argument : factory.body;
  const object = returned ? unwrap(returned) : undefined;
  const others = body?.slice(0, -1) ?? [];
  if (object?.type !== 'ObjectExpression' || others.some(({ type }) => !/^(Variable|Function)Declaration$/.test(type)))
    return {};

  const isActual = (given: t.Node | undefined): boolean => {
    const node = given && unwrap(given);
    if (node?.type === 'AwaitExpression') return isActual(node.argument);
    if (node?.type === 'Identifier') return isActual(references.initializerOf(node));
    if (!isCall(node)) return false;
    const isParameter = !!factory.params[0] && references.bindingOf(node.callee)?.id === factory.params[0];
    return isParameter || (FETCHES_ACTUAL.test(keyOf(node.callee) ?? '') && stringOf(node.arguments[0]) === source);
  };
  const spread = object.properties.find((property) => property.type === 'SpreadElement');
  const keys = object.properties.filter((property) => property !== spread).map(keyOf);
  if (!keys.every((key) => key !== undefined) || (spread && !isActual(spread.argument))) return {};

  // A factory that also reads from the real barrel would not find those names in one origin.
  const variable = spread && references.bindingOf(unwrap(spread.argument));
  const fetches = naming.length - 1 + factory.params.flatMap((id) => references.bindingOf(id)?.references ?? []).length;
  const onlySpreads = fetches === (spread ? 1 : 0) && (variable?.references.length ?? 1) === 1;
  return {
    only: spread && keys.filter((key) => key !== '__esModule'),
    shape: base && onlySpreads ? { ...base, object, isRepeatable: others.length === (variable ? 1 : 0) } : undefined,
  };
}
