// Counts, in Jest's process, the work that we cause: what we parse, what is compiled, and calls to the file system.
const fs = require('node:fs');
const Module = require('node:module');

let parsed = 0;
let fileCalls = 0;
const compiled = new Set();

/** Has `note` told of each call of a method. */
function watch(holder, name, note) {
  holder[name] = new Proxy(holder[name], {
    apply: (method, self, args) => (note(...args), Reflect.apply(method, self, args)),
  });
}

// The calls that name a path.
const ASKS_DISK = ['lstatSync', 'statSync', 'existsSync', 'readdirSync', 'readlinkSync', 'openSync', 'readFileSync'];
for (const name of ASKS_DISK) watch(fs, name, () => fileCalls++);
watch(fs.realpathSync, 'native', () => fileCalls++);

/** Jest exports no class for compiling files, only a function that makes an instance. */
const watchingCompiler = (transform) => ({
  ...transform,
  __esModule: true,
  async createScriptTransformer(...args) {
    const compiler = await transform.createScriptTransformer(...args);
    const { transformSource } = compiler;
    compiler.transformSource = (file, ...rest) => (compiled.add(file), transformSource.call(compiler, file, ...rest));
    return compiler;
  },
});

const load = Module._load;
let isParserWatched = false;
Module._load = function (request, ...rest) {
  const exports = load.call(this, request, ...rest);
  if (request.endsWith('/babel-packages') && !isParserWatched) {
    isParserWatched = true;
    watch(exports, 'parse', (text) => (parsed += text.length));
  }
  return request === '@jest/transform' ? watchingCompiler(exports) : exports;
};

/** `ran` has the files that have run. In a warm run, a file counts as compiled if it is taken from Jest's cache. */
exports.read = (ran) => ({
  parsed,
  fileCalls,
  compiled: compiled.size,
  neverRun: [...compiled].filter((file) => !ran.has(file)).length,
});
