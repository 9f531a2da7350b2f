// Reads the factory of a mock call. The names in this file are those of the parts of this example:
//
//     vi.mock('./lib', async (importOriginal) => {
//       const actual = await importOriginal();           a declaration, whose call is a fetch of the real module
//       return { ...actual, add: vi.fn(actual.add) };    the object, with a spread of that fetch and a read from it
//     });
import type * as t from '@babel/types';
import { getBindingIdentifiers } from '../../../core/facts/babel-packages';
import type { JestCall } from '../../../core/facts/mock-calls';
import type { References } from '../../../core/facts/references';
import {
  isCall,
  isInlineFunction,
  isMember,
  isNamed,
  isWrapper,
  isWritten,
  keyOf,
  unwrap,
  type Site,
} from '../../../core/facts/syntax';

export interface Factory {
  object: t.ObjectExpression;
  /** The names that the object lists, but for `__esModule`. */
  keys: string[];
  /** The object spreads the real module, so that only its keys are replaced. */
  isPartial: boolean;
  declarations: Declaration[];
  /** Undefined where the real module is used in some other way than by a spread or a read. */
  fetches: Fetch[] | undefined;
}

/** A statement of the factory, before its `return`. */
export interface Declaration {
  node: t.Node;
  /** Each use of what it declares. */
  uses: t.Node[];
  /** It only gets a module, as `const React = require('react')` does, so each new factory can have a copy of it. */
  isRepeatable: boolean;
}

/** A call that gets the real module: `importOriginal()`, or `jest.requireActual('./lib')`. */
export interface Fetch {
  call: t.CallExpression;
  /** Set for `const actual = …` among the factory's declarations. */
  variable?: { id: t.Identifier; declaration: t.Node };
  isSpread: boolean;
  reads: Read[];
}

/** `actual.add`, or the `add` of `const { add } = jest.requireActual('./lib')`. */
export interface Read {
  name: string;
  node: t.MemberExpression | t.OptionalMemberExpression | t.ObjectProperty;
}

export const isWithin = (inner: t.Node, outer: t.Node): boolean =>
  (inner.start ?? 0) >= (outer.start ?? 0) && (inner.end ?? 0) <= (outer.end ?? 0);

/**
 * Undefined where the names that a factory replaces cannot be listed: it is not written in place, does more than
 * declare things and return an object, has a computed key, or spreads something other than the real module.
 * `naming` has the file's `jest` and `vi` calls whose first argument is the mocked path.
 */
export function readFactory(given: t.Node, naming: JestCall[], references: References): Factory | undefined {
  const factory = unwrap(given);
  if (!isInlineFunction(factory)) return undefined;
  const { statements, returned } = partsOf(factory);
  if (returned?.type !== 'ObjectExpression') return undefined;
  if (statements.some(({ type }) => type !== 'VariableDeclaration' && type !== 'FunctionDeclaration')) return undefined;

  const [parameter] = factory.params;
  const parameterUses = (parameter && references.bindingOf(parameter)?.references) ?? [];
  const parameterCalls = parameterUses.flatMap(({ node, parent }) =>
    parent?.node.type === 'CallExpression' && parent.node.callee === node ? (parent as Site<t.CallExpression>) : [],
  );
  const byPath = naming.filter(({ method }) => /^(requireActual|importActual)$/.test(method)).map(({ site }) => site);
  const fetchSites = [...parameterCalls, ...byPath];
  const isRealModule = (value: t.Node | undefined): boolean => {
    const node = value && withoutAwait(value);
    if (node?.type === 'Identifier') return isRealModule(references.initializerOf(node));
    return fetchSites.some((site) => site.node === node);
  };

  const spread = returned.properties.find((property) => property.type === 'SpreadElement');
  const keys = returned.properties.filter((property) => property !== spread).map(keyOf);
  if (!keys.every((key) => key !== undefined) || (spread && !isRealModule(spread.argument))) return undefined;

  const fetches = fetchSites.map((site) => readFetch(site, spread, statements, references));
  // After `helper(importOriginal)`, anything may have been read from the real module.
  const isParameterOnlyCalled = parameterCalls.length === parameterUses.length;
  return {
    object: returned,
    keys: keys.filter((key) => key !== '__esModule'),
    isPartial: !!spread,
    declarations: statements.map((node) => readDeclaration(node, isRealModule, references)),
    fetches: isParameterOnlyCalled && fetches.every((fetch) => fetch !== undefined) ? fetches : undefined,
  };
}

function partsOf({ body }: t.FunctionExpression | t.ArrowFunctionExpression): {
  statements: t.Node[];
  returned?: t.Node;
} {
  if (body.type !== 'BlockStatement') return { statements: [], returned: unwrap(body) };
  const last = body.body.at(-1);
  const returned = last?.type === 'ReturnStatement' && last.argument ? unwrap(last.argument) : undefined;
  return { statements: body.body.slice(0, -1), returned };
}

function withoutAwait(given: t.Node): t.Node {
  const node = unwrap(given);
  return node.type === 'AwaitExpression' ? withoutAwait(node.argument) : node;
}

/** What takes the value of an expression, past any `await`, parentheses and casts. */
export function consumerOf({ parent }: Site): Site | undefined {
  return parent && (parent.node.type === 'AwaitExpression' || isWrapper(parent.node)) ? consumerOf(parent) : parent;
}

/** Undefined where the real module is handed on, as in `wrap(actual)`, or its variable could not be copied alone. */
function readFetch(
  site: Site<t.CallExpression>,
  spread: t.Node | undefined,
  statements: t.Node[],
  references: References,
): Fetch | undefined {
  const consumer = consumerOf(site);
  const fetch: Fetch = { call: site.node, isSpread: false, reads: [] };
  let uses: Site[] = [site];
  if (consumer?.node.type === 'VariableDeclarator' && consumer.node.id.type === 'Identifier') {
    const { id } = consumer.node;
    const declaration = consumer.parent?.node as t.VariableDeclaration;
    if (!statements.includes(declaration) || declaration.declarations.length > 1) return undefined;
    fetch.variable = { id, declaration };
    uses = references.bindingOf(id)?.references ?? [];
  }
  for (const use of uses) {
    const taker = consumerOf(use);
    const reads = taker && readsBy(taker);
    if (spread && taker?.node === spread) fetch.isSpread = true;
    else if (reads) fetch.reads.push(...reads);
    else return undefined;
  }
  return fetch;
}

/** The names that `actual.add` or `const { add } = actual` reads. Undefined for any other use, or a computed name. */
function readsBy(site: Site): Read[] | undefined {
  const { node } = site;
  const isPattern = node.type === 'VariableDeclarator' && node.id.type === 'ObjectPattern';
  if (!isPattern && (!isMember(node) || isWritten(site))) return undefined;
  const nodes = isPattern ? (node.id as t.ObjectPattern).properties : [node];
  const reads = nodes.map((one) => ({ name: keyOf(one), node: one }));
  return reads.every(({ name }) => name !== undefined) ? (reads as Read[]) : undefined;
}

function readDeclaration(node: t.Node, isRealModule: (value: t.Node) => boolean, references: References): Declaration {
  const ids = node.type === 'FunctionDeclaration' ? [node.id as t.Node] : Object.values(getBindingIdentifiers(node));
  const getsModule = ({ init }: t.VariableDeclarator): boolean => {
    const value = init ? withoutAwait(init) : undefined;
    if (value?.type === 'ImportExpression' || (value && isRealModule(value))) return true;
    if (!isCall(value)) return false;
    const { callee } = value;
    return (
      callee.type === 'Import' || isNamed(callee, 'require') || /^(require|import)Actual$/.test(keyOf(callee) ?? '')
    );
  };
  return {
    node,
    uses: ids.flatMap((id) => references.bindingOf(id)?.references ?? []).map((use) => use.node),
    isRepeatable: node.type === 'VariableDeclaration' && node.declarations.every(getsModule),
  };
}
