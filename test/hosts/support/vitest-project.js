const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { Project, entry } = require('../../support/project');
const { NODE } = require('./node-22');

const HOSTS = path.join(__dirname, '..');

/** By the major version of Vitest: where it is installed, and the Node that runs it. 1 has Vite 5, 3 and 4 have 7, and 5 has 8. */
const VERSIONS = {
  1: { modules: path.join(HOSTS, 'vitest-1', 'node_modules'), node: process.execPath },
  3: { modules: path.join(HOSTS, 'vitest-3', 'node_modules'), node: process.execPath },
  4: { modules: path.join(HOSTS, 'node_modules'), node: process.execPath },
  5: { modules: path.join(HOSTS, 'vitest-5', 'node_modules'), node: NODE },
};

const IMPORT_PLUGIN = `import barrelBoost from ${JSON.stringify(pathToFileURL(entry('vite').replace(/js$/, 'mjs')))};`;

/** A project with the plugin in its configuration. Its modules can call the global `loaded(name)`. */
class VitestProject extends Project {
  /** `test` and `vite` are more configuration, as source text, and `head` is what goes above it. */
  constructor(version, files, configuration = {}) {
    super({ 'package.json': '{ "name": "project", "type": "module" }', ...files });
    this.version = VERSIONS[version];
    fs.symlinkSync(this.version.modules, path.join(this.folder, 'node_modules'), 'junction');
    this.write({
      'probe.js': `
        import fs from 'node:fs';
        const log = ${JSON.stringify(path.join(this.folder, 'loaded.log'))};
        globalThis.loaded = (name) => (fs.appendFileSync(log, name + '\\n'), name);`,
    });
    this.configure(configuration);
  }

  configure({ options = {}, head = '', plugins = '', vite = '', test = '', setupFiles = [] } = {}) {
    return this.write({
      'vite.config.mjs': `${IMPORT_PLUGIN} ${head}
        export default {
          cacheDir: '../vite-cache',
          plugins: [barrelBoost(${JSON.stringify(options)}), ${plugins}],
          test: { globals: true, maxWorkers: 1, setupFiles: ${JSON.stringify(['./probe.js', ...setupFiles])}, ${test} },
          ${vite}
        };`,
    });
  }

  /** The program and its arguments, for `vitest` or `vite`. */
  command(name, args) {
    const script = name === 'vite' ? path.join('vite', 'bin', 'vite.js') : path.join('vitest', 'vitest.mjs');
    return [this.version.node, [path.join(this.version.modules, script), ...args]];
  }

  run(name, args, env) {
    const [node, all] = this.command(name, args);
    return this.node(all, { node, env: { NO_COLOR: '1', ...env } });
  }

  /** Runs Vitest. `files` has, by name, each test file's failures as text, which is empty where it passed. */
  async vitest(args = ['run'], env = {}) {
    const report = path.join(this.folder, 'report.json');
    fs.rmSync(report, { force: true });
    const result = await this.run('vitest', [...args, '--reporter=json', `--outputFile=${report}`], env);
    if (!fs.existsSync(report) || result.output.includes('after an internal error')) throw new Error(result.output);
    const files = JSON.parse(fs.readFileSync(report, 'utf8')).testResults.map(({ name, message, assertionResults }) => [
      path.relative(this.root, name).replaceAll(path.sep, '/'),
      [message, ...assertionResults.flatMap(({ failureMessages }) => failureMessages)].filter(Boolean).join('\n'),
    ]);
    return { ...result, files: Object.fromEntries(files) };
  }
}

/** The environment of a run without us. */
const PLAIN = { BARREL_BOOST: 'off' };

module.exports = { IMPORT_PLUGIN, PLAIN, VERSIONS, VitestProject };
