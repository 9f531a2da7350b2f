import { path } from '../../core/files/builtins';
import { splitOptions } from '../../core/settings/options';
import type { Settings } from '../../core/settings/settings';
import type { ProjectConfig } from './jest-api';

export const OUR_TRANSFORMER = path.join(__dirname, '..', '..', 'entries', 'transformer.js');

export const isBabelJest = (transformer: string): boolean => /[\\/]babel-jest[\\/]/.test(transformer);

export const isOurTransformer = (transformer: string): boolean =>
  transformer === OUR_TRANSFORMER || /barrel-boost[\\/]dist[\\/]entries[\\/]transformer\.m?js$/.test(transformer);

export type TransformEntry = NonNullable<ProjectConfig['transform']>[number];

export const transformEntryOf = ({ transform }: ProjectConfig, file: string): TransformEntry | undefined =>
  transform?.find(([pattern]) => new RegExp(pattern).test(file));

/** What an entry hands to Babel, or undefined where it is another compiler's. */
export function babelOptionsOf([, transformer, given]: TransformEntry): { caller?: object } | undefined {
  if (!isBabelJest(transformer) && !isOurTransformer(transformer)) return undefined;
  const [, options] = splitOptions(given);
  delete options.excludeJestPreset;
  return options;
}

/**
 * Patterns of paths, each with whether such a file goes through `transformer`, or without that argument through any. The
 * first match counts.
 */
export const transformsOf = (
  { transform = [], transformIgnorePatterns = [] }: ProjectConfig,
  transformer?: string,
): Settings['transforms'] => [
  ...transformIgnorePatterns.map((pattern): [string, boolean] => [pattern, false]),
  ...transform.map(([pattern, other]): [string, boolean] => [pattern, other === (transformer ?? other)]),
];
