// What a test's worker asks the plugin, and what it is told. A worker can already have Vite resolve an id, so a question
// travels as an id that only our plugin knows, and its reply as the id that this resolves to.
import { runInNewContext } from 'node:vm';

/** One import of a barrel, as the importer's compiled code describes it. */
export interface BarrelImport {
  /** What the compiled code imports. */
  url: string;
  /** The file that this leads to. */
  barrel: string;
  names: string[];
  /** The names that are called as `lib.name()`. */
  methods: string[];
}

/** A test file's mock of a barrel that replaces some names, and spreads the original for the others. */
export interface SpreadMock {
  test: string;
  /** The path in the call of `vi.mock`, and its file. */
  request: string;
  barrel: string;
  /** The names that it replaces, and those that its factory reads from the original. */
  keys: string[];
  reads: string[];
}

/** What to load for each of one file's imports of barrels. The reply is a `Bypass` or null for each. */
export interface ImportsQuestion {
  kind: 'imports';
  project: string;
  test: string;
  importer: string;
  imports: BarrelImport[];
  /** The ids of the modules that the test file has mocked. */
  mocks: string[];
  /** The barrels among them that have a `SpreadMock`, which the worker can apply without loading the barrel. */
  spread: string[];
}

export const barrelsIn = ({ imports }: ImportsQuestion): string[] => imports.map(({ barrel }) => barrel);

/** Which barrels lead to a module that is about to be mocked or unmocked. The reply is a list of barrels. */
export interface MocksQuestion {
  kind: 'mocks';
  project: string;
  /** Each barrel that was passed, with the mocks that make no difference to it. */
  barrels: [barrel: string, knownMocks: string[]][];
  calls: [request: string, importer: string][];
}

export type WorkerQuestion = ImportsQuestion | MocksQuestion;

/** What stands in for one import of a barrel. */
export interface Bypass {
  /**
   * The modules to load, in order. Vitest loads a `url`. Node loads a `native` one, as it would have from inside the
   * installed package. `alone` is the file of a barrel of which only its own code is wanted.
   */
  loads: ({ url: string; alone?: string } | { native: string })[];
  names: NameSource[];
  /** The barrel is one that Node loads, so no mock reaches what is behind it. */
  isNative: boolean;
  /** The mocked files behind the barrel. */
  mocksBehind: string[];
  /** The cycles that it enters in a way that lets their own imports be bypassed. */
  opens: string[];
  /** The importer's own cycle, if this import may be bypassed only once that is open. */
  guard?: string;
  /** The importer is itself behind the barrel. */
  isInCycle: boolean;
  /** The project's files behind the barrel, where Vitest records what each test file depends on. */
  dependencies?: string[];
}

/** Where one imported name comes from. */
export interface NameSource {
  name: string;
  /** An index into `loads`. */
  load: number;
  /** The origin's export. Absent where the value is the module itself. */
  member?: string;
  /** The barrels passed, outermost first, each with the name that the value has there. */
  barrels: [file: string, name: string][];
  /** A barrel on the way would have copied the value once. */
  isCopy: boolean;
}

const PREFIX = 'barrel-boost-message:';

export const isQuestion = (id: string): boolean => id.startsWith(PREFIX);

/**
 * A test may replace `JSON` or `Buffer`, or count the calls of their functions. So these come from a context of their own.
 * It is a URL's escapes with `_` for `%`, and with dots escaped too, so that Vite finds no path, ending or query in the id.
 */
const codec = runInNewContext(`({
  encode: (message) =>
    encodeURIComponent(JSON.stringify(message)).replaceAll('_', '%5F').replaceAll('.', '%2E').replaceAll('%', '_'),
  decode: (text) => JSON.parse(decodeURIComponent(text.replaceAll('_', '%'))),
})`) as { encode(message: unknown): string; decode(text: string): unknown };

/** A message as an id, which also serves as a key for it. */
export const encode = (message: unknown): string => PREFIX + codec.encode(message);

export const decode = (id: string): unknown => codec.decode(id.slice(PREFIX.length));
