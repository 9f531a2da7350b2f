/**
 * A plan for one import counts on others being rewritten too: that may be what undoes a cycle. But `fix` keeps some
 * imports that the planner would rewrite, and learns which only as it plans. It notes them here, and plans again.
 */
export interface Exclusions {
  /** Files in a cycle of which an import stays, as `import * as lib from '.'` does. None of that cycle is then undone. */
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
  // An import that now ends at a library's entry may be rewritten after all, so the other findings may not recur.
  if (requests.size > known.requests.size) return { ...known, requests };
  return files.size > known.files.size || mocks.size > known.mocks.size ? { requests, files, mocks } : undefined;
}
