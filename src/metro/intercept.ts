import path from 'node:path';
import { cached } from '../core/cache/process';
import { remember } from '../core/files/remember';
import { noticeOnce } from '../core/messages/notice';
import type { Coordinator } from './coordinator';
import { interceptGraphs, type Build } from './graph-builds';
import { findMetros } from './locate';
import { OUTPUT, type Bundler, type Config, type TransformHelpers } from './metro-types';
import type { Target } from './planners';

const NATIVE_TRANSFORMER =
  "no import is rewritten, as that needs Babel, and Expo's native transformer is on. For a smaller bundle and a slower " +
  'build, set experiments.noxcturnalTransformWorker to false in app.json.';

/**
 * Metro has no public hook around the transform of one file, so this wraps the function that sets it up for each
 * bundle. A configuration without our marker passes through. Where this fails, no worker gets an answer, and every
 * import stays.
 */
export function interceptMetro(projectRoot: string): void {
  const isIntercepted = findMetros(projectRoot).map((metro) => cached('metro', metro, () => intercept(metro)));
  if (isIntercepted.includes(false))
    noticeOnce('this version of Metro is not supported, so no import is rewritten. Use Metro 0.80 to 0.88.');
}

/** Wraps the copy of Metro in one folder, and tells whether it could. */
function intercept(metro: string): boolean {
  const helpers = loadHelpers(metro);
  if (!helpers) return false;
  const { getTransformFn, getResolveDependencyFn } = helpers;
  const builds = new WeakMap<object, Build>();
  interceptGraphs(metro, builds);
  const coordinators = new WeakMap<Bundler, Coordinator>();

  const wrapped: TransformHelpers['getTransformFn'] = async (...args) => {
    const [entries, bundler, delta, config, options, resolving, ...rest] = args;
    const marker = config.transformer.barrelBoost;
    if (!marker || options.type === 'script' || typeof bundler.getWatcher !== 'function') {
      return getTransformFn(...args);
    }
    if (config.transformer.unstable_noxcturnalTransformWorker) {
      noticeOnce(NATIVE_TRANSFORMER);
      return getTransformFn(...args);
    }
    const target: Target = {
      id: JSON.stringify([options.platform, resolving]),
      resolve: await getResolveDependencyFn(bundler, options.platform, resolving),
      inlinesSomeFiles: false,
      isServer: options.customTransformOptions?.environment === 'react-server',
    };
    const { Coordinator } = require('./coordinator') as typeof import('./coordinator');
    const coordinator = remember(coordinators, bundler, () => new Coordinator(bundler, config.projectRoot, marker));
    const release = options.dev ? undefined : coordinator.openRelease(entries, options, target);
    // A file that comes with its `source` is not on disk, as with `require.context`, so nothing can be planned for it.
    const transformFile: Bundler['transformFile'] = (file, transformOptions, source, ...more) =>
      source || transformOptions.type !== 'module'
        ? bundler.transformFile(file, transformOptions, source, ...more)
        : coordinator.transform({ file, options: transformOptions, target, rest: more }, release);
    // Metro's bundler, but for `transformFile`. It is shared by all bundles, so it cannot be changed in place.
    const plannedBundler = new Proxy(bundler, {
      get(_, key) {
        const member: unknown = key === 'transformFile' ? transformFile : Reflect.get(bundler, key);
        return typeof member === 'function' ? member.bind(bundler) : member;
      },
    });
    const transform = await getTransformFn(
      entries,
      plannedBundler,
      delta,
      observeInlining(config, target),
      options,
      resolving,
      ...rest,
    );
    if (!release) return transform;

    const { finishRelease } = require('./finish') as typeof import('./finish');
    const finish: Build['finish'] = (bundle) =>
      finishRelease(release, bundle, coordinator.planners, marker[OUTPUT] ?? {});
    builds.set(transform, { release, finish });
    return transform;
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

/**
 * Returns a configuration that sets `target.inlinesSomeFiles` when Metro asks it for the transform options. The options
 * of one file say whether that file has inline requires, but not whether `inlineRequires: { blockList }` exempts
 * others.
 */
function observeInlining(config: Config, target: Target): Config {
  const getTransformOptions = async (...args: unknown[]): Promise<object> => {
    const options = (await config.transformer.getTransformOptions?.(...args)) ?? {};
    const { blockList = {} } = Object(options.transform?.inlineRequires) as { blockList?: object };
    target.inlinesSomeFiles = Object.keys(blockList).length > 0;
    return options;
  };
  return { ...config, transformer: { ...config.transformer, getTransformOptions } };
}
