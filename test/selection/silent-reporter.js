module.exports = class SilentReporter {};
