import type { NodePath } from '@babel/core';
import type * as t from '@babel/types';
import type { Plan, Query } from '../../plan/plan';
import type { Planner } from '../../plan/planner';
import type { Choices, Compilation } from '../../settings/settings';
import type { Question } from '../questions';
import type { LoadedOptions } from './compilation';

/** A file that Babel is about to compile. */
export interface Compiling {
  /** Its real, absolute path. */
  file: string;
  /** Its path as the host gave it. */
  name: string;
  babel: LoadedOptions;
  compilation: Compilation;
  /** Its output will be CommonJS, because it is now or because Babel makes it so. */
  isCommonJs: boolean;
}

/** What a host provides for compiling one file. */
export interface Session {
  file: string;
  planner: Planner;
  /** In `exact` mode, what tells the runtime which project the file belongs to. */
  project?: string;
  /** Called at the end with all that the output depends on. */
  finish?: (questions: Question[]) => void;
}

/** What a host provides in place of a session where it plans in another process. It builds, so there are no mocks. */
export interface Relay {
  file: string;
  choices: Choices;
  plan(query: Query, program: NodePath<t.Program>): Plan;
  /** Called once all other plugins have run. */
  finish(program: t.Program): void;
}

/** Undefined leaves the file alone. */
export type OpenSession = (compiling: Compiling) => Session | Relay | undefined;
