// A test that spies on `fs` or `path` changes the very objects that this process uses, and we plan while tests run.
// So all code that can run under Jest uses these functions, which were taken before the first test.
import crypto from 'node:crypto';
import nodeFs from 'node:fs';
import nodePath from 'node:path';

const { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } = nodeFs;
const { linkSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync, writeSync } = nodeFs;
const reading = { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync };

export const fs = { ...reading, linkSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync, writeSync };
export const path: typeof nodePath = { ...nodePath };
export const { createHash, randomUUID } = crypto;

/** A clock that no test can fake. Jest gives tests a `process` of their own, but shares `performance` with them. */
export const milliseconds = (): number => process.uptime() * 1000;

/** Runs code that is not ours, such as Node's `require`, with any spy on `fs` or `path` set aside. */
export function withoutSpies<T>(run: () => T): T {
  const undo = [...setAside(nodeFs, reading), ...setAside(nodePath, path)];
  try {
    return run();
  } finally {
    for (const restore of undo) restore();
  }
}

/** Puts each original function back on a built-in module, and yields what restores the spy. */
function* setAside(builtin: object, originals: object): Generator<() => void> {
  for (const [name, original] of Object.entries(originals)) {
    const current: unknown = Reflect.get(builtin, name);
    if (current !== original && Reflect.set(builtin, name, original)) yield () => Reflect.set(builtin, name, current);
  }
}
