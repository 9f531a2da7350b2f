import path from 'node:path';
import { dependsOn, manifestIn, Packages } from '../../files/packages';
import type { Snapshot } from '../../files/snapshot';
import { addPlugin, addRunner, PACKAGE, Unsafe, wrapExport } from './edits';

/** A tool that the project uses, and how to set us up in it. */
export interface Tool {
  name: 'Jest' | 'Metro' | 'Expo' | 'Babel';
  file: string;
  /** From the file's text, which is empty for a new file, to what it should be. */
  edit(text: string): string;
  /** What to add by hand. */
  paste: string[];
  /** Matches the file where it is set up already. */
  sign: RegExp;
}

const ENDINGS = ['js', 'ts', 'cjs', 'mjs', 'cts', 'mts', 'json'];
const RUNNER = `${PACKAGE}/runner`;

const wrapperLines = (entry: string, isModule: boolean, config = 'config'): string[] =>
  isModule
    ? [`import { withBarrelBoost } from '${PACKAGE}/${entry}';`, `export default withBarrelBoost(${config});`]
    : [`const { withBarrelBoost } = require('${PACKAGE}/${entry}');`, `module.exports = withBarrelBoost(${config});`];

export function findTools(root: string, files: Snapshot): Tool[] {
  const manifestFile = path.join(root, 'package.json');
  const manifest = manifestIn(root, files);
  const uses = (name: string): boolean => dependsOn(manifest, name);
  const find = (...names: string[]): string | undefined =>
    names.map((name) => path.join(root, name)).find((file) => files.isFile(file));
  const configOf = (stem: string): string | undefined => find(...ENDINGS.map((ending) => `${stem}.${ending}`));
  const isModule = (file: string): boolean => file.endsWith('.ts') || new Packages(files).isNodeModule(file);

  const wrapping = (file: string, entry: 'jest' | 'metro'): Omit<Tool, 'name' | 'sign'> => ({
    file,
    edit: (text) => wrapExport(text, file, entry),
    paste: wrapperLines(entry, isModule(file)),
  });

  const jest = (): Tool | undefined => {
    const tool = { name: 'Jest', sign: /barrel-boost\/(jest|runner)/ } as const;
    const script = Object.values(manifest.scripts ?? {}).find((line) => /\breact-scripts test\b/.test(line));
    if (script) {
      const edit = (text: string): string => text.replace(/\breact-scripts test\b/g, `$& --runner ${RUNNER}`);
      return { ...tool, file: manifestFile, edit, paste: [`react-scripts test --runner ${RUNNER}`] };
    }
    const file = configOf('jest.config') ?? (manifest.jest ? manifestFile : undefined);
    if (file?.endsWith('.json')) {
      return {
        ...tool,
        file,
        edit: (text) => addRunner(text, file === manifestFile ? 'jest' : undefined),
        paste: [`"runner": "${RUNNER}"`],
      };
    }
    if (file) return { ...tool, ...wrapping(file, 'jest') };
    if (!uses('jest')) return undefined;
    const created = path.join(root, 'jest.config.js');
    const paste = wrapperLines('jest', isModule(created), '{}');
    const edit = (): string => {
      if (Object.values(manifest.scripts ?? {}).some((line) => /\bjest\b.*\s(-c|--config)\b/.test(line)))
        throw new Unsafe('is not the one that the scripts name');
      return `${paste.join('\n\n')}\n`;
    };
    return { ...tool, file: created, edit, paste };
  };

  const metro = (): Tool | undefined => {
    const file = configOf('metro.config');
    if (!file && !uses('expo') && !uses('react-native')) return undefined;
    const tool = { name: uses('expo') ? 'Expo' : 'Metro', sign: /barrel-boost\/metro/ } as const;
    if (file) return { ...tool, ...wrapping(file, 'metro') };
    const defaults = uses('expo') ? 'expo/metro-config' : '@react-native/metro-config';
    const [first, second] = wrapperLines('metro', false, 'getDefaultConfig(__dirname)');
    const paste = [`const { getDefaultConfig } = require('${defaults}');`, `${first}`, '', `${second}`];
    const edit = (): string => {
      if (!uses('expo') && !uses(defaults)) throw new Unsafe(`needs ${defaults}, which the project does not list`);
      return `${paste.join('\n')}\n`;
    };
    return {
      ...tool,
      file: path.join(root, isModule(path.join(root, 'metro.config.js')) ? 'metro.config.cjs' : 'metro.config.js'),
      edit,
      paste,
    };
  };

  const babel = (): Tool | undefined => {
    const file =
      configOf('babel.config') ??
      find('.babelrc') ??
      configOf('.babelrc') ??
      (manifest.babel ? manifestFile : undefined);
    if (!file) return undefined;
    const edit = (text: string): string => addPlugin(text, file, file === manifestFile ? 'babel' : undefined);
    const sign = /["'](babel-plugin-)?barrel-boost["'](?!\s*:)/;
    return { name: 'Babel', file, edit, sign, paste: ["plugins: ['barrel-boost']"] };
  };

  // The wrappers need no Babel plugin beside them. A bundler does.
  const wrapped = [jest(), metro()].filter((tool) => !!tool);
  const needsPlugin = wrapped.length === 0 || uses('babel-loader');
  return [...wrapped, ...((needsPlugin && [babel()]) || []).filter((tool) => !!tool)];
}
