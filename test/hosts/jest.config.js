// Each test drives a real tool in a process of its own.
module.exports = {
  rootDir: __dirname,
  testMatch: ['<rootDir>/*/*.test.js'],
  modulePathIgnorePatterns: ['/\\.work/', '<rootDir>/(compilers|oldest|vitest-\\d)/'],
  transform: {},
  ...require('../support/run-settings'),
};
