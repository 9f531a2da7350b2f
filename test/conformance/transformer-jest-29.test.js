const { casesFor, dependsOnEntry, describeCases } = require('./run-cases');

describeCases({ via: 'transformer', version: 29 }, casesFor('transformer').filter(dependsOnEntry));
