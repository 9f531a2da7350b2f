import { path } from '../files/builtins';

/** The first minor version of Babel 7 that reads all the syntax that we ask for. */
const OLDEST_MINOR = 23;

/**
 * One of Babel's packages. Where the host has loaded another copy that will do, that one is used: a second would cost
 * its load time, and would have to be compiled by the JIT all over again.
 */
function load(name: 'parser' | 'types'): unknown {
  const ending = path.join(path.sep, '@babel', name, 'lib', 'index.js');
  const loaded = Object.keys(require.cache).find((file) => {
    if (!file.endsWith(ending)) return false;
    const { version } = require(path.join(file, '..', '..', 'package.json')) as { version: string };
    const [major, minor = 0] = version.split('.').map(Number);
    return major === 7 && minor >= OLDEST_MINOR;
  });
  return require(loaded ?? `@babel/${name}`);
}

export const { parse } = load('parser') as typeof import('@babel/parser');
export const { VISITOR_KEYS, getBindingIdentifiers } = load('types') as typeof import('@babel/types');
