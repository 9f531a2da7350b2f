import type * as t from '@babel/types';
import type { References } from '../../core/facts/references';
import {
  dottedName,
  isCall,
  isInlineFunction,
  isMember,
  isWritten,
  keyOf,
  stringOf,
  type Site,
} from '../../core/facts/syntax';

/**
 * A mock that replaces some names and passes the others on. Those others need not load until a module imports them.
 *
 *     vi.mock('./lib', async (importOriginal) => {
 *       const actual = await importOriginal();
 *       return { ...actual, add: vi.fn(actual.add) };
 *     });
 */
export interface SpreadMockSite {
  request: string;
  factory: t.Node;
  /** `importOriginal()`, or `vi.importActual('./lib')`. */
  original: t.Node;
  /** The names that it replaces. */
  keys: string[];
  /** The names that it reads from the original. */
  reads: string[];
}

/**
 * Whether a file's text may have such a mock that is safe to take over. It is not if the file also resets modules or
 * changes its mocks, since the mock's object would outlast the modules that its names come from.
 */
export const mayHaveSpreadMocks = (code: string): boolean =>
  /\b(?:vi|vitest)\.mock\([^()]+, async\b/.test(code) && !/\b(?:resetModules|doMock|doUnmock|unmock)\b/.test(code);

/** A file's spread mocks. A path that is mocked twice has none. */
export function findSpreadMocks(program: t.Program, references: References): SpreadMockSite[] {
  const calls = program.body.flatMap((statement) => {
    const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    return isCall(call) && /^(?:vi|vitest)\.mock$/.test(dottedName(call.callee) ?? '') ? [call] : [];
  });
  const requests = calls.map((call) => stringOf(call.arguments[0]));
  return calls.flatMap(({ arguments: [, factory] }, i) => {
    const request = requests[i];
    const isOnlyMock = request !== undefined && requests.indexOf(request) === requests.lastIndexOf(request);
    return (isOnlyMock && isInlineFunction(factory) && readFactory(request, factory, references)) || [];
  });
}

type Factory = t.FunctionExpression | t.ArrowFunctionExpression;

/**
 * Undefined unless the factory returns `{ ...original, a, b }` with plain keys, and has no other use for the original
 * than to read names from it.
 */
function readFactory(request: string, factory: Factory, references: References): SpreadMockSite | undefined {
  const [spread, ...others] = returnedObject(factory)?.properties ?? [];
  const keys = others.map(keyOf);
  const loading = findOriginal(request, factory, references);
  if (spread?.type !== 'SpreadElement' || !loading || !keys.every((key) => key !== undefined)) return undefined;

  const parent = loading.parent?.node;
  const isVariable = parent?.type === 'VariableDeclarator' && parent.id.type === 'Identifier';
  const uses = isVariable ? (references.bindingOf(parent.id)?.references ?? []) : [loading];
  const reads = uses.filter(({ node }) => node !== spread.argument).map(nameReadAt);
  const isSpread = reads.length < uses.length;
  if (!isSpread || !reads.every((name) => name !== undefined)) return undefined;
  return { request, factory, original: loading.node.argument, keys, reads: [...new Set(reads)] };
}

/** The object literal that a function returns, if it can return nothing else. */
function returnedObject({ body }: Factory): t.ObjectExpression | undefined {
  if (body.type !== 'BlockStatement') return body.type === 'ObjectExpression' ? body : undefined;
  const last = body.body.at(-1);
  const isStraight = body.body.slice(0, -1).every(({ type }) => /Declaration$|^ExpressionStatement$/.test(type));
  return isStraight && last?.type === 'ReturnStatement' && last.argument?.type === 'ObjectExpression'
    ? last.argument
    : undefined;
}

/** The factory's one `await`, if that is of the original module, and the factory has no other way to that module. */
function findOriginal(request: string, factory: Factory, references: References): Site<t.AwaitExpression> | undefined {
  const parameters = factory.params.map((parameter) => references.bindingOf(parameter));
  const parameterUses = parameters.flatMap((binding) => binding?.references ?? []);
  const awaits = awaitsIn({ node: factory.body });
  const [site] = awaits;
  const call = site?.node.argument;
  if (awaits.length !== 1 || !isCall(call) || parameters.includes(undefined)) return undefined;
  const isImportActual = /^(?:vi|vitest)\.importActual$/.test(dottedName(call.callee) ?? '');
  if (isImportActual) return stringOf(call.arguments[0]) === request && parameterUses.length === 0 ? site : undefined;
  return parameterUses.length === 1 && parameterUses[0]?.node === call.callee ? site : undefined;
}

/** Each `await` below a node, but for those of inner functions, which run later. */
function awaitsIn(site: Site): Site<t.AwaitExpression>[] {
  if (/Function|Method/.test(site.node.type)) return [];
  const children = Object.values(site.node)
    .flat()
    .filter((value): value is t.Node => typeof value?.type === 'string');
  const below = children.flatMap((node) => awaitsIn({ node, parent: site }));
  return site.node.type === 'AwaitExpression' ? [site as Site<t.AwaitExpression>, ...below] : below;
}

function nameReadAt({ node, parent }: Site): string | undefined {
  const isRead = !!parent && isMember(parent.node) && parent.node.object === node && !isWritten(parent);
  return isRead ? keyOf(parent.node) : undefined;
}
