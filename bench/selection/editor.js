// Selection in the block editor: how many test files, how soon, and whether any is missed.
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER, installed } = require('../workplace');
const { Suite, shuffled, sum, touched } = require('./suite');

const WHOLE_SUITE = ['--maxWorkers=2', '--workerIdleMemoryLimit=1500MB'];

/** Runs plain Jest once, with a probe in each function. It gives the test files that are red, and what each other calls. */
function probe(folder) {
  const [calls, report] = ['calls.jsonl', 'plain.json'].map((name) => path.join(FOLDER, 'selection', name));
  const suite = new Suite(folder);
  const [plugin, setup] = ['./probe-plugin', './probe-setup'].map((name) => JSON.stringify(require.resolve(name)));
  suite.writeConfig(
    'probe',
    `const config = require('./jest.config.js');
      for (const pattern in config.transform) config.transform[pattern] = ['babel-jest', { plugins: [${plugin}] }];
      config.setupFilesAfterEnv.push(${setup});
      module.exports = config;`,
  );
  if (!fs.existsSync(report)) {
    fs.rmSync(calls, { force: true });
    fs.writeFileSync(report, JSON.stringify(suite.run('probe', WHOLE_SUITE, { PROBE_FILE: calls })));
  }
  const { testResults } = JSON.parse(fs.readFileSync(report, 'utf8'));
  const red = testResults.filter(({ status }) => status === 'failed').map(({ name }) => name);
  const lines = fs.readFileSync(calls, 'utf8').trim().split('\n');
  return { red, calls: lines.map((line) => JSON.parse(line)).filter(({ test }) => !red.includes(test)) };
}

/** The green test files, after one run through the wrapper. A file that failed last time would always be selected. */
function prepare() {
  const folder = installed('gutenberg');
  const { red, calls } = probe(folder);
  const suite = new Suite(folder, red);
  suite.commit();
  const build = require('../../dist/build.json').id;
  const mark = path.join(suite.cacheOf('ours'), `recorded-${build}`);
  if (!fs.existsSync(mark)) {
    const { numFailedTestSuites, numTotalTestSuites } = suite.run('ours', WHOLE_SUITE);
    console.log(
      `One run of the ${numTotalTestSuites} files that are green in plain Jest: ${numFailedTestSuites} failed.`,
    );
    fs.writeFileSync(mark, '');
  }
  return { suite, calls };
}

function sourcesOf({ folder }) {
  const names = fs.readdirSync(path.join(folder, 'packages'), { recursive: true });
  const isSource = (name) => /\.[jt]sx?$/.test(name) && !/node_modules|[\\/](test|stories|__mocks__)[\\/]/.test(name);
  return names
    .filter(isSource)
    .map((name) => path.join(folder, 'packages', name))
    .sort();
}

const randomSources = (suite) => shuffled(sourcesOf(suite));

/** Every fiftieth source file of the three packages that the tests are mostly about. */
const coreSources = (suite) =>
  sourcesOf(suite)
    .filter((file) => /packages[\\/](block-editor|components|editor)[\\/]/.test(file))
    .filter((_, index) => index % 50 === 0);

const ratioOf = (answers) =>
  sum(answers.map(({ selected }) => selected.length)) / sum(answers.map(({ related }) => related.length));

function measureCounts({ files, printTarget }) {
  const { suite } = prepare();
  const mean = (answers, key) => (sum(answers.map((answer) => answer[key].length)) / answers.length).toFixed(1);
  const samples = {
    'random source files': randomSources(suite),
    'files of its three main packages': coreSources(suite),
  };
  for (const [name, sample] of Object.entries(samples)) {
    const warm = suite.ask(sample.map(touched), { limit: files });
    const fresh = suite.ask(warm, { cache: 'fresh' });
    console.log(
      `\nThe block editor, ${warm.length} ${name}. Jest selects ${mean(warm, 'related')} test files for each.`,
    );
    const label = `after one run, ${mean(warm, 'selected')} test files, ${mean(warm, 'witnesses')} of them witnesses`;
    printTarget(label, ratioOf(warm), 0.25);
    console.log(`  on a fresh checkout, ${mean(fresh, 'selected')} test files: ${ratioOf(fresh).toFixed(2)}×`);
  }
}

/**
 * Each side runs `jest --findRelatedTests` after each edit, on a cache that a run of those test files has filled. A first
 * witness compiles what all earlier runs have skipped, so on our side another edit to the file comes first, untimed.
 */
function measureTime({ timed, printTarget }) {
  const { suite } = prepare();
  const answers = suite.ask(randomSources(suite).map(touched), { limit: timed });
  const mark = path.join(suite.cacheOf('plain'), 'warm.json');
  const warm = fs.existsSync(mark) ? JSON.parse(fs.readFileSync(mark, 'utf8')) : [];
  const cold = [...new Set(answers.flatMap(({ related }) => related))].filter((test) => !warm.includes(test));
  if (cold.length > 0) suite.run('plain', [...WHOLE_SUITE, '--runTestsByPath', ...cold]);
  fs.writeFileSync(mark, JSON.stringify([...warm, ...cold]));

  console.log(
    `\nThe block editor, from an edit to the end of the run, in band, over ${answers.length} random source files`,
  );
  const runs = answers.map((answer) => {
    const run = (name) => suite.run(name, ['--runInBand', '--findRelatedTests', answer.file]);
    suite.withEdit({ file: answer.file, text: `${answer.text}// first\n` }, () => run('ours'));
    const [ours, plain] = suite.withEdit(answer, () => ['ours', 'plain'].map(run));
    if (!ours.success || !plain.success) throw new Error(`A test failed after an edit to ${answer.file}.`);
    const show = ({ numTotalTestSuites, seconds }) => `${numTotalTestSuites} in ${seconds.toFixed(1)} s`;
    console.log(`  ${path.relative(suite.folder, answer.file)}: ${show(ours)} against ${show(plain)}`);
    return { ours, plain };
  });
  const [ours, plain] = ['ours', 'plain'].map((name) => sum(runs.map((run) => run[name].seconds)) / runs.length);
  printTarget(`a mean of ${ours.toFixed(1)} s against ${plain.toFixed(1)} s`, ours / plain, 0.25);
}

/**
 * Makes random functions throw. Only a test file that calls the function can notice, so plain Jest need run only
 * those callers that we leave out. One that fails to load is no miss if our own run is red.
 */
function countMisses({ files, printTarget }) {
  const { suite, calls } = prepare();
  const callers = new Map();
  for (const { test, atLoad, inTests } of calls) {
    for (const id of new Set([...atLoad, ...inTests])) callers.set(id, [...(callers.get(id) ?? []), test]);
  }
  const seenFiles = new Set();
  const edits = shuffled([...callers.keys()]).flatMap((id) => {
    const [, file, offset] = /^(.*):(\d+)$/.exec(id);
    if (seenFiles.has(file)) return [];
    seenFiles.add(file);
    const text = fs.readFileSync(file, 'utf8');
    return [{ id, file, text: `${text.slice(0, offset)} throw new Error('broken');${text.slice(offset)}` }];
  });
  const answers = suite.ask(edits, { limit: files });
  const totals = { callers: 0, leftOut: 0, missed: 0 };
  for (const answer of answers) {
    const { id } = edits.find(({ file }) => file === answer.file);
    const related = callers.get(id).filter((test) => answer.related.includes(test));
    const leftOut = related.filter((test) => !answer.selected.includes(test));
    totals.callers += related.length;
    totals.leftOut += leftOut.length;
    if (leftOut.length === 0) continue;
    const callsInTests = (test) => calls.find((call) => call.test === test).inTests.includes(id);
    // All the others call it as they load the same modules, so one of them stands for the rest.
    const tried = new Set([...leftOut.filter(callsInTests), leftOut[0]]);
    const isMissed = suite.withEdit(answer, () => {
      const { testResults } = suite.run('probe', ['--runTestsByPath', ...tried], {
        PROBE_FILE: path.join(suite.scratch, 'unused'),
      });
      const red = testResults.filter(({ status }) => status === 'failed');
      if (red.some(({ assertionResults }) => assertionResults.length > 0)) return true;
      return red.length > 0 && suite.run('ours', ['--runInBand', '--bail', '--findRelatedTests', answer.file]).success;
    });
    if (isMissed) console.log(`  missed: ${id}`);
    totals.missed += Number(isMissed);
  }
  console.log(`\nThe block editor, ${answers.length} functions that are made to throw, in as many files`);
  console.log(
    `  selected: ${ratioOf(answers).toFixed(2)}× Jest's test files; of ${totals.callers} callers, ${totals.leftOut} left out`,
  );
  printTarget('edits with a missed test file', totals.missed, 0, '');
}

module.exports = { countMisses, measureCounts, measureTime };
