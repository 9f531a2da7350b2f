// The contract between the Babel plugin and the tool that runs Babel. Neither imports the other: src/entries joins them.
import type { ConfigAPI, NodePath, PluginObj } from '@babel/core';
import type * as t from '@babel/types';
import type { MockCall } from '../facts/facts';
import type { References } from '../facts/references';
import type { MockPlan, Plan, Query } from '../plan/plan';
import type { Choices, Compilation } from '../settings/settings';
import type { LoadedOptions, RunningBabel } from './babel-options';

export type BabelApi = ConfigAPI & RunningBabel & { types: typeof t };

/** Makes the Babel plugin, which calls `openHost` for each file. Undefined from that leaves the file alone. */
export type CreatePlugin = (api: BabelApi, openHost: (compiling: Compiling) => PluginHost | undefined) => PluginObj;

/** A file that Babel is about to compile. */
export interface Compiling {
  /** Its real, absolute path. */
  file: string;
  /** Its path as the tool gave it. */
  name: string;
  babel: LoadedOptions;
  compilation: Compilation;
}

/** What the tool that runs Babel provides for one file. */
export interface PluginHost {
  /** Absent where the file's imports stay, because modules are loaded lazily at run time. */
  plans?: Plans;
  /** Called once all other plugins have run. */
  finish(program: t.Program): void;
}

/** Where a file gets its plans: from a planner in this process or, under Metro, from the main process. */
export interface Plans {
  choices: Choices;
  /** Changes the file before its imports are rewritten, and tells whether it has. */
  prepare?(context: RewriteContext): boolean;
  forImport(query: Query, program: NodePath<t.Program>): Plan;
  /** Set where the mock of a barrel moves to the modules that define its names. Undefined from it keeps the mock. */
  forMock?(source: string, factory: MockCall['factory']): MockPlan | undefined;
}

/** What each rewrite of one file works with. */
export interface RewriteContext {
  /** The builders of the Babel that is running, which may be another major version than ours. */
  types: typeof t;
  program: t.Program;
  /** For the program as it is now. */
  references: References;
  /** The statements and calls that must stay as written. */
  leftAsWritten: Set<t.Node>;
  /** Types are still in the tree: Babel only parses TypeScript, and a later tool removes the imports that are unused. */
  hasTypes: boolean;
  /** Whether a variable also names a type that is still in the tree, as in `let a: lib.Shape`. */
  isUsedAsType(local: string): boolean;
  plan(query: Query): Plan;
  uniqueName(hint: string): string;
}
