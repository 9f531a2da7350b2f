const { LIBRARY, lines } = require('../cli/support');
const { PACKAGE, Project, entry, expectSuccess } = require('../support/project');

const testOf = (...imports) => lines(...imports, "test('loads', () => expect(typeof used).not.toBe('undefined'));");

const FILES = {
  ...LIBRARY,
  'app.js': "import { add } from './lib'; export const used = () => add;",
  // Never loaded: lib/index, greet, heavy and weight; then lib/index, heavy and weight; then nothing.
  'a.test.js': testOf("import './app';", "import { add as used } from './lib';"),
  'b.test.js': testOf("import './app';", "import { greet as used } from './lib';"),
  'c.test.js': testOf("import './app';", "import * as lib from './lib';", 'const used = Object.values(lib);'),
};

const REPORT = lines(
  'barrel-boost: 3 imports loaded lazily, 7 module loads avoided in 3 test files',
  '  Estimate',
  '  Barrels, by module loads avoided:',
  '    7  lib/index.js',
  '  Imports loaded at once, by module loads behind them:',
  '    5  c.test.js: "./lib": the module is used as a whole',
);

async function reportOf(project, args) {
  const result = await project.jest(args);
  expectSuccess(result);
  return /^barrel-boost:.*\n(?: .*\n)*/m
    .exec(result.stderr)?.[0]
    .replace(/(Estimate): [\d.]+ s saved, [\d.]+ s spent.*/, '$1');
}

const config = { reporters: ['default', entry('reporter')] };

test.each([
  ['transformer', 30],
  ['plugin', 29],
])('the figures are the same cold in workers and warm in band: %s, Jest %d', async (via, version) => {
  const project = new Project(FILES).configureJest({ via, version, jest: config });
  expect(await reportOf(project, ['--maxWorkers=2'])).toBe(REPORT);
  expect(await reportOf(project, ['--runInBand'])).toBe(REPORT);
});

test('counts the modules of an installed package', async () => {
  const project = new Project({
    'node_modules/kit/package.json': '{ "name": "kit" }',
    'node_modules/kit/index.js': "exports.a = require('./a').a; exports.b = require('./b').b;",
    'node_modules/kit/a.js': "const { c } = require('./c'); exports.a = () => c;",
    'node_modules/kit/b.js': "const { c } = require('./c'); exports.b = () => c;",
    'node_modules/kit/c.js': 'exports.c = 1;',
    'a.test.js': testOf("import { a as used } from 'kit';"),
  }).configureJest({ jest: config });
  expect(await reportOf(project)).toContain('1 import loaded lazily, 2 module loads avoided in 1 test file\n');
});

test('a discarded first run is time spent, and avoids nothing', async () => {
  const project = new Project({
    ...LIBRARY,
    'a.test.js': "import { add } from './lib';\ntest('red', () => expect(add(1, 1)).toBe(3));",
  }).configureJest({ via: 'wrapper', jest: config, options: { fallback: true } });
  expect((await project.jest()).stderr).toMatch(
    /0 module loads avoided.*\n {2}Estimate: 0.0 s saved, ([\d.]+ s) spent \(\1 in 1 discarded first run\), so this run was probably no faster/,
  );
});

test('the estimate prices an avoided load as a load of the cheapest test file', () => {
  const { estimate } = require('../../dist/jest/reporter/estimate');
  const imports = [{ avoided: [['a.js', 30]], seconds: 0.5 }];
  const runs = [
    { modules: 10, loading: 20, own: 1 },
    { modules: 8, loading: 2, own: 0.25 },
  ];
  expect(estimate({ imports, runs, discards: [{ seconds: 3 }] })).toEqual({ saved: 7.5, own: 1.75, discarded: 3 });
});

test('says so when the plugin did not run', async () => {
  expect(await reportOf(new Project(FILES).configureJest({ via: 'plain', jest: config }))).toMatch(
    /^barrel-boost: no figures/,
  );
});

test('is a class from require and from import, and refuses an unknown option', async () => {
  const script = `
    const Reporter = require('babel-plugin-barrel-boost/reporter');
    import('babel-plugin-barrel-boost/reporter').then((loaded) => {
      console.log(loaded.default === Reporter);
      new Reporter({ rootDir: '.' }, { tpo: 1 });
    });`;
  const { stdout, stderr } = await new Project().node(['-e', script], { cwd: PACKAGE });
  expect([stdout, stderr]).toEqual(['true\n', expect.stringContaining('the reporter has no option "tpo"')]);
});
