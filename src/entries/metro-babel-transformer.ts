// The `babelTransformerPath` that our Metro worker sets. Metro loads it by its path, and it is not in `exports`.
import { createPlugin } from '../babel/plugin';
import { transformWith, type Arguments } from '../metro/babel-transformer';

export const transform = (args: Arguments, ...rest: unknown[]): unknown => transformWith(createPlugin, args, rest);
