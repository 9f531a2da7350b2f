// Times Jest, in band, with empty caches and then with full ones.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { ownShare } = require('./own-share');
const { FOLDER, entry } = require('./workplace');

const SCRATCH = path.join(FOLDER, 'scratch');
const CONTENDER_CONFIG = 'contender.config.cjs';

/** The project's own configuration, with a contender's wrapper or Babel plugins. */
function writeConfig({ folder, isWrapped, options = {}, plugins }) {
  const file = path.join(folder, CONTENDER_CONFIG);
  const lines = [
    `const config = ${fs.existsSync(path.join(folder, 'jest.config.js')) ? "require('./jest.config.js')" : "require('./package.json').jest"};`,
    plugins &&
      `for (const pattern in config.transform) config.transform[pattern] = ['babel-jest', ${JSON.stringify({ plugins })}];`,
    `module.exports = ${isWrapped ? `require(${JSON.stringify(entry('jest'))}).withBarrelBoost(config, ${JSON.stringify(options)})` : 'config'};`,
  ];
  fs.writeFileSync(file, lines.filter(Boolean).join('\n'));
  // It is written anew for each run, and a warm run must not take that for an edit.
  fs.utimesSync(file, 1, 1);
  return file;
}

function runJest(contender, cache) {
  const { name, folder, transformer, args = [], nodeArgs = [], emptyFolders, mayFail, workers } = contender;
  const report = path.join(SCRATCH, 'report');
  const cpu = path.join(SCRATCH, 'cpu');
  fs.rmSync(report, { force: true });
  fs.writeFileSync(cpu, '');
  const jest = require.resolve('jest/bin/jest', { paths: [folder] });
  const reporter = path.join(__dirname, 'usage-reporter.js');
  const options = [
    `--config=${writeConfig(contender)}`,
    `--cacheDirectory=${cache}/jest`,
    workers ? `--maxWorkers=${workers}` : '--runInBand',
    '--reporters',
    reporter,
  ];
  const env = {
    ...process.env,
    ...contender.env,
    BARREL_BOOST_CACHE: `${cache}/ours`,
    BENCH_REPORT: report,
    BENCH_CPU: cpu,
  };
  if (transformer) env.TRANSFORMER = transformer;
  if (!fs.existsSync(cache)) for (const one of emptyFolders ?? []) fs.rmSync(one, { recursive: true, force: true });

  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    [...nodeArgs, '--require', reporter, '--require', path.join(__dirname, 'cpu-time.js'), jest, ...args, ...options],
    {
      cwd: folder,
      env,
      maxBuffer: 1 << 28,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  fs.rmSync(path.join(folder, CONTENDER_CONFIG));
  const cpuSeconds = fs
    .readFileSync(cpu, 'utf8')
    .split('\n')
    .reduce((sum, line) => sum + Number(line), 0);
  const usage = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {};
  if (status !== 0 && !(mayFail && usage.tests))
    throw new Error(`${name} failed in ${folder}:\n${usage.failure ?? stderr}`);
  // The wrapper names each file that it had to run again with nothing skipped.
  const retried = Array.from(String(stderr).matchAll(/barrel-boost verify -- (.*)/g), ([, file]) => file);
  return { seconds, cpuSeconds, retried, ...usage };
}

/** Adds a comment to a file, runs one test file, and puts the file back. */
function runAfterEdit(contender, cache) {
  const { file, args } = contender.edit;
  const text = fs.readFileSync(file);
  try {
    fs.appendFileSync(file, '\n// edited\n');
    return runJest({ ...contender, args }, cache);
  } finally {
    fs.writeFileSync(file, text);
  }
}

/** At most `count` of a project's test files, evenly spread, that match `pattern` and are green under plain Jest. */
function greenSample(folder, count, pattern = '') {
  fs.mkdirSync(SCRATCH, { recursive: true });
  const config = writeConfig({ folder });
  const jest = (...args) => {
    const command = [require.resolve('jest/bin/jest', { paths: [folder] }), `--config=${config}`, ...args];
    return spawnSync(process.execPath, [...command, `--cacheDirectory=${SCRATCH}/sample`], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    }).stdout;
  };
  try {
    // A configuration may print as it loads, so the list is the last line.
    const all = JSON.parse(jest('--listTests', '--json').trim().split('\n').at(-1))
      .filter((file) => new RegExp(pattern).test(file))
      .sort();
    const sample = all.filter((_, i) => i % Math.max(1, Math.ceil(all.length / count)) === 0);
    return greenOf(jest, sample);
  } finally {
    fs.rmSync(config);
  }
}

/** Finding out takes as long as a cold run, so Jest's report is kept for the next time that these files are asked for. */
function greenOf(jest, files) {
  const report = path.join(SCRATCH, `sample-${createHash('sha1').update(files.join()).digest('hex')}.json`);
  if (!fs.existsSync(report))
    jest('--json', `--outputFile=${report}`, '--reporters=default', '--runInBand', '--runTestsByPath', ...files);
  const results = JSON.parse(fs.readFileSync(report, 'utf8')).testResults;
  return results
    .filter(({ status }) => status === 'passed')
    .map(({ name }) => name)
    .sort();
}

/** The CPU seconds that a run takes longer with our cache empty than with it full. Jest's own cache is full both times. */
function analysisSeconds(contender) {
  const cache = path.join(SCRATCH, 'cache');
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.rmSync(cache, { recursive: true, force: true });
  runJest(contender, cache);
  const warm = runJest(contender, cache).cpuSeconds;
  fs.rmSync(path.join(cache, 'ours'), { recursive: true });
  return runJest(contender, cache).cpuSeconds - warm;
}

/**
 * What a cold and a warm run do, in figures that a busy machine hardly moves: see counters.js and own-share.js. These
 * runs are not timed, as counting and profiling slow them.
 */
function countWork(contender) {
  const [cache, profile] = [path.join(SCRATCH, 'cache'), path.join(SCRATCH, 'run.cpuprofile')];
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.rmSync(cache, { recursive: true, force: true });
  const nodeArgs = ['--cpu-prof', `--cpu-prof-dir=${SCRATCH}`, `--cpu-prof-name=${path.basename(profile)}`];
  const counted = { ...contender, nodeArgs, env: { ...contender.env, BENCH_COUNTS: '1' } };
  const run = () => ({ ...runJest(counted, cache), profile: ownShare(profile) });
  return { cold: run(), warm: run() };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1];

/**
 * Each contender runs `rounds` times, or once if it `isSlow`. They take turns, so that a slow spell of the machine
 * falls on all of them. Returns the medians by name.
 */
function measure(contenders, rounds) {
  fs.mkdirSync(SCRATCH, { recursive: true });
  const runs = new Map(contenders.map((contender) => [contender, { cold: [], warm: [], edited: [] }]));
  for (let round = 0; round < rounds; round++) {
    for (const [contender, { cold, warm, edited }] of runs) {
      if (contender.isSlow && round > 0) continue;
      const cache = path.join(SCRATCH, 'cache');
      fs.rmSync(cache, { recursive: true, force: true });
      try {
        cold.push(runJest(contender, cache));
        if (!contender.isColdOnly) warm.push(runJest(contender, cache));
        if (contender.edit) edited.push(runAfterEdit(contender, cache));
      } catch (error) {
        if (!contender.isRival) throw error;
      }
    }
  }
  const summary = (all) => ({
    seconds: median(all.map((one) => one.seconds)),
    megabytes: median(all.map((one) => one.megabytes)),
    tests: all[0] && Math.min(...all.map((one) => one.tests)),
    retried: all.flatMap((one) => one.retried),
    failed: all.flatMap((one) => one.failed),
    modules: all[0]?.modules,
    heaps: all[0]?.heaps,
  });
  return Object.fromEntries(
    [...runs].map(([{ name }, { cold, warm, edited }]) => [
      name,
      { cold: summary(cold), warm: summary(warm), edited: summary(edited) },
    ]),
  );
}

module.exports = { analysisSeconds, countWork, greenSample, measure, median };
