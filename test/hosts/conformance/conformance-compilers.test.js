// The conformance cases under compilers other than Babel.
const { casesFor, runCases } = require('../../conformance/run-cases');
const { COMPILERS } = require('../support/compilers');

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
