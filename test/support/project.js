const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const PACKAGE = path.join(__dirname, '..', '..');
const entry = (name) => path.join(PACKAGE, 'dist', 'entries', `${name}.js`);

/** Where each version of Jest is installed. */
const JESTS = { 30: PACKAGE, 29: path.join(PACKAGE, 'test', 'jest-29') };
const fromJest = (version, id) => {
  const { createRequire } = require('node:module');
  return createRequire(path.join(JESTS[version], 'package.json')).resolve(id);
};

const PRESETS = [
  [require.resolve('@babel/preset-env'), { targets: { node: 'current' } }],
  require.resolve('@babel/preset-react'),
  require.resolve('@babel/preset-typescript'),
];

/** The same compiler for our purposes, and quicker to start. */
const QUICK_PRESETS = [[require.resolve('./modules-preset'), {}], ...PRESETS.slice(1)];

const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A project in a temporary folder, which goes when the test file ends. */
class Project {
  #namesRead = 0;

  constructor(files = {}) {
    this.folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'barrel-boost-test-')));
    folders.push(this.folder);
    this.root = path.join(this.folder, 'project');
    this.write({ 'package.json': '{ "name": "project" }', ...files });
  }

  path(name) {
    return path.resolve(this.root, name);
  }

  /** From each path to its text, to a Buffer, to `{ link }`, or to null to remove it. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const file = this.path(name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (content === null) fs.rmSync(file, { recursive: true });
      else if (typeof content.link === 'string') fs.symlinkSync(this.path(content.link), file);
      else fs.writeFileSync(file, content);
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** The environment of a process that runs here. Each project has a cache of its own. */
  env(more) {
    const env = { ...process.env, BARREL_BOOST_CACHE: path.join(this.folder, 'facts'), FORCE_COLOR: '0', ...more };
    delete env.JEST_WORKER_ID;
    return env;
  }

  /** Runs Node here. Resolves to its exit code, both streams, and `output`, which is the two together. */
  node(args, { env, cwd = this.root, node = process.execPath } = {}) {
    return new Promise((resolve) => {
      execFile(node, args, { cwd, env: this.env(env), maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? 1) : 0, stdout, stderr, output: stdout + stderr }),
      );
    });
  }

  /**
   * Writes Babel's and Jest's configuration. `via` is 'wrapper', 'transformer', 'plugin' or 'plain'. The wrapper has no
   * second run unless `options` asks for it. Modules can call the global `loaded(name)`, and `loadedNames()` lists those calls.
   */
  configureJest({ via = 'transformer', version = 30, options, compiler, jest = {}, babel = {} } = {}) {
    this.jestVersion = version;
    const json = (value) => JSON.stringify(value, null, 2);
    const source = (value) => `module.exports = ${json(value)};\n`;
    const wrapped = (value) =>
      `module.exports = require(${json(entry('jest'))}).withBarrelBoost(${json(value)}, ${json({ fallback: false, ...options })});\n`;
    const ours = via === 'plugin' ? [[entry('plugin'), options ?? {}]] : [];
    const transformer =
      via === 'transformer' ? [entry('transformer'), options ?? {}] : (compiler ?? fromJest(version, 'babel-jest'));
    return this.write({
      'probe.cjs':
        "globalThis.loaded = (name) => (require('fs').appendFileSync(__dirname + '/../loaded.log', name + '\\n'), name);",
      'babel.config.cjs': source({ presets: QUICK_PRESETS, ...babel, plugins: [...ours, ...(babel.plugins ?? [])] }),
      'jest.config.cjs': (via === 'wrapper' ? wrapped : source)({
        cacheDirectory: path.join(this.folder, 'cache'),
        transform: { '\\.[cm]?[jt]sx?$': transformer },
        ...jest,
        setupFiles: ['<rootDir>/probe.cjs', ...(jest.setupFiles ?? [])],
      }),
    });
  }

  jestCommand(args, esm) {
    return [...(esm ? ['--experimental-vm-modules'] : []), fromJest(this.jestVersion ?? 30, 'jest/bin/jest'), ...args];
  }

  jest(args = ['--runInBand'], { esm = false, ...options } = {}) {
    return this.node(this.jestCommand(args, esm), options);
  }

  /** The names given to `loaded` since this was last called. The log stays, as a watch mode may be writing to it. */
  loadedNames() {
    const log = path.join(this.folder, 'loaded.log');
    const names = fs.existsSync(log) ? fs.readFileSync(log, 'utf8').split('\n').filter(Boolean) : [];
    const fresh = names.slice(this.#namesRead);
    this.#namesRead = names.length;
    return fresh;
  }
}

/** Fails with the process's own output. */
function expectSuccess({ code, output }) {
  expect(code === 0 ? '' : output).toBe('');
}

module.exports = { PACKAGE, PRESETS, Project, QUICK_PRESETS, entry, expectSuccess, fromJest };
