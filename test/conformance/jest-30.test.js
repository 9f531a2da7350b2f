const { PRESETS } = require('../support/project');
const { casesFor, dependsOnEntry, describeCases } = require('./run-cases');

const version = 30;

describe('plain Jest', () => describeCases({ via: 'plain', version }));
describe('the wrapper', () => describeCases({ via: 'wrapper', version, presets: PRESETS }));
describe('the transformer', () => describeCases({ via: 'transformer', version }));
describe('the plugin', () => describeCases({ via: 'plugin', version }, casesFor('plugin').filter(dependsOnEntry)));
