const {
  add
} = {
  add: (require("./lib/first"), require("./lib/math"), require("./lib/last"), require("./lib/math").add)
};
exports.result = add(1, 2);
