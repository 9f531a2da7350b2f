// The tests run the built package, mostly in processes of their own, so nothing here is transformed.
module.exports = {
  roots: ['<rootDir>/test'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/hosts/'],
  modulePathIgnorePatterns: ['<rootDir>/test/hosts/'],
  transform: {},
  testTimeout: 180_000,
  maxWorkers: '100%',
};
