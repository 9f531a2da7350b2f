const fc = require('fast-check');
const { brokenBuild } = require('../support/broken-build');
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
  ['side effects', 'jest', 'jest/waiting/decide.js', 'runsInItsTurn'],
  ['mocks', 'jest', 'jest/runtime/mock-table.js', 'MockTable.prototype.of'],
  ['rigid cycles', 'module', 'core/plan/cycles.js', 'Cycles.prototype.isRigid'],
])('the comparison fails if %s are ignored', (rule, output, file, name) => {
  const dist = brokenBuild(file, name, () => () => undefined);
  // One difference is enough, and this part of the sample has a graph for each rule.
  expect(compare(sample.slice(80, 115), output, dist).differences).not.toEqual([]);
});
