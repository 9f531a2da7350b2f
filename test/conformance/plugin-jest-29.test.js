require('./run-cases')({ via: 'plugin', version: 29 });
