/**
 * Why the project's linter or formatter would not accept a file once it is rewritten. `fix` learns that only by trying,
 * and then starts again without the rewrites that are to blame.
 */
export interface Objection {
  why: string;
  /** The new paths that are to blame. Without them, nothing in the file changes. */
  sources?: string[];
}

/** How `why` ends where sorting would change nothing but the cascade. */
export const STYLE_ORDER = 'would change the order of style sheets';

/** Adds the objections that a try has met to those known. False where that would not change the next try. */
export function addObjections(known: Map<string, Objection>, met: Map<string, Objection>): boolean {
  const news = [...met].filter(([file]) => !known.has(file) || known.get(file)?.sources);
  // A file that fails a second time is left as it is, so that the tries come to an end.
  for (const [file, { why, sources }] of news)
    known.set(file, known.has(file) || !sources?.length ? { why } : { why, sources });
  return news.length > 0;
}
