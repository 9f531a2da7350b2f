/** The part of a Jest configuration that decides where an import leads. Other keys are ignored. */
export interface JestConfig {
  rootDir?: string;
  roots?: string[];
  moduleNameMapper?: Record<string, string | string[]> | [string, string | string[]][];
  modulePaths?: string[];
  moduleDirectories?: string[];
  moduleFileExtensions?: string[];
  haste?: { defaultPlatform?: string | null; platforms?: string[] };
  resolver?: string | null;
  testEnvironment?: string;
  testEnvironmentOptions?: { customExportConditions?: string[] };
}

const RESOLUTION_KEYS: (keyof JestConfig)[] = [
  'rootDir',
  'roots',
  'moduleNameMapper',
  'modulePaths',
  'moduleDirectories',
  'moduleFileExtensions',
  'haste',
  'resolver',
  'testEnvironment',
  'testEnvironmentOptions',
];

/** A whole Jest configuration, less the keys that do not bear on resolution. */
export function resolutionPart(config: JestConfig): JestConfig {
  return Object.fromEntries(RESOLUTION_KEYS.flatMap((key) => (config[key] === undefined ? [] : [[key, config[key]]])));
}

export interface Options {
  /** Import paths, as written, that stay as they are. A string is read as a regular expression. */
  importIgnorePatterns?: (string | RegExp)[];
  /** Never look into installed packages. */
  ignoreNodeModules?: boolean;
  /** The order in which style sheets load does not matter, so a component's sheets are skipped with the component. */
  ignoreStyleOrder?: boolean;
  /** Resolve as Jest does with this configuration. Under Jest it is found without the option. */
  jestConfig?: JestConfig;
  /** How `jest.mock` is honoured: `exact` is the default under Jest, `origin` elsewhere. */
  mocks?: 'exact' | 'origin';
  /** Import prefixes and the paths or packages that they stand for, outside Jest. */
  alias?: Record<string, string | string[]>;
  /** Globs of files that must load even when nothing uses their exports. */
  sideEffects?: string[];
  /** Libraries that you mark as free of side effects: `true`, or the path of the barrel if it is not the entry. */
  pureBarrels?: Record<string, true | string>;
  /** Calls that you mark as pure, by the package that they come from: `{ yup: true, react: ['memo'] }`. */
  pureCalls?: Record<string, true | string[]>;
}

/** What `withBarrelBoost` takes for Jest. */
export interface JestOptions extends Options {
  /** Whether every module is loaded lazily. With `false`, only those behind a barrel are. */
  defer?: boolean;
  /** Whether a test file that fails is retried without the plugin. */
  fallback?: boolean;
  /** Whether a run of related tests leaves out the test files that the change does not reach. */
  select?: boolean;
}

/** What `withBarrelBoost` takes for Metro. */
export interface MetroOptions extends Options {
  /** Whether a release build ends with a line on what was left out. */
  summary?: boolean;
  /** A file to which a release build writes what was left out, and what was kept for possible side effects. */
  report?: string;
}

/** What the plugin for Vite and Vitest takes. */
export interface ViteOptions extends Options {
  /** Whether a run of Vitest ends with a few lines on what was skipped, and on the barrels that were not. */
  summary?: boolean;
  /** Whether a run of related tests leaves out the test files that the change does not reach. */
  select?: boolean;
}

type Check = { accepts: string; test: (value: unknown) => boolean };
type Checks = Record<string, Check>;

const SWITCH = { accepts: 'true or false', test: (value: unknown) => typeof value === 'boolean' };
const FILE = { accepts: 'the path of a file', test: (value: unknown) => typeof value === 'string' && value !== '' };

const isString = (value: unknown): value is string => typeof value === 'string';
const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';
const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(test);
const isRecordOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  isRecord(value) && Object.values(value).every(test);

/** Unlike `instanceof`, this holds for a RegExp from another realm, such as a Jest sandbox. */
export const isRegExp = (value: unknown): value is RegExp =>
  Object.prototype.toString.call(value) === '[object RegExp]';

function isPattern(value: unknown): boolean {
  try {
    return isRegExp(value) || (isString(value) && isRegExp(new RegExp(value)));
  } catch {
    return false;
  }
}

const CHECKS: Record<keyof Options, Check> = {
  importIgnorePatterns: {
    accepts: 'an array of RegExps, or of strings that are valid regular expressions',
    test: (value) => isListOf(value, isPattern),
  },
  ignoreNodeModules: SWITCH,
  ignoreStyleOrder: SWITCH,
  jestConfig: { accepts: 'a Jest configuration object', test: isRecord },
  mocks: { accepts: '"exact" or "origin"', test: (value) => value === 'exact' || value === 'origin' },
  alias: {
    accepts: 'an object from import prefixes to a path or an array of paths',
    test: (value) => isRecordOf(value, (item) => isString(item) || isListOf(item, isString)),
  },
  sideEffects: {
    accepts: 'an array of file globs',
    test: (value) => isListOf(value, (item) => isString(item) && item !== ''),
  },
  pureBarrels: {
    accepts: 'an object from package names to true or the path of the barrel',
    test: (value) => isRecordOf(value, (item) => item === true || isString(item)),
  },
  pureCalls: {
    accepts: 'an object from package names or file paths to true or an array of exported names',
    test: (value) => isRecordOf(value, (item) => item === true || isListOf(item, isString)),
  },
};

/** The options of an entry in Jest's `transform`: ours, and the rest. */
export function splitOptions(given: unknown): [ours: object, others: Record<string, unknown>] {
  const pick = (isOurs: boolean): Record<string, unknown> =>
    Object.fromEntries(Object.entries(given ?? {}).filter(([name]) => Object.hasOwn(CHECKS, name) === isOurs));
  return [pick(true), pick(false)];
}

export class OptionError extends Error {
  constructor(problem: string, checks: Checks = CHECKS) {
    const accepted = Object.entries(checks).map(([name, check]) => `  ${name}: ${check.accepts}`);
    super(`barrel-boost: ${problem}\nThe accepted options are:\n${accepted.join('\n')}`);
    this.name = 'OptionError';
  }
}

export const validateOptions = (options: unknown = {}): Options => validate(options, CHECKS);

export const validateJestOptions = (options: unknown = {}): JestOptions =>
  validate(options, { ...CHECKS, defer: SWITCH, fallback: SWITCH, select: SWITCH });

export const validateMetroOptions = (options: unknown = {}): MetroOptions =>
  validate(options, { ...CHECKS, summary: SWITCH, report: FILE });

export const validateViteOptions = (options: unknown = {}): ViteOptions =>
  validate(options, { ...CHECKS, select: SWITCH, summary: SWITCH });

function validate(options: unknown, checks: Checks): Options {
  if (!isRecord(options)) throw new OptionError(`the options must be an object, not ${show(options)}.`, checks);
  for (const [name, value] of Object.entries(options)) {
    const check = Object.hasOwn(checks, name) ? checks[name] : undefined;
    if (!check) throw new OptionError(`unknown option "${name}". Remove it or correct its name.`, checks);
    if (value !== undefined && !check.test(value)) {
      throw new OptionError(`option "${name}" must be ${check.accepts}, not ${show(value)}.`, checks);
    }
  }
  return options;
}

function show(value: unknown): string {
  const { inspect } = require('node:util') as typeof import('node:util');
  return inspect(value, { breakLength: Infinity });
}
