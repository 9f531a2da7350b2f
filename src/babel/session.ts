import type { NodePath } from '@babel/core';
import type * as t from '@babel/types';
import type { LoadedOptions } from './compilation';
import type { MockCall } from '../core/facts/facts';
import type { Plan, Query } from '../core/plan/plan';
import type { Planner } from '../core/plan/planner';
import type { RewriteContext } from './context';
import type { PlanMock } from './mock-calls';
import type { Choices, Compilation } from '../core/settings/settings';

/** A file that Babel is about to compile. */
export interface Compiling {
  /** Its real, absolute path. */
  file: string;
  /** Its path as the host gave it. */
  name: string;
  babel: LoadedOptions;
  compilation: Compilation;
}

/** Something that compiling a file asked the planner. Asking again tells whether the output would still be the same. */
export type Question = Query | { source: string; mock: MockCall['factory'] };

/** What a host provides for compiling one file, if its planner is in this process. */
export interface Session {
  file: string;
  planner: Planner;
  /** Called at the end with all that the output depends on. */
  finish?: (questions: Question[]) => void;
}

/**
 * Where a file's rewrite gets its plans. `relayTo` makes one from a session. Metro, which plans in another process than
 * the one that compiles, provides its own.
 */
export interface Relay {
  file: string;
  choices: Choices;
  /** Changes the file before its imports are rewritten, and tells whether it has. */
  prepare?(context: RewriteContext): boolean;
  plan(query: Query, program: NodePath<t.Program>): Plan;
  /** Set where mock calls move to the origins. */
  planMock?: PlanMock;
  /** Called once all other plugins have run. */
  finish(program: t.Program): void;
}

/** What a host provides where modules wait at run time. The file's imports stay, and it only carries the options. */
export interface Marking {
  mark: Choices;
}

/** The plugin asks its host this for each file. Undefined leaves the file alone. */
export type OpenSession = (compiling: Compiling) => Session | Relay | Marking | undefined;
