require('./run-cases').describeCases({ via: 'plain', version: 30 });
