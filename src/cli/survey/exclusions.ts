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
  /** Paths to other libraries that cannot be entered. With `export { a } from 'kit'`, an import of `a` ends at 'kit'. */
  requests: Set<string>;
  /** The mock calls that cannot move after all, by `MockSite.id`. */
  mocks: Set<string>;
}

export const noExclusions = (): Exclusions => ({ files: new Set(), requests: new Set(), mocks: new Set() });

/** What the next round of planning must exclude, or undefined where the last one found nothing new. */
export function widenExclusions(known: Exclusions, found: Exclusions): Exclusions | undefined {
  const united = (kind: keyof Exclusions): Set<string> => new Set([...known[kind], ...found[kind]]);
  const [requests, files, mocks] = [united('requests'), united('files'), united('mocks')];
  // With a new request excluded, an import that stayed may be rewritten to that library's entry after all. So the
  // files and mocks of this round are dropped. Those that still stay are found again in the next.
  if (requests.size > known.requests.size) return { ...known, requests };
  return files.size > known.files.size || mocks.size > known.mocks.size ? { requests, files, mocks } : undefined;
}
