// Under Jest's CommonJS the plugin changes no import. It ends each file with a string, which tells the runtime that the
// file's project uses us, and with which options. So cached output never depends on another file.
import type * as t from '@babel/types';
import type { Choices } from '../core/settings/settings';

const PREFIX = 'barrel-boost/options:';

export function addMarker(types: typeof t, program: t.Program, choices: Choices): void {
  // The runtime resolves as the running Jest does, and these would put the project's folder in the output.
  const json = JSON.stringify({ ...choices, jestConfig: undefined, alias: undefined });
  program.body.push(types.expressionStatement(types.stringLiteral(PREFIX + Buffer.from(json).toString('base64url'))));
}

export function readMarker(code = ''): Choices | undefined {
  const start = code.lastIndexOf(PREFIX);
  if (start < 0) return undefined;
  try {
    const [encoded = ''] = code.slice(start + PREFIX.length).split(/[^\w-]/, 1);
    return JSON.parse(Buffer.from(encoded, 'base64url').toString()) as Choices;
  } catch {
    return undefined; // The file only mentions the prefix.
  }
}
