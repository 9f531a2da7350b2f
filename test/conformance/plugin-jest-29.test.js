const { PRESETS } = require('../support/project');
const { describeCases } = require('./run-cases');

describeCases({ via: 'plugin', version: 29, presets: PRESETS });
