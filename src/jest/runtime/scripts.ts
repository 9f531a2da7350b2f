// Jest has V8 compile each module anew for each test file. Jest 29 makes a `vm.Script`, for which V8 must hash and compare
// the text to find it in its cache, and Jest 30 calls `vm.compileFunction`, which has no cache. A script belongs to no
// context, so one can serve all test files.
import vm from 'node:vm';
import { cached } from '../../core/cache/process';
import { runsNativeModules } from '../config/engine';
import { intercept } from './intercept';
import type { Internals, Method } from './internals';

/** Once the scripts have this many characters in all, they are dropped. Their bytecode takes less room than their text. */
const MAX_CHARACTERS = 100_000_000;

/** Jest's answer to an `import()`. */
type ImportHandler = Method;

/** What Jest passes to `vm`. */
type Options = Omit<vm.ScriptOptions, 'importModuleDynamically'> & {
  importModuleDynamically?: ImportHandler;
  parsingContext?: vm.Context;
};

interface Kept {
  code: string;
  /** Tells apart the functions that the code may be wrapped in. */
  wrapping: string;
  script: vm.Script;
}

/** The scripts of one process. Nothing here may keep a finished test file's runtime alive. */
class Scripts {
  /** The handlers of the test file that is running, by file. */
  handlers?: WeakRef<Map<string, ImportHandler | undefined>>;
  private readonly byFile = new Map<string, Kept>();
  private characters = 0;

  find(file: string, code: string, wrapping: string): vm.Script | undefined {
    const kept = this.byFile.get(file);
    return kept?.code === code && kept.wrapping === wrapping ? kept.script : undefined;
  }

  keep(file: string, kept: Kept): vm.Script {
    this.characters += kept.code.length - (this.byFile.get(file)?.code.length ?? 0);
    if (this.characters > MAX_CHARACTERS) {
      this.byFile.clear();
      this.characters = kept.code.length;
    }
    this.byFile.set(file, kept);
    return kept.script;
  }

  /** For an `import()` that the text does not show: `new Function('path', source)`. */
  handlerFor(file: string): ImportHandler {
    return (...args) => {
      const handler = this.handlers?.deref()?.get(file);
      if (!handler) throw new Error(`${file} called import() after its test file had ended.`);
      return handler(...args);
    };
  }
}

/** V8's coverage and a debugger go by offsets in the text, and expect each run of a module to be a script of its own. */
function isWatchedByV8({ coverageOptions: { collectCoverage, coverageProvider } }: Internals): boolean {
  if ((collectCoverage && coverageProvider === 'v8') || process.env.NODE_V8_COVERAGE) return true;
  return process.features.inspector && !!(require('node:inspector') as typeof import('node:inspector')).url();
}

/** Has one test file's runtime use the scripts that earlier ones have made. */
export function keepScripts(internals: Internals): void {
  if (isWatchedByV8(internals)) return;
  const scripts = cached('scripts', '', () => new Scripts());
  const handlers = new Map<string, ImportHandler | undefined>();
  scripts.handlers = new WeakRef(handlers);
  const { injectGlobals, sandboxInjectedGlobals } = internals.config as unknown as Record<string, unknown>;
  const parameters = JSON.stringify([injectGlobals, sandboxInjectedGlobals]);
  const canImport = runsNativeModules();

  // Jest's own method runs, so that its checks and messages stay. Only what it calls in `vm` is ours, for that moment.
  intercept(...internals.compileScript, (original, code: string, file: string) => {
    const { Script, compileFunction } = vm;
    const scriptOf = (wrapped: string, options: Options): vm.Script | undefined => {
      const wrapping = `${parameters} ${options.columnOffset}`;
      handlers.set(file, options.importModuleDynamically);
      const known = scripts.find(file, code, wrapping);
      // A timer that outlives its test file must not import into the next one.
      if (known || (canImport && /\bimport\s*\(/.test(code))) return known;
      try {
        const script = new Script(wrapped, { ...options, importModuleDynamically: scripts.handlerFor(file) as never });
        return scripts.keep(file, { code, wrapping, script });
      } catch {
        return undefined; // The syntax error is to be the one that Jest's own call gives.
      }
    };
    Object.assign(vm, {
      Script: function (wrapped: string, options: Options) {
        return scriptOf(wrapped, options) ?? new Script(wrapped, options as vm.ScriptOptions);
      },
      compileFunction(_: string, names: string[], options: Options): unknown {
        const { parsingContext, ...others } = options;
        // The head shares the first line, so that lines keep their numbers. The offset puts that line's columns right.
        const head = `(function (${names.join(', ')}) {`;
        const script = parsingContext && scriptOf(`${head}${code}\n})`, { ...others, columnOffset: -head.length });
        return script ? script.runInContext(parsingContext) : compileFunction(code, names, options as never);
      },
    });
    try {
      return original(code, file);
    } finally {
      Object.assign(vm, { Script, compileFunction });
    }
  });
}
