const fc = require('fast-check');
const compareOutcomes = require('./compare-outcomes');
const { programs } = require('./programs');

test('random suites end as in plain Jest: results, counts, covered lines and exit code', () => {
  const { green, red, secondRuns, differences } = compareOutcomes(
    fc.sample(programs, { seed: 7, numRuns: 40, unbiased: true }),
  );
  expect(differences).toEqual([]);
  // Both colours must occur, and the green suites that keep their first run must be most.
  expect(Math.min(green, red)).toBeGreaterThan(5);
  expect(secondRuns).toBeLessThan(green / 2);
});
