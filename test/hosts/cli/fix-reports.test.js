// The cases of reports.txt that must behave after `fix --write` as they did before. The others rest on when a barrel
// loads its modules, and `fix` takes the barrel away.
const { special } = require('../../conformance/cases');
const { testAfterFix } = require('../support/fixed-cases');

const cases = special('reports').filter(({ name }) => /conditional|augment|spread-mock/.test(name));

// Some name files from the working directory.
testAfterFix(cases, { isEachAlone: true });
