require('./run-cases').describeCases({ via: 'plugin', version: 29 });
