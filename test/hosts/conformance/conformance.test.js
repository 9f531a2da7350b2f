// The conformance cases that need installed packages or a newer Node.
const { common, special } = require('../../conformance/cases');
const { describeCases } = require('../../conformance/run-cases');

const withPackages = common.filter(({ needsPackages }) => needsPackages);

describe.each([
  ['plain', 30],
  ['wrapper', 29],
  ['wrapper', 30],
  ['transformer', 30],
  ['plugin', 29],
])('cases with installed packages: %s, Jest %d', (via, version) => describeCases({ via, version }, withPackages));

describe('cases that may need the second run', () =>
  describeCases({ via: 'wrapper', version: 30, options: { fallback: true } }, special('fallback')));

// NODE_24 is the path of that Node, from 24.9 on, where Jest can require an ES module.
(process.env.NODE_24 ? describe : describe.skip).each(['wrapper', 'transformer', 'plugin'])('on Node 24: %s', (via) =>
  describeCases({ via, version: 30, node: process.env.NODE_24 }, special('node-24')),
);
