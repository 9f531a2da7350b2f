// Preloaded into Jest's process for the cases that have `waits` or `on time`. It logs when each of a project's files begins
// to run, and how far the test file has got. It works below Jest and below us, so it sees plain Jest and every entry alike.
const { appendFileSync } = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');

/** From the root of each project that is watched to the file of its log. */
const logs = Object.entries(JSON.parse(process.env.CONFORMANCE_LOAD_LOGS));

/** Wraps the function that Jest makes of a CommonJS file. */
function watch(runModule) {
  return function (...args) {
    const [, , require, , filename] = args;
    const [root, logFile] = logs.find(([one]) => String(filename).startsWith(one + path.sep)) ?? [];
    if (!root) return runModule.apply(this, args);
    const log = (event) => appendFileSync(logFile, `${JSON.stringify(event)}\n`);
    const file = path.relative(root, filename).replaceAll(path.sep, '/');
    if (!/\.test\.\w+$/.test(file)) {
      log({ ran: file });
      return runModule.apply(this, args);
    }

    log({ testFile: file });
    const counts = new Map();
    const loggingRequire = new Proxy(require, {
      apply(target, self, [request]) {
        const exports = target(request);
        counts.set(request, (counts.get(request) ?? 0) + 1);
        log({ passed: `require ${counts.get(request)} of ${request}` });
        return exports;
      },
    });
    const result = runModule.apply(this, args.with(2, loggingRequire));
    log({ passed: 'the top level' });
    return result;
  };
}

// Jest 30 compiles a function.
const { compileFunction } = vm;
vm.compileFunction = (code, parameters, options) => {
  const compiled = compileFunction(code, parameters, options);
  return parameters?.[2] === 'require' ? watch(compiled) : compiled;
};

// Jest 29 runs a script, which gives the function under this key. The scripts that we keep for Jest 30 give it as it is.
const KEY = 'Object.<anonymous>';
const { runInContext } = vm.Script.prototype;
vm.Script.prototype.runInContext = function (...args) {
  const result = runInContext.apply(this, args);
  if (typeof result === 'function' && String(result).startsWith('function (module, exports, require'))
    return watch(result);
  return result && Object.hasOwn(result, KEY) ? { [KEY]: watch(result[KEY]) } : result;
};
