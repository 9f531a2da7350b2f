require('./run-cases').describeCases({ via: 'transformer', version: 29 });
