export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** Something that the user can put right. Its message names the cause and the remedy. */
export class Failure extends Error {}

export interface Flag {
  /** What to call its value in the help. Absent for a switch. */
  value?: string;
  help: string;
}

/** The arguments of one command. */
export interface CommandArguments {
  operands: string[];
  /** What follows `--`, for a command that hands it on. */
  passed: string[];
  has(flag: string): boolean;
  /** The one that was given, of flags that exclude each other. Throws where two were. */
  oneOf<F extends string>(...flags: F[]): F | undefined;
  /** The last value given. */
  value(flag: string): string | undefined;
  values(flag: string): string[];
}

export interface Command {
  usage: string;
  description: string;
  flags: Record<string, Flag>;
  examples: string[];
  /** What follows `--` is for another program. */
  passesOn?: boolean;
  run(invocation: CommandArguments): Promise<ExitCode>;
}

/** The flags of each command that reads the project's configuration. */
export const CONFIG_FLAGS: Record<string, Flag> = {
  config: { value: 'FILE', help: "Jest's configuration, if it is not where Jest looks for it" },
  'no-config': { help: "read neither Jest's configuration nor Babel's" },
};
