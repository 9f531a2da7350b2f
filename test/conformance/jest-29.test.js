const { PRESETS } = require('../support/project');
const { casesFor, dependsOnEntry, describeCases } = require('./run-cases');

const version = 29;

/** The two versions keep their mocks in other places, which an entry that attaches late may find filled already. */
const isOfMocks = ({ name }) => /^mock/.test(name);

// With second runs on, more modules load in the middle of a test. No case may need one.
describe('the wrapper', () =>
  describeCases({ via: 'wrapper', version, options: { fallback: true }, forbidsSecondRun: true }));

describe('the plugin', () =>
  describeCases(
    { via: 'plugin', version, presets: PRESETS },
    casesFor('plugin').filter((one) => dependsOnEntry(one) || isOfMocks(one)),
  ));

describe('the transformer', () =>
  describeCases({ via: 'transformer', version }, casesFor('transformer').filter(dependsOnEntry)));
