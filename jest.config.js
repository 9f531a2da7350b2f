// `npm test` runs the project `quick`, in under two minutes. `full` has the other tests that need nothing more installed.
const QUICK = [
  '{core/graph,core/plan,compatibility}/*',
  'core/{bindings,idle-options,options,regular-barrel,unreadable-input,verdicts/verdicts}',
  'babel/fixtures',
  'jest/{entries,own-runner,reporter}',
  'cli/{audit,command,explain,fix-prune,fix-unknown,generate}',
  'selection/rules',
  'docs/links',
].map((name) => `**/test/${name}.test.js`);

// The tests run the built package, mostly in processes of their own, so nothing here is transformed.
const shared = {
  roots: ['<rootDir>/test'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/hosts/'],
  modulePathIgnorePatterns: ['<rootDir>/test/hosts/'],
  transform: {},
};

module.exports = {
  projects: [
    { ...shared, displayName: 'quick', testMatch: QUICK },
    { ...shared, displayName: 'full', testMatch: ['**/*.test.js', ...QUICK.map((glob) => `!${glob}`)] },
  ],
  ...require('./test/support/run-settings'),
};
