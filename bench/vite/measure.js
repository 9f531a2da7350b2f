// Times one run of Vitest, one `vite build`, or the first page of the dev server.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const quote = JSON.stringify;
const SCRATCH = fs.mkdtempSync(path.join(os.tmpdir(), 'bench-vite-'));
process.on('exit', () => fs.rmSync(SCRATCH, { recursive: true, force: true }));
const inScratch = (name) => path.join(SCRATCH, name);

const programIn = (folder, name, script) =>
  path.join(path.dirname(require.resolve(`${name}/package.json`, { paths: [folder] })), script);

/**
 * Empties every cache, but ours if the contender `isWarm`. Writes the project's own configuration, if it has any, with
 * the contender's plugin and settings.
 */
function prepare({ folder, plugin, pluginOptions, test = {}, isWarm }) {
  for (const name of fs.readdirSync(SCRATCH))
    if (!isWarm || name !== 'ours') fs.rmSync(inScratch(name), { recursive: true, force: true });
  // What Vite pre-bundles imports the project's packages, so it must lie inside the project.
  const cacheDir = path.join(folder, 'node_modules', '.vite-bench');
  fs.rmSync(cacheDir, { recursive: true, force: true });
  const names = fs.readdirSync(folder);
  const own = [/^vitest\.config\./, /^vite\.config\./]
    .map((form) => names.find((name) => form.test(name)))
    .find(Boolean);
  const config = path.join(folder, `contender-${process.pid}.config.mjs`);
  const text = `
    ${own ? `import written from './${own}';` : 'const written = { test: { globals: true } };'}
    ${plugin ? `const { default: plugin } = await import(String(${quote(pathToFileURL(plugin))}));` : 'const plugin = () => [];'}
    const extend = (own) => ({
      ...own,
      cacheDir: ${quote(cacheDir)},
      server: { ...own.server, fs: { strict: false } },
      plugins: [plugin(${quote(pluginOptions) ?? ''}), own.plugins],
      test: {
        ...own.test,
        setupFiles: [${quote(path.join(__dirname, 'count-modules.mjs'))}, own.test?.setupFiles ?? []].flat(),
        projects: own.test?.projects?.map((one) => (one.test && one.extends !== true ? extend(one) : one)),
        ...${quote(test)},
      },
    });
    export default async (env) => extend(await (typeof written === 'function' ? written(env) : written));`;
  fs.writeFileSync(config, text);
  const env = { BARREL_BOOST_CACHE: inScratch('ours'), BENCH_MODULES: inScratch('modules'), NO_COLOR: '1' };
  return { config, env: { ...process.env, ...env } };
}

/** Runs one of the project's programs with a contender's configuration. It must write the file `result`. */
function time(contender, [name, script], args, result) {
  const { folder, tools = folder } = contender;
  const { config, env } = prepare(contender);
  const command = [programIn(tools, name, script), ...args, `--config=${config}`];
  const start = performance.now();
  const { stderr } = spawnSync(process.execPath, command, { cwd: folder, env, encoding: 'utf8', maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  fs.rmSync(config);
  if (!fs.existsSync(result)) throw new Error(`${name} did not finish for "${contender.name}":\n${stderr}`);
  return seconds;
}

const readIfThere = (file, otherwise) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : otherwise);

/** `results` has a line for each test file and each test, and `coverage` one for each file in the report. */
function runVitest(contender) {
  const { args = [], hasCoverage } = contender;
  const report = inScratch('report.json');
  const covering = ['enabled', 'reportOnFailure', 'reporter=json', `reportsDirectory=${inScratch('coverage')}`];
  const options = [
    '--reporter=json',
    `--outputFile=${report}`,
    ...(hasCoverage ? covering : []).map((one) => `--coverage.${one}`),
  ];
  const seconds = time(contender, ['vitest', 'vitest.mjs'], ['run', ...args, ...options], report);

  const counts = readIfThere(inScratch('modules'), '')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const sumOf = (key) => counts.reduce((sum, count) => sum + count[key], 0);
  const { numPassedTests: passed, testResults } = JSON.parse(fs.readFileSync(report, 'utf8'));
  if (passed === 0 && !contender.isSlow)
    throw new Error(`No test passed for "${contender.name}": ${testResults[0]?.message}`);
  const results = testResults.flatMap(({ name, status, assertionResults }) => [
    `${name}: ${status}`,
    ...assertionResults.map((test) => `${name}, ${test.fullName}: ${test.status}`),
  ]);
  // A module that loads in fewer test files has lower counts. What matters is whether each is above zero.
  const covered = (hits) => Object.values(hits).flat().map(Math.sign).join('');
  const files = Object.values(JSON.parse(readIfThere(inScratch('coverage/coverage-final.json'), '{}')));
  const coverage = files.map(({ path: file, s, f, b }) => `${file} ${[s, f, b].map(covered).join(' ')}`);
  return { seconds, modules: sumOf('all'), own: sumOf('own'), passed, results, coverage };
}

/** `modules` is the size of the scripts that it writes, in bytes. */
function build(contender) {
  const assets = inScratch('built/assets');
  const seconds = time(contender, ['vite', 'bin/vite.js'], ['build', `--outDir=${inScratch('built')}`], assets);
  const sizes = fs.readdirSync(assets).map((name) => fs.statSync(path.join(assets, name)).size);
  return { seconds, modules: sizes.reduce((sum, size) => sum + size, 0), passed: '' };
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
  const median = (all) => all.toSorted((a, b) => a.seconds - b.seconds)[(all.length - 1) >> 1];
  return Object.fromEntries([...runs].map(([name, all]) => [name, median(all)]));
}

module.exports = { build, compare, loadPage, runVitest };
