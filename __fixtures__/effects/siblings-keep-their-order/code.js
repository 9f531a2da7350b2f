const { add } = require('./lib');
exports.result = add(1, 2);
