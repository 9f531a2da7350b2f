const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { SAFETY } = require('../../dist/core/settings/safety');
const { PACKAGE, Project } = require('../support/project');
const compare = require('./compare');
const { cyclicGraphs, graphs } = require('./graphs');

const sample = fc.sample(graphs, { seed: 7, numRuns: 150, unbiased: true });

test.each(['jest', 'wrapper-babel', 'wrapper-tsc', 'wrapper-swc', 'module', 'commonjs'])(
  'random graphs behave as written, with %s output',
  (output) => {
    // The three compilers share one engine.
    const some = output.startsWith('wrapper') ? sample.slice(0, 70) : sample;
    const { compared, skipping, differences } = compare(some, output);
    expect(differences).toEqual([]);
    expect(compared).toBeGreaterThan(some.length / 2);
    expect(skipping).toBeGreaterThan(compared / 6);
  },
);

test.each(['module', 'commonjs'])(
  'random graphs whose modules import their own barrels behave as written, with %s output',
  (output) => {
    const { compared, skipping, differences } = compare(
      fc.sample(cyclicGraphs, { seed: 7, numRuns: 150, unbiased: true }),
      output,
    );
    expect(differences).toEqual([]);
    expect(skipping).toBeGreaterThan(compared / 3);
  },
);

test.each([
  ['keepsEffects', 'jest'],
  ['meetsMocks', 'jest'],
  ['keepsRigidCycles', 'module'],
])('the comparison fails without the rule %s', (rule, output) => {
  expect(SAFETY[rule]).toBe(true);
  const copy = new Project({ node_modules: { link: path.join(PACKAGE, 'node_modules') } });
  fs.cpSync(path.join(PACKAGE, 'dist'), copy.path('dist'), { recursive: true });
  copy.write({ 'dist/core/settings/safety.js': `exports.SAFETY = ${JSON.stringify({ ...SAFETY, [rule]: false })};` });
  expect(compare(sample, output, copy.path('dist')).differences.length).toBeGreaterThan(0);
});
