// The `babelTransformerPath` that our worker sets. It adds the plugin to those that Metro passes to the user's.
import { createMetroPlugin } from './plugin';
import { TASK, type Task } from './protocol';

interface Arguments {
  filename: string;
  options: { [TASK]?: Task };
  plugins?: unknown[];
}

export function transform(args: Arguments): unknown {
  const { [TASK]: task, ...options } = args.options;
  if (!task) {
    throw new Error(
      `barrel-boost: ${args.filename}: the configured transformerPath did not pass its options on to Babel. ` +
        'Make it spread them, or remove withBarrelBoost.',
    );
  }
  const transformer = require(task.babelTransformer) as { transform(args: Arguments): unknown };
  return transformer.transform({ ...args, options, plugins: [...(args.plugins ?? []), createMetroPlugin(task)] });
}
