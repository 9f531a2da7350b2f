// Shapes of public reports, with no second run to put them right. test/hosts has those that need a package.
const { special } = require('./cases');
const { describeCases } = require('./run-cases');

// Those with native modules start Node in their own folder, so each needs a Jest of its own.
const cases = special('reports')
  .filter(({ needsPackages }) => !needsPackages)
  .map((one) => (one.esm ? { ...one, args: ['--runInBand'] } : one));

describe('wrapper', () => describeCases({ via: 'wrapper', version: 30 }, cases));
describe('transformer', () => describeCases({ via: 'transformer', version: 29 }, cases));
