/** A call as the `pureCalls` option names it. */
export interface CallName {
  /** A package, a path from the project's root, or `globalThis`. */
  from: string;
  /** Absent for a method of something that the package returned, which only `true` vouches for. */
  name?: string;
}

/** One place on the way from a module's own line to the cause. */
export interface ChainLink {
  file: string;
  line: number;
  /** What is called there. */
  name?: string;
}

/** Something that keeps a module from being pure. */
export interface Finding {
  /** The module's own line. */
  line: number;
  /** The end of a sentence about the module: "calls track, which cannot be followed". */
  cause: string;
  /** The module's own line, then each call on the way. The last link is where the cause stands. */
  chain: ChainLink[];
  /** The call that would have to be vouched for. */
  call?: CallName;
}

/** What a module's code does while it loads. It is JSON. */
export interface Conduct {
  /** The first thing that changes the environment, or that is done for nothing but its effect. */
  effect?: Finding;
  /** The first thing that was not followed to its end. */
  unknown?: Finding;
  /** That was a fault of our own, which may not happen again. */
  isFault?: true;
  /** It asked a barrel of the project's for a name that was not found. An edit behind any of its stars may add the name. */
  lacksName?: true;
  /** From the path of each other module whose objects it changes to the first line that does. */
  changes: Record<string, number>;
  firstChange?: Finding;
  /** The first line whose result depends on when it runs. */
  timing?: { line: number; reads: 'the clock' | 'state that changes' };
  /** The project's files whose functions it runs. */
  runs: string[];
  /** The globals that it reads or calls, other than the language's: ['fetch'], ['process', 'env', 'TZ']. */
  globals: string[][];
  /** The other files that the answer rests on, in the order in which they were reached. */
  consulted: string[];
}

export const emptyConduct = (): Conduct => ({ changes: {}, runs: [], globals: [], consulted: [] });
