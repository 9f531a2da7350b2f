const {
  add
} = require("./lib/math");
const {
  greet,
  add: plus
} = {
  add: require("./lib/math").add,
  greet: require("./lib/greet").default
};
exports.result = [add(1, 2), plus(2, 2), greet(), require("./lib/greet").default()];
