import { path as nodePath } from '../files/builtins';
import { isRelative, packageNameOf } from '../files/paths';
import { oncePer, type Edge } from './module';
import type { Project } from './project';

/**
 * What React and React Native document as making a value and nothing else. This table is the only place for a library's
 * name. Importing these packages, and reading what they export, is taken to be no effect either.
 */
const DOCUMENTED = new Map([
  [
    'react',
    ['memo', 'forwardRef', 'lazy', 'createContext', 'createElement', 'createRef', 'Component', 'PureComponent'],
  ],
  ['react/jsx-runtime', ['jsx', 'jsxs']],
  ['react/jsx-dev-runtime', ['jsxDEV']],
  [
    'react-native',
    [
      'StyleSheet.create',
      'StyleSheet.flatten',
      'StyleSheet.compose',
      'Platform.select',
      'Dimensions.get',
      'PixelRatio.get',
      'PixelRatio.getFontScale',
      'PixelRatio.roundToNearestPixel',
      'PlatformColor',
      'I18nManager.getConstants',
      'Easing.bezier',
      'Animated.createAnimatedComponent',
    ],
  ],
]);

/**
 * - `vouched`: the `pureCalls` option names it, or a function that it is a member of.
 * - `documented`: the table above names it.
 * - `on-the-way`: the option names one of its members.
 * - `readable`: it is another export of a package in the table.
 */
export type Vouching = 'vouched' | 'documented' | 'on-the-way' | 'readable';

/** What is said of the value at `path` in the module that an edge leads to. */
export function vouchingFor({ edge, path }: { edge: Edge; path: string[] }): Vouching | undefined {
  const chosen = chosenFor(edge);
  if (chosen === true) return 'vouched';
  // `import React from 'react'` and then `React.memo` is the export `memo`.
  const spellings = [
    path.join('.') || 'default',
    ...(path[0] === 'default' && path.length > 1 ? [path.slice(1).join('.')] : []),
  ];
  if (chosen.some((name) => spellings.some((spelt) => isWithin(spelt, name)))) return 'vouched';
  const documented = DOCUMENTED.get(edge.request.source);
  if (documented) return documented.some((name) => spellings.includes(name)) ? 'documented' : 'readable';
  return chosen.some((name) => spellings.some((spelt) => isWithin(name, spelt))) ? 'on-the-way' : undefined;
}

/** Whether loading an edge's package is vouched for along with its calls. */
export const isVouchedImport = (edge: Edge): boolean =>
  !edge.isInner && (DOCUMENTED.has(edge.request.source) || chosenFor(edge) === true);

export function isVouchedGlobal({ settings }: Project, path: string[]): boolean {
  const names = settings.choices.pureCalls?.globalThis;
  return Array.isArray(names) && names.some((name) => isWithin(path.join('.'), name));
}

/** `z.object` is within `z`, and within itself. */
const isWithin = (path: string, outer: string): boolean => path === outer || path.startsWith(`${outer}.`);

/** The entries of `pureCalls` for an edge's request, its package or its file. */
const chosenFor = oncePer((edge: Edge): true | string[] => {
  const { root, choices } = edge.from.project.settings;
  const { source } = edge.request;
  const isMeant = (key: string): boolean =>
    isRelative(key) || nodePath.isAbsolute(key)
      ? nodePath.resolve(root, key) === edge.target.path
      : key === source || key === packageNameOf(source);
  const entries = Object.entries(choices.pureCalls ?? {}).flatMap(([key, names]) => (isMeant(key) ? [names] : []));
  return entries.includes(true) || (entries as string[][]).flat();
});
