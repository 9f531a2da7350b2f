exports.count = require('./counter').count;
exports.bump = require('./counter').bump;
