const lib = require('./lib');
exports.result = [lib.add(1, 2), lib.greet()];
