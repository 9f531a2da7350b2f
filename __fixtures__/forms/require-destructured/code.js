const { add } = require('./lib');
const { greet, add: plus } = require('./lib');
exports.result = [add(1, 2), plus(2, 2), greet(), require('./lib').greet()];
