import type { CreatePlugin } from '../core/rewrite/plugin-host';
import { createMetroPlugin } from './plugin';
import { TASK, type Task } from './protocol';

export interface Arguments {
  filename: string;
  options: { [TASK]?: Task };
  plugins?: unknown[];
}

type Transformer = { transform(args: Arguments, ...rest: unknown[]): unknown };

/** Runs the user's Babel transformer, with our plugin added to those that Metro passes to it. */
export function transformWith(createPlugin: CreatePlugin, args: Arguments, rest: unknown[]): unknown {
  const { [TASK]: task, ...options } = args.options;
  if (!task) {
    throw new Error(
      `barrel-boost: ${args.filename}: the configured transformerPath did not pass its options on to Babel. ` +
        'Make it spread them, or remove withBarrelBoost.',
    );
  }
  const transformer = requireTransformer(task.babelTransformer);
  const plugins = [...(args.plugins ?? []), createMetroPlugin(createPlugin, task)];
  return transformer.transform({ ...args, options, plugins }, ...rest);
}

/** From 0.85, Metro also takes a transformer that is written `export default { transform }`. */
function requireTransformer(file: string): Transformer {
  const loaded = require(file) as Transformer & { __esModule?: boolean; default?: Transformer };
  return loaded.__esModule === true && loaded.default?.transform ? loaded.default : loaded;
}
