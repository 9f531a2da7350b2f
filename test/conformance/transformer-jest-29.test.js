require('./run-cases')({ via: 'transformer', version: 29 });
