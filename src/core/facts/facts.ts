import type { Outline } from './outline';

/** What one file says about itself. It is plain JSON, and names no other file's contents. */
export interface Facts {
  /**
   * - `module`: ES module syntax.
   * - `compiled`: CommonJS that sets `__esModule`.
   * - `commonjs`: any other script.
   * - `opaque`: not JavaScript, or too large to look into.
   * - `broken`: JavaScript that could not be read or parsed; `problem` says why.
   */
  format: 'module' | 'compiled' | 'commonjs' | 'opaque' | 'broken';
  problem?: string;
  /** What it loads while it is loading, in order. */
  requests: Request[];
  /** Exported values that it declares itself. */
  locals: string[];
  reexports: Reexport[];
  stars: Star[];
  /** It may export names that are not listed. */
  isOpen?: true;
  /** It is CommonJS that surely has no `__esModule`, so a default import of it is the whole module. */
  isPlain?: true;
  /** The locals whose value may change after it has loaded: `export let count = 0`, with a `count++` anywhere. */
  mutable?: string[];
  /** The locals that are collections to be filled, `export const items = []`, or objects that its functions change. */
  stateful?: string[];
  /** Its own names in the order that CommonJS or tsc defines them, where there are several. */
  order?: string[];
  types?: TypeExports;
  /** Its first statement that has an effect by its look alone. */
  effect?: Effect;
  /** It does more than declare functions and literals, so only following its code can tell whether it is pure. */
  runsCode?: true;
  /** The outline of its top level alone, where that is short. It saves most files a second parse. */
  topLevel?: Outline;
  /** It has decorators, whose metadata may keep an import of a type. */
  hasDecorators?: true;
  /** It may declare a `const enum`, whose values a compiler can put in its importers in place of the import. */
  hasConstEnum?: true;
  /** The requests, by index, whose exports it assigns into while loading: `import Card from './card'; Card.size = 1`. */
  mutates?: number[];
  boundary?: 'use client' | 'use server';
  /** It carries the `no-boost` directive. */
  hasNoBoost?: true;
  /** Its first comment that was meant as a directive, and is none. */
  mistyped?: { word: string; line: number };
  /** The paths that it may load later, by `import()` or a `require` in a function. Null stands for a computed one. */
  later?: (string | null)[];
  /** A function outside any class reads `this`, so `barrel.f()` and `f()` may differ. */
  usesThis?: true;
  mocks?: MockCall[];
  /** For CommonJS: for each path, what its `require` calls do in turn. */
  uses?: [source: string, ...uses: Use[]][];
  /** It uses `jest`, `test` or the like, so it is worth asking its compiled code for `testCode`. */
  isTestCode?: true;
  /** For test code that is CommonJS, as it is once compiled. */
  testCode?: TestCode;
}

/** What a test file does that the runtime must prepare for, if modules are to wait. */
export interface TestCode {
  /**
   * The properties that it changes, which a late load must see as they were at its turn. The path starts at the module
   * `source`, or else at the global object: `window.innerWidth = 1` gives ['innerWidth'].
   */
  writes: { source?: string; path: string[] }[];
  /**
   * The modules that its mocks only spread, `{ ...jest.requireActual('./lib'), add }`, and the names that they read
   * besides. Such a mock need not load every module behind a barrel.
   */
  spreads: { source: string; names: string[] }[];
}

/** What CommonJS does with the object that one `require` returns. */
export interface Use {
  /** The members that it reads. */
  names: string[];
  /** The members that it only copies to its own exports. */
  copied?: string[];
  /** It takes the object through an interop helper. */
  interop?: 'default' | 'namespace';
  /** The members that it also reads from the module itself, not from what that helper returns. */
  unwrapped?: string[];
  /** That helper copies the values of a module without `__esModule`, as Babel's and SWC's do. */
  isSnapshot?: true;
  /** Its helpers are tsc's, which defines a module's names in the order of its source. */
  isTsc?: true;
  /** It passes on every name. */
  star?: 'copy' | 'getter';
  /** It exports the object itself: as `export * as` does, or as `exports.a = require('./a')`. */
  passes?: 'namespace' | 'module';
  /** It calls a member with the object as `this`. */
  callsMethods?: true;
  /** This one entry is for all calls with the path. Each reads its names on the spot: `() => require('./a').b`. */
  isInline?: true;
}

export interface Request {
  source: string;
  /** The exports that it uses. Absent where the module is used as a whole. */
  names?: string[];
  /** Its import attributes: `with { type: 'json' }`. */
  attributes?: Record<string, string>;
  isRequire?: true;
  /** Loaded for its effect alone: `import './a'`. */
  isBare?: true;
  /** Its exports may be read while the importer is still loading. See `load-time.ts` for how this differs from `reads`. */
  isEager?: true;
  /** The exports that are surely or very likely read then. `*` stands for any. */
  reads?: string[];
  /** A `require` under an `if`, a `try` or the like. */
  isConditional?: true;
  /** A TypeScript import that is used only as a type, which most compilers remove. */
  isTypeOnly?: true;
  /** It follows a `no-boost-next` directive. */
  hasNoBoost?: true;
}

/** How a value is taken from a loaded module. */
export type Access =
  | { via: 'member'; name: string } // require('./a').name
  | { via: 'default' } // import a from './a'
  | { via: 'namespace' } // import * as a from './a'
  | { via: 'module' }; // require('./a')

export function accessTo(name: string | undefined): Access {
  if (name === undefined) return { via: 'namespace' };
  return name === 'default' ? { via: 'default' } : { via: 'member', name };
}

/** The export that an access names, or undefined where it takes the whole module. */
export function accessedName(access: Access): string | undefined {
  if (access.via === 'member') return access.name;
  return access.via === 'default' ? 'default' : undefined;
}

export interface Reexport {
  as: string;
  /** An index into `requests`. */
  from: number;
  access: Access;
  /** The value is copied once, not read on each use. */
  isCopy?: true;
}

export interface Star {
  from: number;
  isCopy?: true;
  /** It carries `default` too: `module.exports = require('./a')`. */
  isAlias?: true;
  /** It may override the names beside it, and carries `default`: `{ ...require('./a') }`. */
  isSpread?: true;
}

export interface TypeExports {
  locals: string[];
  reexports: { as: string; source: string; name: string }[];
  /** The sources of `export type *`. */
  stars: string[];
}

export interface Effect {
  kind: 'call' | 'assignment' | 'throw' | 'await';
  line: number;
  /** It is inside an `if` or a called function, as in the wrapper of a UMD bundle. */
  isNested?: true;
}

/** A call such as `jest.mock` or `vi.mock`. */
export interface MockCall {
  method: string;
  /** Absent where the path is computed, or the call mocks everything. */
  source?: string;
  /** What stands in for the module: an automock, an object with these keys, or something that we cannot see into. */
  factory: 'automock' | string[] | 'computed';
  /** It follows a `no-boost-next` directive. */
  hasNoBoost?: true;
}

/** How a `problem` starts if it may be gone next time, as a missing permission may. Such facts must not be cached. */
export const UNREADABLE = 'cannot be read';

export function emptyFacts(format: Facts['format']): Facts {
  return { format, requests: [], locals: [], reexports: [], stars: [] };
}

export const isBarrel = (facts: Facts): boolean => facts.reexports.length + facts.stars.length > 0;

/** A cheap test of a file's text, which rules out mock calls without parsing. */
export const mayMock = (text: string): boolean =>
  /\b(?:jest|vi|vitest)\b/.test(text) &&
  /\b(?:mock|doMock|setMock|unstable_mockModule|enableAutomock|autoMockOn|requireActual|requireMock)\b/.test(text);
