const { createTransformer } = require('babel-plugin-barrel-boost/transformer');
const { compile, importsOf } = require('../support/compile');
const { LIBRARY } = require('../support/library');
const { PACKAGE, PRESETS, Project, expectSuccess } = require('../support/project');

const IMPORT = "import { add } from './lib';";
const KIT = {
  'node_modules/kit/package.json': '{ "name": "kit" }',
  'node_modules/kit/index.js': "console.log('hello'); module.exports = require('./all');",
  'node_modules/kit/all.js': "exports.a = require('./a').a; exports.b = require('./b').b;",
  'node_modules/kit/a.js': 'exports.a = 1;',
  'node_modules/kit/b.js': "console.log('b'); exports.b = 2;",
};

describe('a wrong option', () => {
  test.each([
    [{ ignorePatterns: [] }, 'unknown option "ignorePatterns"'],
    [{ importIgnorePatterns: 'lib' }, `option "importIgnorePatterns" must be an array of RegExps`],
    [{ importIgnorePatterns: ['('] }, `valid regular expressions, not [ '(' ]`],
    [{ ignoreNodeModules: 'yes' }, `option "ignoreNodeModules" must be true or false, not 'yes'`],
    [{ mocks: 'all' }, `must be "exact" or "origin"`],
    [{ jestConfig: './jest.config.js' }, 'must be a Jest configuration object'],
    [{ pureBarrels: { kit: false } }, 'option "pureBarrels" must be'],
  ])('%j is an error that lists what is accepted', (options, message) => {
    const attempts = [
      () => compile(new Project(), '', { options }),
      () => createTransformer(options),
      () => createTransformer({}, options),
    ];
    for (const attempt of attempts) {
      expect(attempt).toThrow(message);
      expect(attempt).toThrow(/The accepted options are:\n {2}importIgnorePatterns: .*\n {2}ignoreNodeModules/);
    }
  });
});

test('a global RegExp ignores each time', () => {
  const options = { importIgnorePatterns: [/LIB/gi] };
  const project = new Project(LIBRARY);
  expect([1, 2].flatMap(() => importsOf(project, IMPORT, { options }))).toEqual(['./lib', './lib']);
});

test('ignoreNodeModules leaves installed barrels alone', () => {
  const project = new Project({ ...LIBRARY, ...KIT });
  const code = `${IMPORT} import { a } from 'kit/all';`;
  expect(importsOf(project, code)).toEqual(['./lib/math', './lib/heavy', 'kit/a', 'kit/b']);
  expect(importsOf(project, code, { options: { ignoreNodeModules: true } })).toEqual([
    './lib/math',
    './lib/heavy',
    'kit/all',
  ]);
});

test('pureBarrels vouches for a library, and names its barrel', () => {
  const project = new Project(KIT);
  const code = "import { a } from 'kit';";
  expect(importsOf(project, code)).toEqual(['kit']);
  for (const barrel of [true, 'kit/all.js', './all']) {
    expect(importsOf(project, code, { options: { pureBarrels: { kit: barrel } } })).toEqual(['kit/a']);
  }
});

test.each(['transformer', 'plugin'])('options reach the runtime through the %s, on a warm cache too', async (via) => {
  const project = new Project({
    ...LIBRARY,
    ...KIT,
    'node_modules/kit/index.js': "loaded('entry'); module.exports = Object.freeze({ ...require('./all') });",
    'b.test.js': "import { a } from 'kit';\ntest('value', () => expect(a).toBe(1));",
  }).configureJest({ via, options: { sideEffects: ['lib/heavy.js'], pureBarrels: { kit: 'kit/all.js' } } });
  for (const run of ['cold', 'warm']) {
    expectSuccess(await project.jest());
    expect([run, project.loadedNames()]).toEqual([run, ['heavy']]);
  }
});

describe('each entry', () => {
  const installed = () => new Project({ ...LIBRARY, 'node_modules/babel-plugin-barrel-boost': { link: PACKAGE } });

  test('loads from require and from import', async () => {
    const project = installed().write({
      'jest.config.js': "module.exports = { moduleNameMapper: { '^@/(.*)': '<rootDir>/$1' } };",
      'check.mjs': `
        import { createRequire } from 'node:module';
        import main from 'babel-plugin-barrel-boost';
        import plugin from 'babel-plugin-barrel-boost/plugin';
        import transformer, { createTransformer } from 'babel-plugin-barrel-boost/transformer';
        import { jestConfig } from 'babel-plugin-barrel-boost/config';
        const require = (name) => createRequire(import.meta.url)('babel-plugin-barrel-boost' + name);
        console.log(JSON.stringify([
          typeof main, main === plugin, main === require(''), main === require('/plugin'),
          typeof transformer.process, createTransformer === require('/transformer').createTransformer,
          jestConfig === require('/config').jestConfig, jestConfig.moduleNameMapper,
        ]));`,
    });
    const result = await project.node(['check.mjs']);
    expectSuccess(result);
    const mapper = { '^@/(.*)': project.path('$1') };
    expect(JSON.parse(result.stdout)).toEqual(['function', true, true, true, 'function', true, true, mapper]);
  });

  test('takes one line, from any working directory', async () => {
    const project = installed().configureJest({ via: 'plain' });
    project.write({
      'babel.config.cjs': `module.exports = ${JSON.stringify({ presets: PRESETS, plugins: ['barrel-boost'] })};`,
    });
    expectSuccess(await project.jest(['-i'], { cwd: project.path('lib') }));
    project.write({ 'app.js': `${LIBRARY['app.js']}// edited`, '../elsewhere/package.json': '{}' });
    const args = ['-i', '--config', project.path('jest.config.cjs')];
    expectSuccess(await project.jest(args, { cwd: project.path('../elsewhere') }));
    expect(project.loadedNames()).toEqual([]);
  });

  test('works as in babel-jest-boost, with jestConfig from /config', async () => {
    const project = installed().configureJest({ jest: { transform: { '\\.js$': '<rootDir>/transform.cjs' } } });
    project.write({
      'babel.config.cjs': null,
      'transform.cjs': `
        const { jestConfig } = require('babel-plugin-barrel-boost/config');
        module.exports = require('babel-plugin-barrel-boost/transformer').createTransformer({
          presets: ${JSON.stringify(PRESETS)},
          plugins: [[require.resolve('babel-plugin-barrel-boost/plugin'), { jestConfig, importIgnorePatterns: ['^./app'] }]],
        });`,
    });
    expectSuccess(await project.jest());
    expect(project.loadedNames()).toEqual([]);
  });
});
