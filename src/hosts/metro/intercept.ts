import path from 'node:path';
import { noticeOnce } from '../notice';
import { cached } from '../process-cache';
import type { Coordinator, Target } from './coordinator';
import { findMetros } from './locate';
import type { Bundler, Config, TransformHelpers } from './metro-types';

/**
 * Metro has no public hook around the transform of one file, so this wraps the function that sets it up for each
 * bundle. A configuration without our marker passes through. Where this fails, no worker gets an answer, and every
 * import stays.
 */
export function interceptMetro(projectRoot: string): void {
  const isIntercepted = findMetros(projectRoot).map((metro) => cached('metro', metro, () => intercept(metro)));
  if (isIntercepted.includes(false)) noticeOnce('this version of Metro is not supported, so no import is rewritten.');
}

function intercept(metro: string): boolean {
  const helpers = loadHelpers(metro);
  if (!helpers) return false;
  const { getTransformFn, getResolveDependencyFn } = helpers;
  const coordinators = new WeakMap<Bundler, Coordinator>();

  const wrapped: TransformHelpers['getTransformFn'] = async (entries, bundler, delta, config, options, resolving) => {
    if (!config.transformer.barrelBoost || options.type === 'script' || typeof bundler.getWatcher !== 'function') {
      return getTransformFn(entries, bundler, delta, config, options, resolving);
    }
    const target: Target = {
      id: JSON.stringify([options.platform, resolving]),
      resolve: await getResolveDependencyFn(bundler, options.platform, resolving),
      inlinesSomeFiles: false,
    };
    const { Coordinator } = require('./coordinator') as typeof import('./coordinator');
    const coordinator = coordinators.get(bundler) ?? new Coordinator(bundler, config.projectRoot);
    coordinators.set(bundler, coordinator);
    const transformFile: Bundler['transformFile'] = (file, transformOptions, source) =>
      source || transformOptions.type !== 'module'
        ? bundler.transformFile(file, transformOptions, source)
        : coordinator.transform(file, transformOptions, target);
    const standIn = new Proxy(bundler, {
      get(_, key) {
        const member: unknown = key === 'transformFile' ? transformFile : Reflect.get(bundler, key);
        return typeof member === 'function' ? member.bind(bundler) : member;
      },
    });
    return getTransformFn(entries, standIn, delta, observeInlining(config, target), options, resolving);
  };
  return Reflect.set(helpers, 'getTransformFn', wrapped);
}

function loadHelpers(metro: string): TransformHelpers | undefined {
  try {
    const helpers = require(path.join(metro, 'src', 'lib', 'transformHelpers.js')) as Partial<TransformHelpers>;
    const isKnown = helpers.getTransformFn?.length === 6 && helpers.getResolveDependencyFn?.length === 3;
    return isKnown ? (helpers as TransformHelpers) : undefined;
  } catch {
    return undefined;
  }
}

/** A transform is told whether its own file has inline requires, but not whether all files do. */
function observeInlining(config: Config, target: Target): Config {
  const getTransformOptions = async (...args: unknown[]): Promise<object> => {
    const options = (await config.transformer.getTransformOptions?.(...args)) ?? {};
    const { blockList = {} } = Object(options.transform?.inlineRequires) as { blockList?: object };
    target.inlinesSomeFiles = Object.keys(blockList).length > 0;
    return options;
  };
  return { ...config, transformer: { ...config.transformer, getTransformOptions } };
}
