const fc = require('fast-check');
const { brokenBuild } = require('../support/broken-build');
const compare = require('./compare');
const { cyclicGraphs, graphs, mockedGraphs } = require('./graphs');

const draw = (kind, numRuns) => fc.sample(kind, { seed: 7, numRuns, unbiased: true });
const sample = draw(graphs, 150);
const mocked = draw(mockedGraphs, 40);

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
    const { compared, skipping, differences } = compare(draw(cyclicGraphs, 150), output);
    expect(differences).toEqual([]);
    expect(skipping).toBeGreaterThan(compared / 3);
  },
);

test.each(['jest', 'wrapper-babel'])(
  'random graphs with mocks behind their barrels behave as written, with %s output',
  (output) => {
    const { compared, skipping, differences } = compare(mocked, output);
    expect(differences).toEqual([]);
    expect(compared).toBeGreaterThan(mocked.length / 2);
    expect(skipping).toBeGreaterThan(compared / 6);
  },
);

// One difference is enough, and this part of the sample has a graph for each of its rules.
const part = sample.slice(80, 115);

test.each([
  ['side effects', 'jest', 'jest/waiting/decide.js', 'runsInItsTurn', part],
  ['mocks', 'jest', 'jest/runtime/mock-table.js', 'MockTable.prototype.of', mocked],
  ['rigid cycles', 'module', 'core/plan/cycles.js', 'Cycles.prototype.isRigid', part],
])('the comparison fails if %s are ignored', (rule, output, file, name, some) => {
  const dist = brokenBuild(file, name, () => () => undefined);
  expect(compare(some, output, dist).differences).not.toEqual([]);
});
