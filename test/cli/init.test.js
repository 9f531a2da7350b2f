const { PACKAGE, expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, lines } = require('./support');

const manifest = (fields) => ({ 'package.json': JSON.stringify(fields, null, 2) });
const REQUIRE = (entry) => `const { withBarrelBoost } = require('babel-plugin-barrel-boost/${entry}');`;
const VITE_IMPORT = "import barrelBoost from 'babel-plugin-barrel-boost/vite';";
const INSTALLED = { 'node_modules/babel-plugin-barrel-boost': { link: PACKAGE } };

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
  [
    'jest.config.cts',
    'module.exports = {};',
    "module.exports = require('babel-plugin-barrel-boost/jest').withBarrelBoost({});",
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
  [
    'jest.config.js',
    lines(`// ${REQUIRE('jest')}`, '// module.exports = withBarrelBoost({});', 'module.exports = {};'),
    lines(
      REQUIRE('jest'),
      '',
      `// ${REQUIRE('jest')}`,
      '// module.exports = withBarrelBoost({});',
      'module.exports = withBarrelBoost({});',
    ),
  ],
  [
    'vitest.config.ts',
    lines("import base from './base';", 'export default mergeConfig(base, defineConfig({ test: {} }));'),
    lines(
      "import base from './base';",
      VITE_IMPORT,
      'export default mergeConfig(base, defineConfig({ plugins: [barrelBoost()], test: {} }));',
    ),
  ],
  [
    'vitest.config.mjs',
    lines('const config = defineConfig(async () => { return { plugins: [react()] }; });', 'export default config;'),
    lines(
      "import barrelBoost from 'babel-plugin-barrel-boost/vite';",
      '',
      'const config = defineConfig(async () => { return { plugins: [barrelBoost(), react()] }; });',
      'export default config;',
    ),
  ],
  ['.babelrc', '{ // "barrel-boost"\n"plugins": [] }', '{ // "barrel-boost"\n"plugins": ["barrel-boost"] }'],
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
  ['vitest.config.js', 'export default { ...base };', 'plugins: [barrelBoost()]'],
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

const statusesOf = ({ checks }) => checks.map(({ file, scripts, status }) => [file, ...scripts, status].join(' '));

test('sets up and checks the configuration that each script names, and makes no other', async () => {
  const scripts = {
    test: 'tsc && cross-env KIND=unit jest --config config/unit.js --ci',
    e2e: 'yarn jest -c "config/end to end.json"',
    base: 'node node_modules/jest/bin/jest.js --config=config/unit.js',
    clean: 'rm -rf tmp/jest',
  };
  const project = new CliProject({
    ...INSTALLED,
    ...manifest({ scripts, devDependencies: { jest: '*' } }),
    'config/unit.js': "module.exports = { transform: { ts$: '<rootDir>/ts-jest/index.js' } };",
    'config/ts-jest/index.js': '',
    'config/end to end.json': '{}',
  });
  const result = await project.json('init', '--write');
  expect(result.steps.map(({ file }) => file)).toEqual(['config/unit.js', 'config/end to end.json']);
  expect(statusesOf(result)).toEqual([
    'config/unit.js test on',
    'config/unit.js base on',
    'config/end to end.json e2e on',
  ]);
  expect(result).toMatchObject({ code: 0, notes: [expect.stringContaining('tsc --noEmit')] });
});

test('fails where the line is there, and a script still runs without it', async () => {
  const project = new CliProject({
    ...INSTALLED,
    ...manifest({ scripts: { test: 'jest', ci: 'FAST=0 npm run test' } }),
    'jest.config.js': lines(REQUIRE('jest'), "module.exports = process.env.FAST === '0' ? {} : withBarrelBoost({});"),
  });
  const { code, stdout } = await project.run('init', '--write');
  expect(stdout).toMatch(
    /^Jest: checked.*\(script "test"\).\nJest: barrel-boost is OFF with jest.config.js \(script "ci"\)/,
  );
  expect(code).toBe(1);
});

test("under Nx, it sets up each project's configuration and not the root's list", async () => {
  const root = 'module.exports = async () => ({ projects: await getJestProjectsAsync() });';
  const project = new CliProject({
    ...INSTALLED,
    ...manifest({ scripts: { test: 'nx test' }, devDependencies: { jest: '*' } }),
    'nx.json': '{}',
    'jest.config.js': root,
    'apps/shop/project.json': '{}',
    'apps/shop/jest.config.js': 'module.exports = {};',
    'libs/ui/project.json': JSON.stringify({ targets: { test: { options: { jestConfig: 'libs/ui/unit.cjs' } } } }),
    'libs/ui/unit.cjs': 'module.exports = {};',
  });
  expect(statusesOf(await project.json('init', '--write'))).toEqual([
    'apps/shop/jest.config.js on',
    'libs/ui/unit.cjs on',
  ]);
  expect(project.read('jest.config.js')).toBe(root);
});

test('does not say that it is on before the package is installed', async () => {
  const { stdout } = await new CliProject({ 'jest.config.js': 'module.exports = {};' }).run('init', '--write');
  expect(stdout).toContain('could not check jest.config.js: babel-plugin-barrel-boost is not installed');
});

test('a new metro.config.js keeps the metro key of package.json', async () => {
  const project = new CliProject({
    ...INSTALLED,
    ...manifest({ dependencies: { expo: '*' }, metro: { maxWorkers: 7 } }),
  });
  expectSuccess(await project.run('init', '--write'));
  expect((await project.node(['-p', "require('./metro.config.js').maxWorkers"])).output).toBe('7\n');
});

test('an import of the wrapper that nothing calls sets nothing up', async () => {
  const project = new CliProject({
    'jest.config.js': lines(REQUIRE('jest'), 'module.exports = {}; // withBarrelBoost'),
  });
  expectSuccess(await project.run('init', '--write'));
  expect(project.read('jest.config.js')).toBe(
    lines(REQUIRE('jest'), 'module.exports = withBarrelBoost({}); // withBarrelBoost'),
  );
});

test("in a workspace, it sets up each package's configuration and makes none at the root", async () => {
  const project = new CliProject({
    ...manifest({ workspaces: ['packages/*'], devDependencies: { jest: '*' } }),
    'packages/a/package.json': '{ "scripts": { "test": "jest" }, "jest": {} }',
    'packages/a/__fixtures__/b/package.json': '{ "scripts": { "test": "jest" } }',
  });
  expect((await project.json('init')).steps.map(({ file }) => file)).toEqual(['packages/a/package.json']);
});

test('says that it has not checked a test script that starts Jest from code', async () => {
  const project = new CliProject({ ...manifest({ scripts: { test: 'node test.js' }, jest: {} }) });
  expect((await project.json('init', '--write')).notes).toEqual([
    expect.stringContaining('"node test.js", which init cannot follow'),
  ]);
});

describe('beside webpack', () => {
  const BABEL = 'module.exports = { presets: [] };';
  const projectOf = (scripts) =>
    new CliProject({
      ...manifest({ scripts, devDependencies: { jest: '*', 'babel-loader': '*' } }),
      'babel.config.js': BABEL,
    });

  test("it offers the line for Babel's configuration, and writes it only with --babel", async () => {
    const project = projectOf({ test: 'jest', build: 'webpack' });
    const { stdout } = await project.run('init', '--write');
    expect(stdout).toContain('Jest: created jest.config.js');
    expect(stdout).toMatch(/babel.config.js is read by webpack, and is left as it is.*--babel[^]*production builds/);
    expect(project.read('babel.config.js')).toBe(BABEL);

    expect((await project.run('init', '--write', '--babel')).stdout).toMatch(
      /changed babel.config.js[^]*This changes .*production builds/,
    );
    expect(project.read('babel.config.js')).toContain("'barrel-boost'");
  });

  test('it does not go by a babel-loader that nothing runs', async () => {
    const { stdout } = await projectOf({ test: 'jest' }).run('init');
    expect(stdout).toContain('would create jest.config.js');
    expect(stdout).not.toContain('Babel');
  });
});

test.each([
  ['babel.config.js', 'module.exports = {};', true],
  ['metro.config.js', 'module.exports = {};', true],
  ['vite.config.mjs', 'export default { test: {} };', true],
  ['vitest.config.mjs', 'export default { test: {} };', false],
  ['jest.config.js', 'module.exports = {};', false],
])('says whether an edit to %s changes what ships', async (file, text, ships) => {
  const { stdout } = await new CliProject({ [file]: text }).run('init');
  expect([stdout.includes(`would change ${file}`), stdout.includes('This changes')]).toEqual([true, ships]);
});

test.each([
  [{ test: 'vitest run' }, ['Vitest']],
  [{ test: 'jest' }, ['Jest']],
  [{ test: 'mocha' }, ['Babel']],
  [{ test: 'jest', start: 'expo start' }, ['Jest', 'Expo']],
  [{}, ['Jest', 'Vitest']],
])('goes by the scripts %j, and not by unused devDependencies', async (scripts, tools) => {
  const devDependencies = { jest: '*', vitest: '*', expo: '*', 'react-native': '*' };
  const project = new CliProject({ ...manifest({ scripts, devDependencies }), '.babelrc': '{}' });
  expect((await project.json('init')).steps.map(({ tool }) => tool)).toEqual(tools);
});
