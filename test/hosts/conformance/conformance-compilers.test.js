// The conformance cases under compilers other than Babel.
const { casesFor, runCases } = require('../../conformance/run-cases');
const { COMPILERS } = require('../support/compilers');

const CASES = casesFor('wrapper').filter(({ name, esm }) => !esm && name.includes(process.env.ONLY_CASES ?? ''));

function problemOf({ skips }, { failure, loaded }) {
  const unskipped = skips.filter((name) => loaded.includes(name));
  return failure || (unskipped.length > 0 ? `loads ${unskipped}` : '');
}

// The cases were written for Babel, so one that goes wrong under another compiler counts only if it holds without us.
test.each(['ts-jest, isolated', '@swc/jest'])(
  'the cases hold through the wrapper under %s',
  async (name) => {
    const setUp = { version: 30, compiler: COMPILERS[name] };
    const ours = await runCases(CASES, { ...setUp, via: 'wrapper' });
    const wrong = CASES.filter((one) => problemOf(one, ours.get(one)));
    const plain = await runCases(wrong, { ...setUp, via: 'plain' });
    const lost = wrong.filter((one) => !plain.get(one).failure);
    expect(lost.map((one) => `${one.name}: ${problemOf(one, ours.get(one))}`)).toEqual([]);
    expect(wrong.length).toBeLessThan(CASES.length * 0.2);
  },
  900_000,
);
