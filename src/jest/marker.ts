// Under Jest's CommonJS the plugin changes no import. It ends each file with a string, which tells the runtime that the
// file's project uses us, and with which options. So cached output never depends on another file.
import type { PluginHost } from '../core/rewrite/plugin-host';
import type { Choices } from '../core/settings/settings';

const PREFIX = 'barrel-boost/options:';

/** The plugin's host for a file whose imports stay. */
export function markingHost(choices: Choices): PluginHost {
  // The runtime resolves as the running Jest does, and these would put the project's folder in the output.
  const json = JSON.stringify({ ...choices, jestConfig: undefined, alias: undefined });
  const value = PREFIX + Buffer.from(json).toString('base64url');
  return {
    finish: ({ body }) => body.push({ type: 'ExpressionStatement', expression: { type: 'StringLiteral', value } }),
  };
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
