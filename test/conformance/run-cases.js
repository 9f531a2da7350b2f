const { PRESETS, Project } = require('../support/project');
const allCases = require('./cases');

function createProject(testCase, setUp) {
  const [[env, envOptions], ...others] = PRESETS;
  const presets = [[env, { ...envOptions, loose: testCase.isLoose }], ...others];
  const manifest = JSON.stringify({ name: 'case', type: testCase.esm ? 'module' : 'commonjs' });
  const project = new Project({ 'package.json': manifest, ...testCase.files });
  return project.configureJest({ ...setUp, jest: testCase.jest, babel: { presets } });
}

/** Runs cases as the `projects` of one Jest, which is many times quicker than a process for each. */
async function runTogether(runner, batch, failures) {
  if (batch.length === 0) return;
  const [{ project: first, testCase }] = batch;
  runner.write({ 'jest.config.json': JSON.stringify({ projects: batch.map(({ project }) => project.root) }) });
  const args = ['--runInBand', '--json'];
  const options = { esm: testCase.esm, cwd: batch.length === 1 ? first.root : runner.root };
  const { stdout, stderr, code } = await runner.jest(args, options);
  const report = stdout.match(/^{"num.*/m)?.[0];
  for (const { project, testCase: one } of batch) {
    const results = report ? JSON.parse(report).testResults.filter(({ name }) => name.startsWith(project.root)) : [];
    const failed = results.filter(({ status }) => status !== 'passed').map(({ message }) => message);
    if (results.length === 0 || (batch.length === 1 && code !== 0)) failed.push(stderr);
    failures.set(one, [...(failures.get(one) ?? []), ...failed]);
  }
}

/** Each case passes under plain babel-jest, where it loads what it says can be skipped. With us it skips that. */
module.exports = function describeCases(setUp) {
  const cases = allCases.filter(({ name }) => name.includes(process.env.ONLY_CASES ?? ''));
  const failures = new Map();
  const loaded = new Map();

  beforeAll(async () => {
    const runner = Object.assign(new Project(), { jestVersion: setUp.version });
    const all = cases.map((testCase) => ({ testCase, project: createProject(testCase, setUp) }));
    // Coverage is a setting of the whole run.
    const batchOf = ({ testCase }) => (testCase.jest.collectCoverage ? testCase.name : testCase.esm);
    for (const key of new Set(all.map(batchOf))) {
      const batch = all.filter((item) => batchOf(item) === key);
      await runTogether(runner, batch, failures);
      const edited = batch.filter(({ testCase }) => Object.keys(testCase.edits).length > 0);
      for (const { project, testCase } of edited) project.write(testCase.edits);
      await runTogether(runner, edited, failures);
    }
    for (const { project, testCase } of all) loaded.set(testCase, project.loadedNames());
  }, 900_000);

  test.each(cases)('$name', (testCase) => {
    expect(failures.get(testCase).join('\n')).toBe('');
    const unskipped = testCase.skips.filter((name) => loaded.get(testCase).includes(name));
    expect(unskipped).toEqual(setUp.via === 'plain' ? testCase.skips : []);
  });
};
