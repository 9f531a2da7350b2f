// The conformance cases that need installed packages, another compiler or a newer Node.
const { common, special } = require('../conformance/cases');
const { casesFor, describeCases, runCases } = require('../conformance/run-cases');
const { COMPILERS } = require('./support/compilers');

const withPackages = common.filter(({ needsPackages }) => needsPackages);

describe.each([
  ['plain', 30],
  ...['wrapper', 'transformer', 'plugin'].flatMap((via) => [29, 30].map((version) => [via, version])),
])('cases with installed packages: %s, Jest %d', (via, version) => describeCases({ via, version }, withPackages));

describe('cases that may need the second run', () =>
  describeCases({ via: 'wrapper', version: 30, options: { fallback: true } }, special('fallback')));

// The cases were written for Babel, so under another compiler only those count that hold without us.
test.each(['ts-jest, isolated', '@swc/jest'])(
  'the cases hold through the wrapper under %s',
  async (name) => {
    const setUp = { version: 30, compiler: COMPILERS[name] };
    const plain = await runCases(
      casesFor('wrapper').filter(({ esm }) => !esm),
      { ...setUp, via: 'plain' },
    );
    const holding = [...plain].filter(([, { failure }]) => !failure).map(([testCase]) => testCase);
    expect(holding.length).toBeGreaterThan(plain.size * 0.8);
    const problems = [...(await runCases(holding, { ...setUp, via: 'wrapper' }))].flatMap(
      ([testCase, { failure, loaded }]) => {
        const unskipped = testCase.skips.filter((skip) => loaded.includes(skip));
        return failure || unskipped.length > 0 ? `${testCase.name}: ${failure || `loads ${unskipped}`}` : [];
      },
    );
    expect(problems).toEqual([]);
  },
  900_000,
);

// NODE_24 is the path of that Node, from 24.9 on, where Jest can require an ES module.
(process.env.NODE_24 ? describe : describe.skip).each(['wrapper', 'transformer', 'plugin'])('on Node 24: %s', (via) =>
  describeCases({ via, version: 30, node: process.env.NODE_24 }, special('node-24')),
);
