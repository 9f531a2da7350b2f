// The shapes of public reports that need an installed package. test/conformance/reports.test.js has the others.
const { special } = require('../../conformance/cases');
const { describeCases } = require('../../conformance/run-cases');

const cases = special('reports').filter(({ needsPackages }) => needsPackages);

// Each runs the compiler on its working directory, and so needs a Jest of its own.
describe.each(['wrapper', 'transformer'])('%s', (via) => describeCases({ via, version: 30, isEachAlone: true }, cases));
