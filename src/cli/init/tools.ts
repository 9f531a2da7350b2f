import path from 'node:path';
import { dependsOn, manifestIn } from '../../files/packages';
import type { Snapshot } from '../../files/snapshot';
import { addPlugin, Unsafe, withoutComments } from './edits';
import { findJest } from './jest';
import { findConfig, findFile, isModule, wrapperLines, wrapping, type Tool } from './tool';
import { findVitest } from './vitest';
import { findMembers } from './workspace';

export function findTools(root: string, files: Snapshot): Tool[] {
  const members = findMembers(root, files);
  const hosts = [...findJest(root, members, files), ...findVitest(root, members, files), ...findMetro(root, files)];
  // Jest, Vitest and Metro need no Babel plugin beside their own set-up. webpack, through babel-loader, does.
  const needsPlugin = hosts.length === 0 || dependsOn(manifestIn(root, files), 'babel-loader');
  return needsPlugin ? [...hosts, ...findBabel(root, files)] : hosts;
}

function findMetro(root: string, files: Snapshot): Tool[] {
  const manifest = manifestIn(root, files);
  const isExpo = dependsOn(manifest, 'expo');
  const name = isExpo ? 'Expo' : 'Metro';
  const existing = findConfig(root, 'metro.config', files) ?? findConfig(path.join(root, '.config'), 'metro', files);
  if (existing) return [{ name, ...wrapping(existing, 'metro', files) }];
  if (!('metro' in manifest) && !isExpo && !dependsOn(manifest, 'react-native')) return [];

  const script = path.join(root, 'metro.config.js');
  const created = { name, file: isModule(script, files) ? path.join(root, 'metro.config.cjs') : script } as const;
  if ('metro' in manifest) {
    // Metro reads that key only where there is no configuration file.
    const paste = wrapperLines('metro', false, "require('./package.json').metro");
    return [{ ...created, paste, edit: () => `${paste.join('\n\n')}\n`, isSetUp: () => false }];
  }
  const defaults = isExpo ? 'expo/metro-config' : '@react-native/metro-config';
  const [first, second] = wrapperLines('metro', false, 'getDefaultConfig(__dirname)');
  const paste = [`const { getDefaultConfig } = require('${defaults}');`, first, '', second];
  const edit = (): string => {
    if (!isExpo && !dependsOn(manifest, defaults))
      throw new Unsafe(`needs ${defaults}, which the project does not list`);
    return `${paste.join('\n')}\n`;
  };
  return [{ ...created, paste, edit, isSetUp: () => false }];
}

function findBabel(root: string, files: Snapshot): Tool[] {
  const manifestFile = path.join(root, 'package.json');
  const file =
    findConfig(root, 'babel.config', files) ??
    findFile(root, ['.babelrc'], files) ??
    findConfig(root, '.babelrc', files) ??
    (manifestIn(root, files).babel ? manifestFile : undefined);
  if (!file) return [];
  return [
    {
      name: 'Babel',
      file,
      edit: (text) => addPlugin(text, file, file === manifestFile ? 'babel' : undefined),
      paste: ["plugins: ['barrel-boost']"],
      isSetUp: (text) => /["'](babel-plugin-)?barrel-boost["'](?!\s*:)/.test(withoutComments(text, file)),
    },
  ];
}
