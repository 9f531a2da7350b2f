require('./run-cases')({ via: 'transformer', version: 30 });
