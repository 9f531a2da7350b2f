import { cached } from '../core/cache/process';
import { loadedEntriesOf } from './resolve/jest-packages';
import { readMarker } from './marker';
import { decidedRuntimes } from './decided';
import type { Exports, JestRuntime, LoadOptions, Method } from './runtime/internals';

/** The runtime's methods that load or mock a module. Whatever a compiled file does first, it goes through one of them. */
const FIRST_CALLS = ['requireModule', 'requireModuleOrMock', 'requireMock', 'setMock'];

/**
 * The transformer and the plugin cannot set Jest's `runtime`. So they watch each copy of jest-runtime that the process
 * has loaded, and attach to a test file's runtime when it first meets a file that they compiled.
 */
export function installRuntime(): void {
  for (const file of loadedEntriesOf('jest-runtime')) {
    const prototype = (require.cache[file]?.exports as { default?: { prototype?: Exports } }).default?.prototype;
    if (prototype) cached('watched runtime', file, () => FIRST_CALLS.forEach((name) => watch(prototype, name)));
  }
}

/** Makes a method try to attach before it does its work, until it has been decided for the runtime. */
function watch(prototype: Exports, name: string): void {
  const original = prototype[name] as Method | undefined;
  if (!original) return;
  const decided = decidedRuntimes();
  prototype[name] = function (this: JestRuntime & Exports, ...args: unknown[]): unknown {
    const isInternal = (args[2] as LoadOptions | undefined)?.isInternalModule;
    if (decided.has(this) || isInternal) return original.apply(this, args);
    const { attach, choicesIn } = require('./runtime/attach') as typeof import('./runtime/attach');
    const { reportFileRun } = require('./second-run/file-report') as typeof import('./second-run/file-report');
    attach(this, (internals) => {
      const [file, request] = args as [string, string?];
      // Without a request, Jest is about to run a setup file or the test file itself.
      const choices = request ? readMarker(internals.compiledCode(file)) : choicesIn(file, internals);
      return choices && { choices, policy: 'jest-lazy-barrels', onEnd: reportFileRun };
    });
    // Attaching may have put a method of ours on the runtime itself, which must see this first call too.
    const isReplaced = decided.has(this) && Object.hasOwn(this, name);
    const method = isReplaced ? (this[name] as Method) : original;
    return method.apply(this, args);
  };
}
