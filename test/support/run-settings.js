// The settings of a whole run, which jest.config.js and test/hosts/jest.config.js share.
const { availableParallelism } = require('node:os');

module.exports = {
  globalSetup: require.resolve('./set-up-run'),
  testSequencer: require.resolve('./sequencer'),
  testTimeout: 300_000,
  // A worker often waits for a watcher or a server, so one more keeps every core busy.
  maxWorkers: availableParallelism() + 1,
};
