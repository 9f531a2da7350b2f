import { path } from '../../core/files/builtins';
import { tryResolve } from '../../core/files/try-resolve';
import type { RunningBabel } from '../../core/rewrite/babel-options';

/** Each of these depends on the next, and one of them on each package of Jest's that we use. */
const CHAIN = ['jest', 'jest-cli', '@jest/core', 'jest-config'];

/** Finds a package of the Jest that is running, or else of the one installed for `root`. */
export function resolveFromJest(name: string, root: string): string {
  const found = tryResolveFromJest(name, root);
  if (found) return found;
  throw new Error(`barrel-boost: cannot find ${name} from ${root}. Install Jest there: npm install --save-dev jest`);
}

export function tryResolveFromJest(name: string, root: string): string | undefined {
  const [core] = loadedEntriesOf('@jest/core');
  const running = core && resolveAlong(['jest-config'], path.dirname(core), name);
  if (running) return running;
  const main = require.main?.filename;
  const starts = main && /[\\/]jest(-[a-z]+)?[\\/]/.test(main) ? [path.dirname(main), root] : [root];
  for (const start of [...starts, __dirname]) {
    const found = resolveAlong(CHAIN, start, name);
    if (found) return found;
  }
  return undefined;
}

/**
 * Follows a chain of dependencies from a folder, and resolves `name` from the last of them that can. Under Yarn PnP, and
 * pnpm without hoisting, a package is found only from one that declares it.
 */
function resolveAlong([first, ...rest]: string[], folder: string, name: string): string | undefined {
  if (first === undefined) return tryResolve(name, folder);
  const entry = tryResolve(first, folder);
  if (entry && first === name) return entry;
  return entry
    ? (resolveAlong(rest, path.dirname(entry), name) ?? tryResolve(name, folder))
    : resolveAlong(rest, folder, name);
}

/** The entry of each copy of one of Jest's packages that this process has loaded. */
export function loadedEntriesOf(name: string): string[] {
  const ending = path.join(path.sep, name, 'build', 'index.js');
  return Object.keys(require.cache).filter((file) => file.endsWith(ending));
}

/** The project's own babel-jest, unless another tool has hoisted one that is too old for the running Jest. */
export function resolveBabelJest(root: string): string {
  const manifest = tryResolve('babel-jest/package.json', root);
  const major = manifest ? parseInt((require(manifest) as { version: string }).version) : 0;
  const needed = jestMajorVersion(root);
  const own = major >= needed || needed === Infinity ? tryResolve('babel-jest', root) : undefined;
  return own ?? resolveFromJest('babel-jest', root);
}

/** The project's own Babel, or else Jest's. */
export const loadBabel = (root: string): RunningBabel =>
  require(tryResolve('@babel/core', root) ?? tryResolveFromJest('@babel/core', root) ?? '@babel/core') as RunningBabel;

export function requireFromJest(name: string, root: string): unknown {
  return require(resolveFromJest(name, root));
}

/** Where there is no Jest, it counts as the newest. */
export function jestMajorVersion(root: string): number {
  try {
    return parseInt((requireFromJest('jest-resolve/package.json', root) as { version: string }).version);
  } catch {
    return Infinity;
  }
}
