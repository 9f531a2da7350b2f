import path from 'node:path';
import { dependsOn, manifestIn } from '../../core/files/packages';
import type { Snapshot } from '../../core/files/snapshot';
import { findConfig, findFile } from '../project/config-files';
import { addPlugin, Unsafe, withoutComments } from './edits';
import { findJest } from './jest';
import { runnerUsedIn } from '../project/runners';
import { findCommands } from '../project/scripts';
import { isModule, wrapperLines, wrapping, type Tool } from './tool';
import { findVitest } from './vitest';
import { findMembers } from './workspace';

/** `wantsBabel` asks for the Babel plugin even beside the set-up of another tool. */
export function findTools(root: string, files: Snapshot, wantsBabel: boolean): Tool[] {
  const members = findMembers(root, files);
  const showsRunner = [root, ...members].some((folder) => runnerUsedIn(folder, files));
  const isImplied = (runner: string): boolean => !showsRunner && dependsOn(manifestIn(root, files), runner);
  const hosts = [
    ...findJest(root, members, files, isImplied('jest')),
    ...findVitest(root, members, files, isImplied('vitest')),
    ...findMetro(root, files).map((tool) => ({ ...tool, ships: "your app's bundles, release builds included" })),
  ];
  // Jest, Vitest and Metro need no Babel plugin beside their own set-up. webpack, through babel-loader, can gain by it.
  if (hosts.length > 0 && !wantsBabel && !usesBabelLoader(root, files)) return hosts;
  return [
    ...hosts,
    ...findBabel(root, files).map((tool) => ({ ...tool, isOptional: hosts.length > 0 && !wantsBabel })),
  ];
}

function usesBabelLoader(root: string, files: Snapshot): boolean {
  const manifest = manifestIn(root, files);
  const runsWebpack = Object.values(manifest.scripts ?? {}).some((script) => /webpack/.test(script));
  return dependsOn(manifest, 'babel-loader') && (runsWebpack || !!findConfig(root, 'webpack.config', files));
}

export function findMetro(root: string, files: Snapshot): Tool[] {
  const manifest = manifestIn(root, files);
  // A library has React Native among its devDependencies for its tests, and bundles nothing.
  const isAppOf = (name: string): boolean =>
    name in { ...manifest.dependencies } || (dependsOn(manifest, name) && findCommands(root, name, files).length > 0);
  const isExpo = isAppOf('expo');
  const name = isExpo ? 'Expo' : 'Metro';
  const existing = findConfig(root, 'metro.config', files) ?? findConfig(path.join(root, '.config'), 'metro', files);
  if (existing) return [{ name, ...wrapping(existing, 'metro', files) }];
  if (!('metro' in manifest) && !isExpo && !isAppOf('react-native')) return [];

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
      ships: 'all that Babel compiles with this configuration, production builds included',
      file,
      edit: (text) => addPlugin(text, file, file === manifestFile ? 'babel' : undefined),
      paste: ["plugins: ['barrel-boost']"],
      isSetUp: (text) => /["'](babel-plugin-)?barrel-boost["'](?!\s*:)/.test(withoutComments(text, file)),
    },
  ];
}
