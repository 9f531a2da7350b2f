const fs = require('node:fs');
const path = require('node:path');
const { CliProject } = require('../../cli/support');
const { runCases } = require('../../conformance/run-cases');
const { MODULES } = require('./compilers');

/** The case with its files as `fix` leaves them. */
async function fixed(testCase) {
  const manifest = JSON.stringify({ name: 'case', type: testCase.esm ? 'module' : 'commonjs' });
  const project = new CliProject({ 'package.json': manifest, ...testCase.files });
  if (testCase.needsPackages) fs.symlinkSync(MODULES, path.join(project.folder, 'node_modules'), 'junction');
  const { changes } = await project.json('fix', '--write');
  const rewritten = Object.fromEntries(changes.map(({ file }) => [file, project.read(file)]));
  return { ...testCase, files: { ...testCase.files, ...rewritten }, isChanged: changes.length > 0 };
}

/** Tests that each case passes under plain babel-jest after `fix --write`. The result fills with the rewritten cases. */
function testAfterFix(all, setUp) {
  const chosen = all.filter(({ name }) => name.includes(process.env.ONLY_CASES ?? ''));
  const cases = [];
  let outcomes;
  beforeAll(async () => {
    for (const testCase of chosen) cases.push(await fixed(testCase));
    outcomes = await runCases(cases, { via: 'plain', version: 30, ...setUp });
  }, 900_000);
  test.each(chosen.map(({ name }, i) => [name, i]))('%s', (_, i) => expect(outcomes.get(cases[i]).failure).toBe(''));
  return cases;
}

module.exports = { testAfterFix };
