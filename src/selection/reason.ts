/** One step from a test file towards a change: `file` imports `name`, or without one the whole, of the next step's file. */
export interface ChainStep {
  file: string;
  name?: string;
}

/** Why a test file runs. A `chain` starts at the test file or at a set-up file. A `cause` ends a sentence about `file`. */
export type Reason =
  /** The test file or its snapshot is among the changed files. */
  | { kind: 'changed' }
  | { kind: 'failed' }
  /** The names that it imports lead to a changed file. */
  | { kind: 'reads'; chain: ChainStep[] }
  /** Its last green run ran a changed file. */
  | { kind: 'ran'; file: string; chain: ChainStep[] }
  /** It could not be shown that the change leaves it alone. */
  | { kind: 'doubt'; file: string; cause: string; chain: ChainStep[] }
  /** It runs only so that `file` loads once, and an error at its top level shows. */
  | { kind: 'loads'; file: string };

export const doubt = (file: string, cause: string, chain: ChainStep[] = []): Reason => ({
  kind: 'doubt',
  file,
  cause,
  chain,
});
