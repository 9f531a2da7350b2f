// Metro's `transformerPath`. It runs the one that was configured, with our Babel transformer in front of the user's.
import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../core/cache/disk';
import { isRelative } from '../core/files/paths';
import { locate } from './locate';
import type { TransformOptions, TransformResult, TransformWorker, TransformerConfig } from './metro-types';
import { takeOrders, TASK, withReply, type Task } from './protocol';

/** `rest` is whatever else Metro passes. From 0.87.2 that is the URL path of an asset. */
export async function transform(
  config: TransformerConfig,
  projectRoot: string,
  filename: string,
  data: Buffer,
  given: TransformOptions,
  ...rest: unknown[]
): Promise<TransformResult> {
  const inner = innerWorker(config, projectRoot);
  const [orders, options] = takeOrders(given);
  if (options.type !== 'module' || config.unstable_noxcturnalTransformWorker)
    return inner.transform(config, projectRoot, filename, data, options, ...rest);

  const task: Task = {
    babelTransformer: locate(config.babelTransformerPath ?? 'metro-babel-transformer', projectRoot),
    choices: config.barrelBoost?.choices ?? {},
    options,
    ...orders,
  };
  const ours = { ...config, babelTransformerPath: require.resolve('../entries/metro-babel-transformer') };
  const optionsWithTask = { ...options, [TASK]: task };
  const result = await inner.transform(ours, projectRoot, filename, data, optionsWithTask, ...rest);
  return withReply(result, task.reply);
}

export function getCacheKey(config: TransformerConfig, options?: { projectRoot?: string }, ...rest: unknown[]): string {
  const projectRoot = options?.projectRoot ?? process.cwd();
  const innerKey = innerWorker(config, projectRoot).getCacheKey?.(config, options, ...rest);
  const innerCode = fs.readFileSync(innerPath(config, projectRoot), 'utf8');
  return hash(JSON.stringify([innerKey, innerCode, config.barrelBoost?.build]));
}

function innerWorker(config: TransformerConfig, projectRoot: string): TransformWorker {
  return require(innerPath(config, projectRoot)) as TransformWorker;
}

function innerPath(config: TransformerConfig, projectRoot: string): string {
  const inner = config.barrelBoost?.inner ?? 'metro-transform-worker';
  return locate(isRelative(inner) ? path.resolve(__dirname, inner) : inner, projectRoot);
}
