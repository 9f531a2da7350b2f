import type * as t from '@babel/types';
import type { Factory } from '../../core/facts/mock-factory';
import type { References } from '../../core/facts/references';
import { dottedName, isCall, keyOf, stringOf, type Site } from '../../core/facts/syntax';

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
  // It loads Babel's parser, which most runs do not need.
  const { readFactory, sitesIn } =
    require('../../core/facts/mock-factory') as typeof import('../../core/facts/mock-factory');
  const calls = program.body.flatMap((statement) => {
    const call = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    return isCall(call) && /^(?:vi|vitest)\.mock$/.test(dottedName(call.callee) ?? '') ? [call] : [];
  });
  const requests = calls.map((call) => stringOf(call.arguments[0]));
  return calls.flatMap(({ arguments: [, given] }, i) => {
    const request = requests[i];
    const isOnlyMock = request !== undefined && requests.indexOf(request) === requests.lastIndexOf(request);
    const factory = isOnlyMock && given && readFactory(given, request, references);
    return (factory && toSpreadMock(request, factory, sitesIn({ node: factory.node.body }))) || [];
  });
}

/** Undefined unless the factory returns `{ ...original, a, b }`, and that original is the one thing that it awaits. */
function toSpreadMock(
  request: string,
  { node, object, spread, fetches }: Factory,
  body: Site[],
): SpreadMockSite | undefined {
  const [first, ...others] = object.properties;
  const [fetch, another] = fetches ?? [];
  const awaited = body.flatMap((site) =>
    site.node.type === 'AwaitExpression' && !runsLater(site) ? site.node.argument : [],
  );
  if (!spread || first !== spread || !fetch || another || awaited.length !== 1 || awaited[0] !== fetch.call)
    return undefined;
  const reads = [...new Set(fetch.reads.map(({ name }) => name))];
  return { request, factory: node, original: fetch.call, keys: others.map(keyOf) as string[], reads };
}

const runsLater = ({ parent }: Site): boolean =>
  !!parent && (/Function|Method/.test(parent.node.type) || runsLater(parent));
