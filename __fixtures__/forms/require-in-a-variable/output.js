const _math = require("./lib/math"),
  _greet = require("./lib/greet");
exports.result = [_math.add(1, 2), _greet.default()];
