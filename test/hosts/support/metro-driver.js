// Runs Metro in the current folder: `build <jobs as JSON>` prints each bundle's code as JSON, `serve` prints its port.
const { createRequire } = require('node:module');
const path = require('node:path');

const Metro = createRequire(path.join(process.env.METRO_HOME, 'package.json'))('metro');

async function load(variables) {
  const file = path.resolve('metro.config.js');
  Object.assign(process.env, variables);
  delete require.cache[file];
  return { ...(await Metro.loadConfig({ config: file })), reporter: { update() {} } };
}

async function build(jobs) {
  const bundles = [];
  for (const { variables, ...options } of jobs) {
    const defaults = {
      entry: 'index.js',
      platform: 'ios',
      dev: false,
      minify: false,
      sourceMap: true,
      sourceMapUrl: 'map',
    };
    const { code, map } = await Metro.runBuild(await load(variables), { ...defaults, ...options });
    bundles.push({ code, sources: JSON.parse(map).sources });
  }
  process.stdout.write(JSON.stringify(bundles));
}

async function serve() {
  const config = await load();
  const server = { ...config.server, port: 0 };
  const started = await Metro.runServer({ ...config, server }, { host: '127.0.0.1', waitForBundler: true });
  const httpServer = started.httpServer ?? started;
  console.log(httpServer.address().port);
  process.stdin.on('end', () => process.exit()).resume();
}

(process.argv[2] === 'serve' ? serve() : build(JSON.parse(process.argv[3]))).catch((error) => {
  console.error(error);
  process.exit(1);
});
