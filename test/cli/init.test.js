const { PACKAGE, expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, lines } = require('./support');

const manifest = (fields) => ({ 'package.json': JSON.stringify(fields, null, 2) });
const REQUIRE = (entry) => `const { withBarrelBoost } = require('babel-plugin-barrel-boost/${entry}');`;

test.each([
  [
    'jest.config.js',
    lines("/** @type {import('jest').Config} */", 'module.exports = { bail: 1 };'),
    lines(
      REQUIRE('jest'),
      '',
      "/** @type {import('jest').Config} */",
      'module.exports = withBarrelBoost({ bail: 1 });',
    ),
  ],
  [
    'jest.config.ts',
    'import base from "./base"\r\nexport default async () => ({ ...base })\r\n',
    'import base from "./base"\r\nimport { withBarrelBoost } from "babel-plugin-barrel-boost/jest"\r\nexport default withBarrelBoost(async () => ({ ...base }))\r\n',
  ],
  [
    'jest.config.json',
    '\ufeff{\n\t"bail": 1\n}',
    '\ufeff{\n\t"runner": "babel-plugin-barrel-boost/runner",\n\t"bail": 1\n}',
  ],
  ['package.json', '{ "jest": {} }', '{ "jest": { "runner": "babel-plugin-barrel-boost/runner" } }'],
  [
    'package.json',
    '{ "scripts": { "test": "react-scripts test" } }',
    '{ "scripts": { "test": "react-scripts test --runner babel-plugin-barrel-boost/runner" } }',
  ],
  [
    'metro.config.js',
    lines("const { make } = require('x'); // why", 'module.exports = make(__dirname);'),
    lines(
      "const { make } = require('x'); // why",
      REQUIRE('metro'),
      'module.exports = withBarrelBoost(make(__dirname));',
    ),
  ],
  ['babel.config.js', "module.exports = { plugins: ['a'] };", "module.exports = { plugins: ['barrel-boost', 'a'] };"],
  ['.babelrc', '{ "presets": [] }', '{ "plugins": ["barrel-boost"], "presets": [] }'],
])('edits %s, only with --write and only once', async (file, before, after) => {
  const project = new CliProject({ [file]: before });
  expect((await project.run('init')).stdout).toMatch(/would change[^]*\+.*barrel-boost[^]*Pass --write/);
  expect(project.read(file)).toBe(before);
  expectSuccess(await project.run('init', '--write'));
  expect(project.read(file)).toBe(after);
  expect((await project.json('init', '--write')).steps).toMatchObject([{ file, status: 'ready' }]);
});

test.each([
  ['jest.config.js', 'module.exports = {}; module.exports.bail = 1;', 'withBarrelBoost(config)'],
  ['jest.config.js', 'const config = {}; module.exports = config; config.bail = 1;', 'withBarrelBoost(config)'],
  ['jest.config.mjs', 'export default (', 'export default withBarrelBoost(config)'],
  ['jest.config.json', '{ "runner": "groups" }', '"runner": "babel-plugin-barrel-boost/runner"'],
  ['babel.config.js', 'module.exports = (api) => make(api);', "plugins: ['barrel-boost']"],
])('prints what to paste for %s: %s', async (file, text, line) => {
  const project = new CliProject({ [file]: text });
  expect((await project.run('init', '--write')).stdout).toContain(line);
  expect(project.read(file)).toBe(text);
});

test('makes the configurations that an Expo project lacks, and Jest then skips', async () => {
  const project = new CliProject({
    ...LIBRARY,
    ...manifest({ dependencies: { expo: '*', jest: '*' } }),
    'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
    'babel.config.js': `module.exports = { presets: [${JSON.stringify(require.resolve('@babel/preset-env'))}] };`,
    'a.test.js':
      "import { add } from './lib'; test('a', () => expect([add(1, 2), require.resolve('./lib/heavy') in require.cache]).toEqual([3, false]));",
  });
  expect((await project.json('init', '--write')).steps.map(({ tool }) => tool)).toEqual(['Jest', 'Expo']);
  expect(project.read('metro.config.js')).toContain("require('expo/metro-config')");
  expectSuccess(await project.jest(['--cacheDirectory=../cache']));
});

test('says so where it finds no tool', async () => {
  expect(await new CliProject().run('init')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('found no Jest'),
  });
});
