// Times one cold run of Vitest 4, or the first page of the dev server.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { FOLDER } = require('../workplace');

const quote = JSON.stringify;
const SCRATCH = path.join(FOLDER, 'vite-scratch');
const inScratch = (name) => path.join(SCRATCH, name);

const programIn = (folder, name, script) =>
  path.join(path.dirname(require.resolve(`${name}/package.json`, { paths: [folder] })), script);

/** Empties every cache, and writes the project's own configuration, if any, with a contender's plugin and settings. */
function prepare({ folder, plugin, pluginOptions, test = {} }) {
  fs.rmSync(SCRATCH, { recursive: true, force: true });
  fs.mkdirSync(SCRATCH, { recursive: true });
  const own = fs.readdirSync(folder).find((name) => /^vitest\.config\./.test(name));
  const config = path.join(folder, 'contender.config.mjs');
  const lines = [
    own ? `import own from './${own}';` : 'const own = { test: { globals: true } };',
    plugin ? `import plugin from ${quote(pathToFileURL(plugin))};` : 'const plugin = () => [];',
    `const setupFiles = [${quote(path.join(__dirname, 'count-modules.mjs'))}, own.test.setupFiles ?? []].flat();`,
    `export default { ...own, cacheDir: ${quote(inScratch('node_modules/.vite'))}, server: { fs: { strict: false } },`,
    `  plugins: [plugin(${quote(pluginOptions) ?? ''}), own.plugins], test: { ...own.test, setupFiles, ...${quote(test)} } };`,
  ];
  fs.writeFileSync(config, lines.join('\n'));
  const env = { BARREL_BOOST_CACHE: inScratch('ours'), BENCH_MODULES: inScratch('modules'), NO_COLOR: '1' };
  return { config, env: { ...process.env, ...env } };
}

function runVitest(contender) {
  const { folder, tools = folder, args = [] } = contender;
  const { config, env } = prepare(contender);
  const report = inScratch('report.json');
  const options = ['run', `--config=${config}`, '--reporter=json', `--outputFile=${report}`];
  const start = performance.now();
  const { stderr } = spawnSync(process.execPath, [programIn(tools, 'vitest', 'vitest.mjs'), ...options, ...args], {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  fs.rmSync(config);
  if (!fs.existsSync(report)) throw new Error(`Vitest did not finish for "${contender.name}":\n${stderr}`);
  const counts = fs.existsSync(env.BENCH_MODULES) ? fs.readFileSync(env.BENCH_MODULES, 'utf8').match(/^\d+/gm) : [];
  const modules = counts.reduce((sum, count) => sum + Number(count), 0);
  return { seconds, modules, passed: JSON.parse(fs.readFileSync(report, 'utf8')).numPassedTests };
}

/** From the request for the page until its script sets `window.passed`. */
async function loadPage(contender, browser) {
  const { folder, tools = folder } = contender;
  const { config, env } = prepare(contender);
  const args = [programIn(tools, 'vite', 'bin/vite.js'), `--config=${config}`, '--host=127.0.0.1', '--port=0'];
  const server = spawn(process.execPath, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(server, 'close');
  // Vite prints pages of errors when it is stopped during its scan for dependencies, so they show only if it never starts.
  let errors = '';
  server.stderr.on('data', (chunk) => (errors += chunk));
  const page = await browser.newPage();
  try {
    const address = await new Promise((resolve, reject) => {
      server.stdout.on('data', (chunk) => /http:\S+/.exec(chunk)?.forEach(resolve));
      closed.then(() => reject(new Error(`The dev server stopped for "${contender.name}":\n${errors}`)));
    });
    let modules = 0;
    page.on('request', () => modules++);
    const start = performance.now();
    await page.goto(address, { timeout: 0 });
    const passed = await page.evaluate('window.passed ?? 0');
    return { seconds: (performance.now() - start) / 1000, modules, passed };
  } finally {
    await page.close();
    server.kill();
    await closed;
    fs.rmSync(config);
  }
}

/** By name, each contender's run of median time. They take turns, and a slow one runs once. */
async function compare(contenders, rounds, measure = runVitest) {
  const runs = new Map(contenders.map(({ name }) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const one of contenders) if (round === 0 || !one.isSlow) runs.get(one.name).push(await measure(one));
  }
  const median = (all) => all.toSorted((a, b) => a.seconds - b.seconds)[all.length >> 1];
  return Object.fromEntries([...runs].map(([name, all]) => [name, median(all)]));
}

module.exports = { compare, loadPage };
