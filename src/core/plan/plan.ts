import type { Access } from '../facts/facts';
import type { RequestForm } from '../resolve/resolver';

/** One import, as the planner is asked about it. */
export interface Query {
  source: string;
  form: RequestForm;
  /** The exports that are used. Absent where the module is used as a whole. */
  names?: string[];
  /** Those of them that are called as `module.name()`. */
  methods?: string[];
  /** The paths that the importer itself mocks, with null for a computed one. Its text need not be the one on disk. */
  mocks?: (string | null)[];
  /** With inline requires: this import loads its module at once all the same. */
  isEager?: true;
  /** Some name is passed on by `export … from`. */
  isReexport?: true;
}

/** Why an import stays. Paths are absolute. `messages/describe.ts` has the words for each code. */
export type Reason =
  | { code: 'not-a-barrel' | 'unresolved' | 'used-whole' | 'directive' | 'ignored' | 'installed' }
  | { code: 'host'; detail: string }
  | { code: 'local' | 'missing' | 'method'; name: string }
  | { code: 'ambiguous'; name: string; sources: [string, string] }
  | { code: 'opaque' | 'copied' | 'interop' | 'assembled'; name: string; file: string }
  | { code: 'effect' | 'broken' | 'boundary' | 'plugins'; file: string; detail: string }
  | { code: 'cycle' | 'no-path' | 'private' | 'styles' | 'commonjs' | 'edited'; file: string }
  | { code: 'builds' | 'undeclared'; file: string; source: string }
  | { code: 'mocked'; file: string; by: string }
  // These arise only in `fix` and `audit`. Rewritten source must suit every tool that reads it, not just one host.
  | { code: 'depth' | 'form' | 'comment' | 'self' | 'order' }
  | { code: 'library' | 'uninstalled'; file: string; source: string }
  | { code: 'lint' | 'augmentation'; file: string; detail: string }
  | { code: 'facade' | 'types'; file: string; name?: string };

export interface Keep {
  kind: 'keep';
  reason: Reason;
}

/** One module to load in place of the barrel. */
export interface Load {
  /** The path to write in the importer. */
  source: string;
  file: string;
  /**
   * - `origin`: it declares a name that is used.
   * - `effect`: it has an effect.
   * - `cycle`: it is where the barrel enters a cycle that works in one order only.
   * - `order`: it is needed anyway, and loaded before an effect.
   */
  role: 'origin' | 'effect' | 'cycle' | 'order';
  attributes?: Record<string, string>;
}

/** Where one used name comes from. */
export interface Origin {
  name: string;
  /** An index into `loads`. */
  load: number;
  /** How to take the value. For an import it is never `module`; for a require it is `member` or `module`. */
  access: Access;
  /** The barrels passed, outermost first. */
  barrels: string[];
  /** With inline requires: what each use of the name must load first. */
  before?: Load[];
}

export interface Direct {
  kind: 'direct';
  /** In order. */
  loads: Load[];
  origins: Origin[];
}

/** What to do with one import. It is plain JSON. */
export type Plan = Keep | Direct;

export const keep = (reason: Reason): Keep => ({ kind: 'keep', reason });

/** The mocks that replace one mock of a barrel. */
export type MockPlan = {
  source: string;
  hasModuleFlag: boolean;
  names: [inBarrel: string, inOrigin: string][];
}[];
