const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { PACKAGE, Project } = require('../support/project');
const compare = require('./compare');
const { graphs } = require('./graphs');

const sample = fc.sample(graphs, { seed: 7, numRuns: 150, unbiased: true });

test.each(['jest', 'wrapper-babel', 'wrapper-tsc', 'wrapper-swc', 'module', 'commonjs'])(
  'random graphs behave as written, with %s output',
  (output) => {
    const { compared, skipping, differences } = compare(sample, output);
    expect(differences).toEqual([]);
    expect(compared).toBeGreaterThan(sample.length / 2);
    expect(skipping).toBeGreaterThan(compared / 6);
  },
);

test.each([
  ['effects are kept', 'jest', 'hosts/jest/runtime/load-order.js', 'isDue(module) {'],
  ['mocked barrels are not passed', 'jest', 'hosts/jest/runtime/mock-table.js', 'of(module) {'],
  ['rigid cycles stay', 'module', 'plan/cycles.js', 'isRigid(module) {'],
])('the comparison fails without the rule that %s', (_, output, file, opening) => {
  const copy = new Project({ node_modules: { link: path.join(PACKAGE, 'node_modules') } });
  fs.cpSync(path.join(PACKAGE, 'dist'), copy.path('dist'), { recursive: true });
  const code = copy.read(`dist/${file}`);
  expect(code).toContain(opening);
  copy.write({ [`dist/${file}`]: code.replace(opening, `${opening} return false;`) });
  expect(compare(sample, output, copy.path('dist')).differences.length).toBeGreaterThan(0);
});
