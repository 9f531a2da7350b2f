import type { Run } from './run';
import { globalAt, join, PRIMITIVE, UNDEFINED, type Value } from './values';

const GLOBAL_OBJECT = /^(globalThis|global|window|self)$/;

/** The globals of the language and of CommonJS, which no test replaces to change what a module does. */
export const OF_THE_LANGUAGE =
  /^(Object|Function|Array|String|Number|Boolean|Symbol|BigInt|Math|JSON|Reflect|Promise|Intl|RegExp|Date|Proxy|\w*Error|(Weak)?(Map|Set|Ref)|\w+Array|(Shared)?ArrayBuffer|DataView|parse(Int|Float)|is(NaN|Finite)|[de][en]codeURI\w*|NaN|Infinity|require|module|exports|__dirname|__filename)$/;

/** `node = node.parent` in a loop would make ever longer paths. */
const LONGEST_PATH = 6;

/** A member of the global at `path`. The empty path is the global object, and an undefined key stands for any. */
export function readGlobal(run: Run, path: string[], key = '?'): Value {
  if (path.length === 0) {
    if (GLOBAL_OBJECT.test(key)) return globalAt();
    // A UMD wrapper asks for AMD's `define`. Where a bundler has one, it runs the same factory as CommonJS does.
    if (key === 'define' && run.frame.module.facts.format !== 'module') return UNDEFINED;
    if (/^(NaN|Infinity|__dirname|__filename)$/.test(key)) return PRIMITIVE;
  } else if (key === 'call' || key === 'apply' || key === 'bind') return globalAt('Function', 'prototype', key);
  if (path.length === 1 && path[0] === 'Symbol' && typeof Reflect.get(Symbol, key) === 'symbol')
    return [{ kind: 'symbol', key: `@@${key}` }];

  const longer = path.length < LONGEST_PATH ? [...path, key] : path;
  if (run.findingsCount && !OF_THE_LANGUAGE.test(longer[0] as string)) noteRead(run.conduct.globals, longer);
  const isVariable = path.length === 2 && path[0] === 'process' && path[1] === 'env';
  return isVariable ? join(PRIMITIVE, UNDEFINED) : globalAt(...longer);
}

/** Keeps the longest paths: ['location', 'href'] takes the place of ['location']. */
function noteRead(paths: string[][], path: string[]): void {
  const startsWith = (long: string[], short: string[]): boolean => short.every((key, i) => key === long[i]);
  if (paths.some((known) => startsWith(known, path))) return;
  const shorter = paths.findIndex((known) => startsWith(path, known));
  paths[shorter < 0 ? paths.length : shorter] = path;
}
