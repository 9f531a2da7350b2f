/**
 * What `fix` will leave as it is, although the planner would rewrite it. The planner must be told, because a plan for
 * one import counts on the others being rewritten too:
 *
 *     lib/index.js:  export * from './a';  export * from './b';
 *     lib/a.js:      import * as lib from '.';  export const a = lib.b;
 *
 * The planner takes that cycle to be gone once a.js imports b.js directly. But `fix` does not rewrite `import * as`.
 * It learns such things only as it plans, so it notes them here, and plans again.
 */
export interface Exclusions {
  /** The files that keep an import which is part of a cycle, as lib/a.js does. None of that cycle is then undone. */
  files: Set<string>;
  /** The mock calls that cannot move after all, by `MockSite.id`. */
  mocks: Set<string>;
}

export const noExclusions = (): Exclusions => ({ files: new Set(), mocks: new Set() });

/** What the next round of planning must exclude, or undefined where the last one found nothing new. */
export function widenExclusions(known: Exclusions, found: Exclusions): Exclusions | undefined {
  const united = (kind: keyof Exclusions): Set<string> => new Set([...known[kind], ...found[kind]]);
  const [files, mocks] = [united('files'), united('mocks')];
  return files.size > known.files.size || mocks.size > known.mocks.size ? { files, mocks } : undefined;
}
