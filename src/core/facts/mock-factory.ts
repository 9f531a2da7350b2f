// Reads the factory of a mock call, for the Babel plugin, the Vite plugin and `fix` alike. Its parts have these names:
//
//     vi.mock('./lib', async (importOriginal) => {
//       const actual = await importOriginal();           a statement, whose call is a fetch of the real module
//       return { ...actual, add: vi.fn(actual.add) };    the object, with a spread of that fetch and a read from it
//     });
import type * as t from '@babel/types';
import { childrenOf, type References } from './references';
import { isCall, isInlineFunction, isMember, isWrapper, isWritten, keyOf, stringOf, unwrap, type Site } from './syntax';

export interface Factory {
  node: t.FunctionExpression | t.ArrowFunctionExpression;
  /** What stands before its `return`. */
  statements: t.Node[];
  object: t.ObjectExpression;
  /** The names that the object lists, but for `__esModule`. */
  keys: string[];
  /** Set where the object spreads the real module, so that only its keys are replaced. */
  spread?: t.SpreadElement;
  /** Undefined where the real module is used in some other way than by a spread or a read. */
  fetches: Fetch[] | undefined;
}

/** A call that gets the real module: `importOriginal()`, or `jest.requireActual('./lib')`. */
export interface Fetch {
  call: t.CallExpression;
  /** Set for `const actual = …` among the factory's statements. */
  variable?: { id: t.Identifier; declaration: t.Node };
  isSpread: boolean;
  reads: Read[];
}

/** `actual.add`, or the `add` of `const { add } = jest.requireActual('./lib')`. */
export interface Read {
  name: string;
  node: t.MemberExpression | t.OptionalMemberExpression | t.ObjectProperty;
}

/**
 * Undefined where the names that a factory replaces cannot be listed: it is not written in place, may return something
 * other than one object, has a computed key, or spreads something other than the real module.
 */
export function readFactory(given: t.Node, source: string, references: References): Factory | undefined {
  const node = unwrap(given);
  if (!isInlineFunction(node) || node.generator) return undefined;
  const { statements, returned: object } = partsOf(node);
  if (object?.type !== 'ObjectExpression') return undefined;
  if (!statements.every(({ type }) => /Declaration$|^ExpressionStatement$/.test(type))) return undefined;

  const parameters = node.params.map((parameter) => references.bindingOf(parameter));
  const parameterUses = parameters.flatMap((binding) => binding?.references ?? []).map((use) => use.node);
  const isFetch = (call: t.Node | undefined): boolean =>
    call?.type === 'CallExpression' &&
    (parameterUses.includes(call.callee) || (getsActual(call) && stringOf(call.arguments[0]) === source));
  const spread = object.properties.find((property) => property.type === 'SpreadElement');
  const keys = object.properties.filter((property) => property !== spread).map(keyOf);
  if (!keys.every((key) => key !== undefined)) return undefined;
  if (spread && !isFetch(expressionBehind(spread.argument, references))) return undefined;

  const sites = sitesIn({ node }).filter((site) => isFetch(site.node)) as Site<t.CallExpression>[];
  const fetches = sites.map((site) => readFetch(site, spread, statements, references));
  const isUnderstood =
    // After `helper(importOriginal)`, anything may have been read from the real module.
    !parameters.includes(undefined) &&
    parameterUses.every((use) => sites.some((site) => site.node.callee === use)) &&
    // What is spread may have been fetched outside the factory.
    (!spread || fetches.some((fetch) => fetch?.isSpread));
  return {
    node,
    statements,
    object,
    keys: keys.filter((key) => key !== '__esModule'),
    spread,
    fetches: isUnderstood && fetches.every((fetch) => fetch !== undefined) ? fetches : undefined,
  };
}

/** `jest.requireActual(…)` or `vi.importActual(…)` */
export const getsActual = (node: t.Node | undefined): boolean =>
  isCall(node) && /^(require|import)Actual$/.test(keyOf(node.callee) ?? '');

/** A site, and all that are below it. */
export function sitesIn(site: Site, found: Site[] = []): Site[] {
  found.push(site);
  for (const node of childrenOf(site.node)) sitesIn({ node, parent: site }, found);
  return found;
}

function partsOf({ body }: Factory['node']): { statements: t.Node[]; returned?: t.Node } {
  if (body.type !== 'BlockStatement') return { statements: [], returned: unwrap(body) };
  const last = body.body.at(-1);
  const returned = last?.type === 'ReturnStatement' && last.argument ? unwrap(last.argument) : undefined;
  return { statements: body.body.slice(0, -1), returned };
}

/** What gives an expression its value, past any `await`, casts and constants. */
export function expressionBehind(given: t.Node, references: References, depth = 0): t.Node | undefined {
  const node = unwrap(given);
  if (node.type !== 'AwaitExpression' && node.type !== 'Identifier') return node;
  const inner = node.type === 'Identifier' ? references.initializerOf(node) : node.argument;
  // `const a = b, b = a` would never end.
  return inner && depth < 8 ? expressionBehind(inner, references, depth + 1) : undefined;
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
