/** What a host needs of the core. A host names one of `POLICIES`, and sets nothing here by itself. */
export interface Policy {
  /** The code ships, so a module that is not proved pure loads. In a test it is skipped, and only a seen effect loads. */
  ships: boolean;
  /**
   * - `origin`: mock calls move to the origins, and a barrel whose mock cannot move stays.
   * - `scan`: every barrel that some mock call in the project names stays.
   * - `none`: a build, which runs no tests; or each mock is met as the test runs.
   */
  mocks: 'origin' | 'scan' | 'none';
  /** Which modules are loaded lazily. No import is rewritten then. */
  waits?: 'all' | 'barrels';
  /** Each import asks for its plan as it runs. See `runsAlone` and `Cycles.guardOf` for what that allows. */
  plansAtRunTime?: true;
  /** The output outlives this run: it may be moved, published, and resolved by other tools. See `plan/portable.ts`. */
  isPortable?: true;
  /** The output has no line that another makes needless. See `plan/fewest-steps.ts`. */
  writesFewest?: true;
  /** Importing a style sheet, an asset or a virtual module changes the page, whoever imports it. */
  appliesAssets?: true;
  /** Of `use client` and `use server`, those that mean nothing to the host. */
  idleDirectives?: readonly string[];
}

const LAZY = { ships: false, mocks: 'none', idleDirectives: ['use client', 'use server'] } as const;

const POLICIES = {
  /** Jest with `withBarrelBoost`. */
  'jest-lazy': { ...LAZY, waits: 'all' },
  /** Jest with the Babel plugin or the transformer alone, or with `defer: false`. */
  'jest-lazy-barrels': { ...LAZY, waits: 'barrels' },
  /** Jest with `mocks: 'origin'`. */
  'jest-origin': { ships: false, mocks: 'origin' },
  /** The Babel plugin in tests that run as native modules: Jest's, or Vitest's. */
  'native-tests': { ships: false, mocks: 'scan' },
  vitest: { ships: false, mocks: 'none', plansAtRunTime: true },
  /** The Vite plugin outside tests. */
  vite: { ships: true, mocks: 'none', appliesAssets: true },
  /** Metro's bundles for a server, and `generate`. */
  bundler: { ships: true, mocks: 'none' },
  /** Metro's bundles for a device or a browser. */
  'metro-client': { ships: true, mocks: 'none', idleDirectives: ['use client'] },
  /** The Babel plugin under webpack or Vite. */
  'babel-in-bundler': { ships: true, mocks: 'none', writesFewest: true },
  /** Babel on its own with the `jestConfig` option: the output is for that Jest. */
  'babel-for-jest': { ships: true, mocks: 'origin', writesFewest: true },
  /** Babel on its own. */
  babel: { ships: true, mocks: 'origin', writesFewest: true, isPortable: true },
  /** `fix` and `audit`. */
  source: { ships: true, mocks: 'scan', writesFewest: true, isPortable: true },
} satisfies Record<string, Policy>;

export type PolicyName = keyof typeof POLICIES;

export const policyOf = (name: PolicyName): Policy => POLICIES[name];
