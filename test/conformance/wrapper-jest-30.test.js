const { PRESETS } = require('../support/project');
const { describeCases } = require('./run-cases');

describeCases({ via: 'wrapper', version: 30, presets: PRESETS });
