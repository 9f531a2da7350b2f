import { path } from '../files/builtins';

/** How each of Jest's packages is reached from `jest`. Under pnpm no other way leads there. */
const DEPENDENTS = ['jest', 'jest-cli', 'jest-config'];

/** Finds a package of the Jest that is running, or else of the one installed for `root`. */
export function resolveFromJest(name: string, root: string): string {
  const [core] = loadedEntriesOf('@jest/core');
  const config = core && tryResolve('jest-config', path.dirname(core));
  const running = config && (tryResolve(name, path.dirname(config)) ?? tryResolve(name, path.dirname(core)));
  if (running) return running;
  const main = require.main?.filename;
  const starts = main && /[\\/]jest(-[a-z]+)?[\\/]/.test(main) ? [path.dirname(main), root] : [root];
  for (const start of [...starts, __dirname]) {
    let directory = start;
    for (const dependent of DEPENDENTS) directory = path.dirname(tryResolve(dependent, directory) ?? `${directory}/.`);
    const found = tryResolve(name, directory);
    if (found) return found;
  }
  throw new Error(`barrel-boost: cannot find ${name} from ${root}. Install Jest there: npm install --save-dev jest`);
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

export function tryResolve(name: string, directory: string): string | undefined {
  try {
    return require.resolve(name, { paths: [directory] });
  } catch {
    return undefined;
  }
}
