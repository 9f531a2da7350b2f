// Every case of unseen-effects.txt must behave after `fix --write` as it did before, under plain babel-jest.
const { special } = require('../../conformance/cases');
const { testAfterFix } = require('../support/fixed-cases');

const cases = testAfterFix(special('unseen-effects'));

test('and not by leaving every case as it was', () => expect(cases.some(({ isChanged }) => isChanged)).toBe(true));
