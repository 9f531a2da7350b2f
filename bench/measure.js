// Times Jest, in band, with empty caches and then with full ones.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER } = require('./workplace');

const SCRATCH = path.join(FOLDER, 'scratch');

function runJest({ name, folder, transformer, args = [], emptyFolders }, cache) {
  const report = path.join(SCRATCH, 'report');
  fs.rmSync(report, { force: true });
  const jest = require.resolve('jest/bin/jest', { paths: [folder] });
  const options = [
    `--cacheDirectory=${cache}/jest`,
    '--runInBand',
    '--reporters',
    path.join(__dirname, 'usage-reporter.js'),
  ];
  const transform = Array.isArray(transformer) ? [`--transform=${JSON.stringify({ '\\.js$': transformer })}`] : [];
  const env = { ...process.env, BARREL_BOOST_CACHE: `${cache}/ours`, BENCH_REPORT: report };
  env.TRANSFORMER = typeof transformer === 'string' ? transformer : 'babel-jest';
  if (!fs.existsSync(cache)) for (const one of emptyFolders ?? []) fs.rmSync(one, { recursive: true, force: true });

  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [jest, ...args, ...transform, ...options], {
    cwd: folder,
    env,
  });
  const seconds = (performance.now() - start) / 1000;
  const usage = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {};
  if (status !== 0) throw new Error(`${name} failed in ${folder}:\n${usage.failure ?? stderr}`);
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
        warm.push(runJest(contender, cache));
      } catch (error) {
        if (!contender.isRival) throw error;
      }
    }
  }
  const summary = (all) => ({
    seconds: median(all.map((one) => one.seconds)),
    megabytes: median(all.map((one) => one.megabytes)),
    tests: all[0]?.tests,
  });
  return Object.fromEntries(
    [...runs].map(([{ name }, { cold, warm }]) => [name, { cold: summary(cold), warm: summary(warm) }]),
  );
}

/** How many modules the test files load between them, not counting those of installed packages. */
function countModules(contender) {
  const counts = path.join(SCRATCH, 'counts');
  const setup = path.join(contender.folder, '.count-modules.cjs');
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.writeFileSync(counts, '');
  const source = JSON.stringify(path.join(contender.folder, 'src'));
  fs.writeFileSync(
    setup,
    `afterAll(() => {
      const count = Object.keys(require.cache).filter((file) => file.startsWith(${source})).length;
      require('fs').appendFileSync(${JSON.stringify(counts)}, count + ' ');
    });`,
  );
  runJest({ ...contender, args: ['--setupFilesAfterEnv', setup] }, path.join(SCRATCH, 'cache'));
  return fs
    .readFileSync(counts, 'utf8')
    .split(' ')
    .reduce((sum, count) => sum + Number(count), 0);
}

module.exports = { countModules, measure };
