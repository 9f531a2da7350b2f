const { casesFor, dependsOnEntry, describeCases } = require('./run-cases');

describeCases({ via: 'plugin', version: 30 }, casesFor('plugin').filter(dependsOnEntry));
