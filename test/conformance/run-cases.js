const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Project, QUICK_PRESETS } = require('../support/project');
const { common, special } = require('./cases');
const { envToLogLoads, readLoads, timingOf } = require('./load-order');

const PACKAGES = path.join(__dirname, '..', 'hosts', 'compilers', 'node_modules');

function createProject(testCase, setUp) {
  const [[env, envOptions], ...others] = setUp.presets ?? QUICK_PRESETS;
  const presets = [[env, { ...envOptions, loose: testCase.isLoose }], ...others];
  const manifest = JSON.stringify({ name: 'case', type: testCase.esm ? 'module' : 'commonjs' });
  const project = new Project({ 'package.json': manifest, ...testCase.files });
  if (testCase.needsPackages) fs.symlinkSync(PACKAGES, path.join(project.folder, 'node_modules'), 'junction');
  return project.configureJest({ ...setUp, jest: testCase.jest, babel: { presets } });
}

/** Whether a case says when one of its files runs. */
const isTimed = ({ waits, onTime }) => waits.length + onTime.length > 0;

const envFor = (items) =>
  envToLogLoads(items.filter(({ testCase }) => isTimed(testCase)).map(({ project }) => project));

/** Runs cases as the `projects` of one Jest, which is many times quicker than a process for each. */
async function runTogether(runner, batch, failures, node) {
  if (batch.length === 0) return;
  const [{ project: first, testCase }] = batch;
  runner.write({ 'jest.config.json': JSON.stringify({ projects: batch.map(({ project }) => project.root) }) });
  const args = ['--runInBand', '--json'];
  const options = { node, env: envFor(batch), esm: testCase.esm, cwd: batch.length === 1 ? first.root : runner.root };
  const { stdout, stderr, code } = await runner.jest(args, options);
  const report = stdout.match(/^{"num.*/m)?.[0];
  for (const { project, testCase: one } of batch) {
    const results = report ? JSON.parse(report).testResults.filter(({ name }) => name.startsWith(project.root)) : [];
    const failed = results.filter(({ status }) => status !== 'passed').map(({ message }) => message);
    if (stderr.includes('after an internal error')) failed.push(stderr.match(/.*after an internal error.*/)[0]);
    if (
      results.some(({ name }) => stderr.includes(`verify -- ${path.relative(options.cwd, name)}\n`)) &&
      runner.forbidsSecondRun
    )
      failed.push('It needed a second run.');
    if (results.length === 0 || (batch.length === 1 && code !== 0)) failed.push(stderr);
    failures.set(one, [...(failures.get(one) ?? []), ...failed]);
  }
}

/** Whether a case says how the whole run ends, so that it needs a Jest of its own. */
const runsAlone = ({ args, red, prints }) => Boolean(args || red || prints);

/** Resolves to what is wrong with one run of a case: nothing, or what was expected and Jest's output. */
function runAlone({ project, testCase }, { isRed, prints = '' }, node = process.execPath) {
  const command = project.jestCommand(['--ci=false', ...(testCase.args ?? ['--runInBand'])], testCase.esm);
  const env = project.env(envFor([{ project, testCase }]));
  return new Promise((resolve) => {
    execFile(node, command, { cwd: project.root, env, timeout: 120_000 }, (error, stdout, stderr) => {
      const output = stdout + stderr;
      const problems = [
        error?.killed && 'Jest did not exit.',
        Boolean(error) !== isRed && `The run should be ${isRed ? 'red' : 'green'}.`,
        !output.replace(/ +/g, ' ').includes(prints) && `The run should print: ${prints}`,
        output.includes('after an internal error') && 'We had a fault.',
      ].filter(Boolean);
      resolve(problems.length > 0 ? [...problems, output] : []);
    });
  });
}

async function runAloneWithEdits(item, node) {
  const { red, prints, edits } = item.testCase;
  if (Object.keys(edits).length === 0) return runAlone(item, { isRed: Boolean(red), prints }, node);
  const before = await runAlone(item, { isRed: Boolean(red) }, node);
  item.project.write(edits);
  return [...before, ...(await runAlone(item, { isRed: red === 'always', prints }, node))];
}

/** Resolves to each case's failures, the names that it loaded, and the order of its loads. With `isEachAlone`, no two share a process. */
async function runCases(cases, setUp) {
  const failures = new Map();
  const runner = Object.assign(new Project(), { jestVersion: setUp.version, forbidsSecondRun: setUp.forbidsSecondRun });
  const all = cases.map((testCase) => ({ testCase, project: createProject(testCase, setUp) }));
  const isAlone = ({ testCase }) => setUp.isEachAlone || runsAlone(testCase);
  for (const item of all.filter(isAlone)) failures.set(item.testCase, await runAloneWithEdits(item, setUp.node));
  const together = all.filter((item) => !isAlone(item));
  // Coverage and projects are settings of the whole run.
  const batchOf = ({ testCase }) =>
    testCase.jest.collectCoverage || testCase.jest.projects ? testCase.name : testCase.esm;
  for (const key of new Set(together.map(batchOf))) {
    const batch = together.filter((item) => batchOf(item) === key);
    await runTogether(runner, batch, failures, setUp.node);
    const edited = batch.filter(({ testCase }) => Object.keys(testCase.edits).length > 0);
    for (const { project, testCase } of edited) project.write(testCase.edits);
    await runTogether(runner, edited, failures, setUp.node);
  }
  const outcomeOf = ({ project, testCase }) => ({
    failure: failures.get(testCase).join('\n'),
    loaded: project.loadedNames(),
    loads: readLoads(project),
  });
  return new Map(all.map((item) => [item.testCase, outcomeOf(item)]));
}

/** The cases for an entry that need no installed package. */
const casesFor = (via) =>
  [...common, ...(via === 'wrapper' || via === 'plain' ? special('deferral') : [])].filter((one) => !one.needsPackages);

/**
 * The transformer and the plugin attach the same runtime, and the wrapper tries that on both versions of Jest. So only the
 * transformer on Jest 30 runs all cases too. The others run those that depend on how an entry meets Jest: its
 * configuration, its cache, native modules and other Babel plugins.
 */
const dependsOnEntry = ({ name, jest, edits, esm }) =>
  esm || Object.keys({ ...jest, ...edits }).length > 0 || /^(jest-itself|other-plugins)\//.test(name);

/** From a version of Jest and a case to its outcome under plain Jest. The entries of one test file share these runs. */
const plainOutcomes = new Map();

/**
 * Each case passes under plain babel-jest, where it loads what it says can be skipped, or waits. With us it skips the
 * one, and the other waits. To tell that, the cases that say when a file runs are also run under plain Jest.
 */
function describeCases(setUp, given = casesFor(setUp.via)) {
  const wanted = (process.env.ONLY_CASES ?? '').split(',');
  const cases = given.filter(({ name }) => wanted.some((text) => name.includes(text)));
  if (cases.length === 0) return void test.skip('no case is chosen', () => {});
  let outcomes;
  const isPlain = setUp.via === 'plain';
  const keyOf = ({ name }) => `${setUp.version} ${name}`;
  beforeAll(async () => {
    outcomes = await runCases(cases, setUp);
    const missing = cases.filter((one) => isTimed(one) && !plainOutcomes.has(keyOf(one)));
    for (const [one, outcome] of isPlain ? outcomes : await runCases(missing, { ...setUp, via: 'plain' }))
      plainOutcomes.set(keyOf(one), outcome);
  }, 900_000);

  test.each(cases)('$name', (testCase) => {
    const { failure, loaded, loads } = outcomes.get(testCase);
    expect(failure).toBe('');
    expect(testCase.skips.filter((name) => loaded.includes(name))).toEqual(isPlain ? testCase.skips : []);
    const timing = (file) => `${file}: ${timingOf(file, loads, plainOutcomes.get(keyOf(testCase)).loads)}`;
    expect([...testCase.waits, ...testCase.onTime].map(timing)).toEqual([
      ...testCase.waits.map((file) => `${file}: ${isPlain ? 'on time' : 'waits'}`),
      ...testCase.onTime.map((file) => `${file}: on time`),
    ]);
  });
}

module.exports = { casesFor, dependsOnEntry, describeCases, runCases };
