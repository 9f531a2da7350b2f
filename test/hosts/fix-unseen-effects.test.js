// Every case of unseen-effects.txt must behave after `fix --write` as it did before, under plain babel-jest.
const fs = require('node:fs');
const path = require('node:path');
const { CliProject } = require('../cli/support');
const { special } = require('../conformance/cases');
const { runCases } = require('../conformance/run-cases');
const { MODULES } = require('./support/compilers');

const CASES = special('unseen-effects').filter(({ name }) => name.includes(process.env.ONLY_CASES ?? ''));

/** The case with its files as `fix` leaves them. */
async function fixed(testCase) {
  const manifest = JSON.stringify({ name: 'case', type: testCase.esm ? 'module' : 'commonjs' });
  const project = new CliProject({ 'package.json': manifest, ...testCase.files });
  if (testCase.needsPackages) fs.symlinkSync(MODULES, path.join(project.folder, 'node_modules'), 'junction');
  const { changes } = await project.json('fix', '--write');
  const rewritten = Object.fromEntries(changes.map(({ file }) => [file, project.read(file)]));
  return { ...testCase, files: { ...testCase.files, ...rewritten }, isChanged: changes.length > 0 };
}

const cases = [];
let outcomes;
beforeAll(async () => {
  for (const testCase of CASES) cases.push(await fixed(testCase));
  outcomes = await runCases(cases, { via: 'plain', version: 30 });
}, 900_000);

test.each(CASES.map(({ name }, i) => [name, i]))('%s', (_, i) => expect(outcomes.get(cases[i]).failure).toBe(''));

test('and not by leaving every case as it was', () => expect(cases.some(({ isChanged }) => isChanged)).toBe(true));
