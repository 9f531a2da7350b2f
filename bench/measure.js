// Times Jest, in band, with empty caches and then with full ones.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER, entry } = require('./workplace');

const SCRATCH = path.join(FOLDER, 'scratch');

/** The project's own configuration, with a contender's wrapper or Babel plugins. */
function writeConfig({ folder, isWrapped, options = {}, plugins }) {
  const file = path.join(folder, 'contender.config.js');
  const lines = [
    "const config = require('./jest.config.js');",
    plugins &&
      `for (const pattern in config.transform) config.transform[pattern] = ['babel-jest', ${JSON.stringify({ plugins })}];`,
    `module.exports = ${isWrapped ? `require(${JSON.stringify(entry('jest'))}).withBarrelBoost(config, ${JSON.stringify(options)})` : 'config'};`,
  ];
  fs.writeFileSync(file, lines.filter(Boolean).join('\n'));
  return file;
}

function runJest(contender, cache) {
  const { name, folder, transformer, args = [], nodeArgs = [], emptyFolders, mayFail } = contender;
  const report = path.join(SCRATCH, 'report');
  fs.rmSync(report, { force: true });
  const jest = require.resolve('jest/bin/jest', { paths: [folder] });
  const reporter = path.join(__dirname, 'usage-reporter.js');
  const options = [
    `--config=${writeConfig(contender)}`,
    `--cacheDirectory=${cache}/jest`,
    '--runInBand',
    '--reporters',
    reporter,
  ];
  const env = { ...process.env, ...contender.env, BARREL_BOOST_CACHE: `${cache}/ours`, BENCH_REPORT: report };
  if (transformer) env.TRANSFORMER = transformer;
  if (!fs.existsSync(cache)) for (const one of emptyFolders ?? []) fs.rmSync(one, { recursive: true, force: true });

  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    [...nodeArgs, '--require', reporter, jest, ...args, ...options],
    {
      cwd: folder,
      env,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  const usage = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {};
  if (status !== 0 && !(mayFail && usage.tests))
    throw new Error(`${name} failed in ${folder}:\n${usage.failure ?? stderr}`);
  return { seconds, ...usage };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1];

/**
 * Each contender runs `rounds` times, or once if it `isSlow`. They take turns, so that a slow spell of the machine
 * falls on all of them. Returns the medians by name.
 */
function measure(contenders, rounds) {
  fs.mkdirSync(SCRATCH, { recursive: true });
  const runs = new Map(contenders.map((contender) => [contender, { cold: [], warm: [] }]));
  for (let round = 0; round < rounds; round++) {
    for (const [contender, { cold, warm }] of runs) {
      if (contender.isSlow && round > 0) continue;
      const cache = path.join(SCRATCH, 'cache');
      fs.rmSync(cache, { recursive: true, force: true });
      try {
        cold.push(runJest(contender, cache));
        if (!contender.isColdOnly) warm.push(runJest(contender, cache));
      } catch (error) {
        if (!contender.isRival) throw error;
      }
    }
  }
  const summary = (all) => ({
    seconds: median(all.map((one) => one.seconds)),
    megabytes: median(all.map((one) => one.megabytes)),
    tests: all[0]?.tests,
    modules: all[0]?.modules,
    heaps: all[0]?.heaps,
  });
  return Object.fromEntries(
    [...runs].map(([{ name }, { cold, warm }]) => [name, { cold: summary(cold), warm: summary(warm) }]),
  );
}

module.exports = { measure };
