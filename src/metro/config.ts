import path from 'node:path';
import { BUILD_ID } from '../core/cache/disk';
import { isRelative, relativeRequest } from '../core/files/paths';
import { validateMetroOptions, type MetroOptions } from '../core/settings/options';
import { toChoices } from '../core/settings/settings';
import { isOffByUser } from '../core/settings/switch';
import { interceptMetro } from './intercept';
import { OUTPUT, type Config, type Marker } from './metro-types';

/**
 * Adds barrel-boost to a Metro configuration: an object, a promise of one, or a function that returns either.
 *
 *     module.exports = withBarrelBoost(getDefaultConfig(__dirname));
 */
export function withBarrelBoost<T extends object>(config: T, options?: MetroOptions): T {
  const { summary, report, ...others } = validateMetroOptions(options);
  // Metro's cache keys hold `transformerPath` and `transformer`, so neither setting gets the other's output.
  if (isOffByUser()) return config;
  return wrap(config, { choices: toChoices(others), [OUTPUT]: { summary, report } }) as T;
}

function wrap(config: unknown, ownOptions: Pick<Marker, 'choices' | typeof OUTPUT>): unknown {
  if (typeof config === 'function') return (...args: unknown[]) => wrap(config(...args), ownOptions);
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new TypeError(
      `barrel-boost: withBarrelBoost needs a Metro configuration, but got ${JSON.stringify(config)}. ` +
        'In metro.config.js, write withBarrelBoost(getDefaultConfig(__dirname)).',
    );
  }
  if ('then' in config) return Promise.resolve(config).then((value) => wrap(value, ownOptions));

  const { projectRoot, transformerPath, transformer } = config as Partial<Config>;
  // A configuration that is wrapped twice gets the new options, and keeps its chain of transformers.
  const isWrapped = !!transformer?.barrelBoost;
  const inner = isWrapped ? transformer.barrelBoost?.inner : portable(transformerPath);
  const barrelBoost: Marker = { build: BUILD_ID, ...ownOptions, inner };
  interceptMetro(projectRoot ?? process.cwd());
  return {
    ...config,
    transformerPath: isWrapped ? transformerPath : require.resolve('./worker'),
    transformer: { ...transformer, barrelBoost },
  };
}

/**
 * Makes a path relative to this folder, and leaves a package's name as it is. The path is part of every cache key, and
 * a cache may be shared between machines.
 */
function portable(request: string | undefined): string | undefined {
  if (!request || !(path.isAbsolute(request) || isRelative(request))) return request;
  return relativeRequest(__dirname, path.resolve(request)) ?? request;
}
