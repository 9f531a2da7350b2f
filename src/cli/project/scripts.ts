// Reads the scripts of a package.json well enough to tell how each runs a test tool. It runs none of them.
import path from 'node:path';
import { manifestIn } from '../../core/files/packages';
import type { Snapshot } from '../../core/files/snapshot';
import { flagValue } from '../../jest/config/arguments';

/** One way in which a project runs Jest or Vitest. */
export interface TestCommand {
  /** The script that has it. Absent for the tool run by hand, or by Nx. */
  script?: string;
  folder: string;
  /** What follows the program's name. */
  args: string[];
  env: Record<string, string>;
}

type Scripts = Record<string, string>;

const WORD_OR_OPERATOR = /&&|\|\||[;|&]|(?:"(?:\\.|[^"\\])*"|'[^']*'|[^\s;|&"'])+/g;
const OPERATOR = /^[;|&]+$/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;
/** Words that come before the program that does the work: `cross-env TZ=UTC npx jest`. */
const LAUNCHER = /^(cross-env|env|dotenv|env-cmd|npx|npm|yarn|pnpm|bunx?|node|nyc|c8|xvfb-run|wait-on)$/;

const unquote = (word: string): string =>
  word.replace(/"((?:\\.|[^"\\])*)"|'([^']*)'/g, (_, double?: string, single?: string) =>
    double === undefined ? (single as string) : double.replace(/\\(["\\])/g, '$1'),
  );

/** `a && b c` gives `[['a'], ['b', 'c']]`. */
function splitCommands(line: string): string[][] {
  const commands: string[][] = [[]];
  for (const word of line.match(WORD_OR_OPERATOR) ?? []) {
    if (OPERATOR.test(word)) commands.push([]);
    else commands.at(-1)?.push(unquote(word));
  }
  return commands;
}

/** `npm run unit -- --ci` gives the commands of the script `unit`, with `--ci` at their end. */
function expand(words: string[], scripts: Scripts, callers: string[]): string[][] {
  const start = words.findIndex((word) => /^(npm|yarn|pnpm)$/.test(word));
  const [name = '', ...rest] = words.slice(start + (words[start + 1] === 'run' ? 2 : 1));
  const line = scripts[name];
  if (start < 0 || typeof line !== 'string' || callers.includes(name)) return [words];
  const commands = splitCommands(line);
  commands.at(-1)?.push(...rest.filter((word) => word !== '--'));
  return commands.flatMap((inner) => expand([...words.slice(0, start), ...inner], scripts, [...callers, name]));
}

/** Where the program's name stands in a command, or -1. `rm -rf tmp/jest` does not run Jest. */
function indexOfProgram(words: string[], program: string): number {
  const index = words.findIndex((word) => path.basename(word).replace(/\.[cm]?js$/, '') === program);
  const first = words.findIndex((word) => !ASSIGNMENT.test(word));
  return index === first || LAUNCHER.test(words[first] ?? '') ? index : -1;
}

/** The commands in a package's scripts that run `program`. */
export function findCommands(packageFolder: string, program: string, files: Snapshot): TestCommand[] {
  const scripts = manifestIn(packageFolder, files).scripts ?? {};
  return Object.entries(scripts).flatMap(([script, line]) => {
    const found: TestCommand[] = [];
    let folder = packageFolder;
    for (const words of splitCommands(String(line)).flatMap((command) => expand(command, scripts, [script]))) {
      if (words[0] === 'cd' && words[1]) folder = path.resolve(folder, words[1]);
      const index = indexOfProgram(words, program);
      if (index < 0) continue;
      const assignments = words.slice(0, index).flatMap((word) => {
        const [, name, value = ''] = ASSIGNMENT.exec(word) ?? [];
        return name ? [[name, value] as const] : [];
      });
      found.push({ script, folder, args: words.slice(index + 1), env: Object.fromEntries(assignments) });
    }
    return found;
  });
}

/** The value of `--config` or `-c`, in either of its forms. */
export const configFlagOf = (args: string[]): string | undefined => flagValue(args, '-c', '--config');
