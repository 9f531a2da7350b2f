const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const vm = require('node:vm');
const { Project, entry, expectSuccess } = require('../../support/project');

const HOSTS = path.join(__dirname, '..');
const DRIVER = require.resolve('./metro-driver');
const quote = JSON.stringify;

/**
 * React Native's configuration without its runtime, so that bundles are small and run anywhere. `more` is code that
 * may change `config`. The variables PLAIN, INLINE and ESM switch the wrapper, inline requires and Metro's own imports.
 */
const metroConfig = ({ more = '', options, home }) => `
  const path = require('path');
  const fromHosts = require('module').createRequire(${quote(path.join(HOSTS, 'package.json'))});
  const fromHome = require('module').createRequire(${quote(path.join(home, 'package.json'))});
  const folderOf = (from, name) => path.dirname(from.resolve(name + '/package.json'));
  const { withBarrelBoost } = require(${quote(entry('metro'))});
  let config = {
    projectRoot: __dirname,
    watchFolders: [folderOf(fromHome, 'metro-runtime'), folderOf(fromHosts, '@babel/runtime')],
    maxWorkers: 1,
    cacheStores: ({ FileStore }) => [new FileStore({ root: path.join(__dirname, '..', 'metro-cache') })],
    resolver: {
      useWatchman: false,
      resolverMainFields: ['react-native', 'browser', 'main'],
      unstable_conditionNames: ['react-native'],
      extraNodeModules: { '@babel/runtime': folderOf(fromHosts, '@babel/runtime') },
    },
    transformer: {
      babelTransformerPath: fromHosts.resolve('@react-native/metro-babel-transformer'),
      asyncRequireModulePath: fromHome.resolve('metro-runtime/src/modules/asyncRequire'),
      assetRegistryPath: path.join(__dirname, 'asset-registry.js'),
      getTransformOptions: async () => ({
        transform: {
          inlineRequires: JSON.parse(process.env.INLINE || 'false'),
          experimentalImportSupport: !!process.env.ESM,
        },
      }),
    },
  };
  ${more};
  module.exports = process.env.PLAIN ? config : withBarrelBoost(config, ${quote(options)});
`;

const babelConfig = (plugins) => `module.exports = (api) => ({
  presets: [[
    ${quote(require.resolve('@react-native/babel-preset'))},
    { disableImportExportTransform: api.cache.using(() => !!process.env.ESM) },
  ]],
  plugins: ${quote(plugins)},
});`;

/** Runs a bundle. Its modules call the global `log`, and `logged` has what they passed. */
function execute(code) {
  const logged = [];
  const context = vm.createContext({
    log: (value) => void logged.push(JSON.parse(quote(value) ?? 'null')),
    console,
    setTimeout,
  });
  vm.runInContext(code, context);
  return { logged, context };
}

class MetroProject extends Project {
  /** `home` is where Metro is installed, and `node` is what runs it. */
  constructor(files, { more, options, plugins = [], home = HOSTS, node = process.execPath } = {}) {
    super({
      'metro.config.js': metroConfig({ more, options, home }),
      'babel.config.js': babelConfig(plugins),
      'asset-registry.js': 'exports.registerAsset = (asset) => asset.name + "." + asset.type;',
      ...files,
    });
    Object.assign(this, { home, nodePath: node });
  }

  start(args, env) {
    const options = {
      cwd: this.root,
      env: this.env({ METRO_HOME: this.home, TMPDIR: this.folder, NODE_ENV: '', ...env }),
    };
    return spawn(this.nodePath, [DRIVER, ...args], options);
  }

  /** Builds in one process, and runs each bundle. A job has Metro's build options, and `plain`, `inline` and `esm`. One that `isNative` is not run. */
  async buildAll(jobs, env) {
    const withVariables = jobs.map(({ plain, inline = false, esm, ...options }) => ({
      ...options,
      variables: { PLAIN: plain ? '1' : '', INLINE: quote(inline), ESM: esm ? '1' : '' },
    }));
    const child = this.start(['build', quote(withVariables)], env);
    const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    expectSuccess({ code, output: stdout + stderr });
    return JSON.parse(stdout).map(({ code, sources }, i) => ({
      code,
      stderr,
      logged: jobs[i].isNative ? undefined : execute(code).logged,
      modules: sources
        .filter((file) => file.startsWith(this.folder))
        .map((file) => path.relative(this.root, file).replaceAll(path.sep, '/'))
        .sort(),
    }));
  }

  async build(job = {}, env) {
    return (await this.buildAll([job], env))[0];
  }

  /** Runs `use` with the address of a dev server. */
  async serve(use, env) {
    // Metro watches no files where it detects a CI service.
    const child = this.start(['serve'], { CI: '', ...env });
    const closed = once(child, 'close');
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    try {
      const failure = closed.then(() => Promise.reject(new Error(stderr)));
      const [port] = await Promise.race([once(child.stdout, 'data'), failure]);
      await use(`127.0.0.1:${Number(port)}`);
    } finally {
      child.stdin.end();
      await closed;
    }
  }
}

module.exports = { HOSTS, MetroProject, execute };
