// Which statements carry out a plan. The Babel plugin builds nodes from these, and the Vite plugin and `fix` print them.
import type * as t from '@babel/types';
import { accessedName, type Access } from '../facts/facts';
import type { MemberUse } from '../facts/module-object';
import type { Site } from '../facts/syntax';
import { addTo } from '../files/remember';
import type { Origin } from '../plan/plan';

/** One name to take from a module. */
interface Wanted {
  /** How its statement begins: `import`, `export`, `import type`, or `const` for a `require`. */
  keyword: string;
  access: Access;
  /** It has a `type` of its own, as in `import { type A }`, and so must stand between the braces. */
  isMarkedAsType?: boolean;
}

/** What stands before the `from` of one statement: `import * as namespace`, or `import main, { listed }`. */
export interface Clause<T> {
  keyword: string;
  namespace?: T;
  main?: T;
  listed: T[];
}

/** For each index into a plan's `loads`, the names to take from that module, each with the way to take it. */
export function namesByLoad<T extends { name: string }>(
  origins: Pick<Origin, 'name' | 'load' | 'access'>[],
  names: T[],
): Map<number, (T & { access: Access })[]> {
  const byName = new Map(origins.map((origin) => [origin.name, origin]));
  const byLoad = new Map<number, (T & { access: Access })[]>();
  for (const one of names) {
    const { load, access } = byName.get(one.name) as Origin;
    addTo(byLoad, load, { ...one, access });
  }
  return byLoad;
}

/** The fewest statements that take these names from one module. */
export function clausesFor<T extends Wanted>(names: T[]): Clause<T>[] {
  const byKeyword = new Map<string, T[]>();
  for (const one of names) addTo(byKeyword, one.keyword, one);
  return [...byKeyword].flatMap(([keyword, all]) => {
    const namespaces = all.filter(({ access }) => accessedName(access) === undefined);
    const named = all.filter(({ access }) => accessedName(access) !== undefined);
    // `import type A, { B }` is not allowed, and `export A from` is only a proposal.
    const mayHaveMain = keyword === 'import' || (keyword.startsWith('import') && all.length === 1);
    const main = named.find(({ access, isMarkedAsType }) => mayHaveMain && access.via === 'default' && !isMarkedAsType);
    const clauses = namespaces.map((namespace): Clause<T> => ({ keyword, namespace, listed: [] }));
    return named.length > 0 ? [...clauses, { keyword, main, listed: named.filter((one) => one !== main) }] : clauses;
  });
}

/**
 * Sorts the uses of a module object by what must be replaced: `members` has each `lib.a`, and `patterns` leads from the
 * declarator of each `const { a, b } = lib` to its names. There `lib` becomes an object of their values.
 */
export function placesOf(uses: MemberUse[]): { members: MemberUse[]; patterns: Map<t.VariableDeclarator, string[]> } {
  const patterns = new Map<t.VariableDeclarator, string[]>();
  for (const { name, site } of uses) {
    const declarator = declaratorOf(site);
    if (declarator) addTo(patterns, declarator, name);
  }
  return { members: uses.filter(({ site }) => !declaratorOf(site)), patterns };
}

function declaratorOf({ node, parent }: Site): t.VariableDeclarator | undefined {
  const outer = parent?.parent?.node;
  return node.type === 'ObjectProperty' && outer?.type === 'VariableDeclarator' ? outer : undefined;
}
