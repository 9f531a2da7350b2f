require('./run-cases')({ via: 'plain', version: 30 });
