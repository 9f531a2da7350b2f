/** One step from a test file towards a change: `file` imports `name` from the next step's file, or else all of it. */
export interface ChainStep {
  file: string;
  name?: string;
}

/** How a test file gets at a changed file. */
export interface Reading {
  chain: ChainStep[];
  /** It takes one of that file's several exports, and the edit may be to another. */
  readsPart?: boolean;
}

/** Why a test file runs. A `chain` starts at the test file or at a set-up file. A `cause` ends a sentence about `file`. */
export type ReasonToRun =
  /** The test file or its snapshot is among the changed files. */
  | { kind: 'changed' }
  | { kind: 'failed' }
  /** The names that it imports lead to a changed file. */
  | ({ kind: 'reads' } & Reading)
  /** Its last green run ran a changed file. */
  | ({ kind: 'ran'; file: string } & Reading)
  /** It may depend on the change, because of `file`. The name of this kind is part of the JSON of `related`. */
  | { kind: 'doubt'; file: string; cause: string; chain: ChainStep[] }
  /** It runs only as a witness: with nothing skipped, so that `file` loads and an error at its top level shows. */
  | { kind: 'loads'; file: string };

export const mayDepend = (file: string, cause: string, chain: ChainStep[] = []): ReasonToRun => ({
  kind: 'doubt',
  file,
  cause,
  chain,
});
