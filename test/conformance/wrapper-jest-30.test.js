require('./run-cases').describeCases({ via: 'wrapper', version: 30 });
