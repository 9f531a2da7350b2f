import { Packages } from '../../core/files/packages';
import type { Snapshot } from '../../core/files/snapshot';
import { PACKAGE, usesEntry, wrapExport } from './edits';
import type { TestCommand } from '../project/scripts';

/** One configuration of a tool that the project uses, and how to set us up in it. */
export interface Tool {
  name: 'Jest' | 'Vitest' | 'Metro' | 'Expo' | 'Babel';
  file: string;
  /** From the file's text, which is empty for a new file, to what it should be. */
  edit(text: string): string;
  /** What to add by hand. */
  paste: string[];
  isSetUp(text: string): boolean;
  /** What the edit changes beyond the tests, as the object of "This changes". */
  ships?: string;
  /** The line is only shown, unless the user asks for it with `--babel`. */
  isOptional?: boolean;
  /** The ways in which the project runs its tests with this configuration. */
  commands?: TestCommand[];
}

export const isModule = (file: string, files: Snapshot): boolean =>
  file.endsWith('.ts') || new Packages(files).isNodeModule(file);

export const wrapperLines = (entry: string, isEsm: boolean, config = 'config'): [string, string] =>
  isEsm
    ? [`import { withBarrelBoost } from '${PACKAGE}/${entry}';`, `export default withBarrelBoost(${config});`]
    : [`const { withBarrelBoost } = require('${PACKAGE}/${entry}');`, `module.exports = withBarrelBoost(${config});`];

/** A configuration that is a script, whose export is to be wrapped. */
export const wrapping = (file: string, entry: 'jest' | 'metro', files: Snapshot): Omit<Tool, 'name'> => ({
  file,
  edit: (text) => wrapExport(text, file, entry),
  paste: wrapperLines(entry, isModule(file, files)),
  isSetUp: (text) => usesEntry(text, file, entry) || (entry === 'jest' && usesEntry(text, file, 'runner')),
});
