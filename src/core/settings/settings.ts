import { isRegExp, resolutionPart, type Options } from './options';
import type { PolicyName } from './policy';

/** A regular expression as JSON: its source and flags. */
export type StoredRegExp = [source: string, flags: string];

/** What the project's Babel configuration does to modules. */
export interface Compilation {
  /** Imports become `require` calls. */
  toCommonJs?: boolean;
  /** A default import of CommonJS is `module.exports`, whatever `__esModule` says. */
  nodeInterop?: boolean;
  /** Some `require` calls are put off until a name is used, by the `lazy` option. */
  requiresLazily?: boolean;
  /** Re-exports are copies rather than getters, as in loose mode. */
  copiesReexports?: boolean;
  /** TypeScript imports that are used only as types still load their module. */
  keepsTypeImports?: boolean;
  /** A relative path that ends in `.ts` is compiled to one that ends in `.js`. */
  rewritesExtensions?: boolean;
  /** Another tool compiles TypeScript, as each file's tsconfig says. */
  followsTsconfig?: boolean;
  /** Some plugin that we know nothing of works on imports, and may remove or inline one. */
  hasOtherPlugins?: boolean;
  /** The options of babel-plugin-module-resolver, or `in-config` where they hold functions. */
  moduleResolver?: Record<string, unknown> | 'in-config';
}

/** The user's options, as JSON. */
export interface Choices extends Omit<Options, 'importIgnorePatterns'> {
  importIgnorePatterns?: StoredRegExp[];
}

/** Everything but resolution that a plan depends on. It is JSON, so that it can be stored and hashed. */
export interface Settings {
  root: string;
  cacheDirectory: string;
  policy: PolicyName;
  choices: Choices;
  compilation: Compilation;
  /** Where tests and their helpers are, if not under `root`. */
  testRoots?: string[];
  /** Files that run before each test file, and may mock without being transformed. */
  setupFiles?: string[];
  /** Patterns of paths, and whether this plugin sees such files. The first match decides; no match means no. */
  transforms?: [pattern: string, isOurs: boolean][];
  /** Set where the host cannot take any rewrite safely, with the reason as a sentence. */
  refusal?: string;
}

export function toChoices({ importIgnorePatterns, jestConfig, ...rest }: Options): Choices {
  // The g and y flags would make a pattern remember its last match.
  const toPattern = (pattern: string | RegExp): StoredRegExp =>
    isRegExp(pattern) ? [pattern.source, pattern.flags.replace(/[gy]/g, '')] : [pattern, ''];
  return {
    ...rest,
    ...(importIgnorePatterns && { importIgnorePatterns: importIgnorePatterns.map(toPattern) }),
    ...(jestConfig && { jestConfig: resolutionPart(jestConfig) }),
  };
}

/** The options of two entries that serve one project. Lists add up, and otherwise the first entry decides. */
export function mergeChoices(first: Choices, second: Choices): Choices {
  const merged = { ...second, ...first };
  for (const key of ['sideEffects', 'importIgnorePatterns'] as const)
    if (first[key] && second[key]) Object.assign(merged, { [key]: [...new Set([...first[key], ...second[key]])] });
  if (first.pureBarrels && second.pureBarrels) merged.pureBarrels = { ...second.pureBarrels, ...first.pureBarrels };
  if (first.pureCalls && second.pureCalls) merged.pureCalls = { ...second.pureCalls, ...first.pureCalls };
  return merged;
}

/** A test for the paths that `importIgnorePatterns` matches, if it is given. */
export function matchIgnored({ importIgnorePatterns }: Choices): ((request: string) => boolean) | undefined {
  const patterns = importIgnorePatterns?.map(([source, flags]) => new RegExp(source, flags));
  return patterns && ((request) => patterns.some((pattern) => pattern.test(request)));
}
