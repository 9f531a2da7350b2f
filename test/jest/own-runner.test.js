// The wrapper beside a runner or a sequencer of the project's own, and beside flags that replace its settings.
const { PACKAGE, Project, entry, expectSuccess, fromJest } = require('../support/project');

const json = JSON.stringify;
const FILES = {
  'wanted.js': "export const wanted = loaded('wanted');",
  'unread.js': "export const unread = loaded('unread');",
  'app.js':
    "import { wanted } from './wanted';\nimport { unread } from './unread';\nexport default () => [wanted, unread];",
  'a.test.js': `import app from './app';
    test('a', () => expect([typeof app, globalThis['barrel-boost']]).toEqual(['function', undefined]));`,
  'runner.cjs': `module.exports = class extends require(${json(fromJest(30, 'jest-runner'))}).default {
    constructor(...args) { super(...args); console.log('made with', JSON.stringify(args[2])); }
  };`,
  'sequencer.cjs': `module.exports = class extends require(${json(fromJest(30, '@jest/test-sequencer'))}).default {
    sort(tests) { console.log('sorted'); return tests; }
  };`,
};
const SETTINGS = { cacheDirectory: '<rootDir>/../cache', setupFiles: ['<rootDir>/probe.cjs'] };
const OWN_RUNNER = ['<rootDir>/runner.cjs', { level: 2 }];
const options = { sideEffects: ['wanted.js'], fallback: true };

const wrapped = (jest, files) => new Project({ ...FILES, ...files }).configureJest({ via: 'wrapper', jest, options });

async function run(project, args) {
  const result = await project.jest(['--runInBand', ...args]);
  expectSuccess(result);
  return [result.stdout, project.loadedNames()];
}

test.each([
  ['a runner is made once, with its options', { runner: OWN_RUNNER }, [], 'made with {"level":2}\n'],
  ["so is a preset's", { preset: './preset/jest-preset.json' }, [], 'made with {"level":2}\n'],
  [
    '--globals keeps our options and the runner',
    { runner: OWN_RUNNER },
    ['--globals', '{"a":1}'],
    'made with {"level":2}\n',
  ],
  ['--runner names the runner that we build on', {}, ['--runner=./runner.cjs'], 'made with {}\n'],
  [
    '--testSequencer leaves projects equipped',
    { projects: [SETTINGS] },
    ['--testSequencer', './sequencer.cjs'],
    'sorted\n',
  ],
])('%s', async (_, jest, args, printed) => {
  const project = wrapped(jest, { 'preset/jest-preset.json': json({ runner: OWN_RUNNER }) });
  expect(await run(project, args)).toEqual([printed, ['wanted']]);
});

test("--runner with our name keeps the configuration's own runner", async () => {
  const project = new Project(FILES).configureJest({ via: 'plain', jest: { runner: OWN_RUNNER } });
  expect(await run(project, ['--runner', entry('runner')])).toEqual(['made with {"level":2}\n', []]);
});

test('--globals keeps the options of a configuration that is JSON', async () => {
  const jest = { ...SETTINGS, runner: 'babel-plugin-barrel-boost/runner', globals: { 'barrel-boost': options } };
  const project = wrapped().write({
    'jest.config.cjs': null,
    'jest.config.json': json(jest),
    'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
  });
  expect(await run(project, ['--globals={"a":1}'])).toEqual(['', ['wanted']]);
});

test("a runner that has no use for Jest's runtime gets the user's settings, and each file once", async () => {
  const light = `export default class {
    constructor(settings) { this.settings = settings; }
    async runTests(tests, watcher, onStart, onResult, onFailure, options) {
      console.log(JSON.stringify([this.settings.updateSnapshot, tests.length, options]));
      for (const test of tests) await onStart(test).then(() => onFailure(test, new Error('red')));
    }
  }`;
  const project = wrapped({ runner: '<rootDir>/light.mjs' }, { 'light.mjs': light });
  const { code, stdout } = await project.jest(['--runInBand', '--ci=false']);
  expect([code, stdout]).toEqual([1, '["new",1,{"serial":true}]\n']);
});

test('a compiler sees one configuration, in globalSetup, the tests and globalTeardown', async () => {
  const files = {
    'compiler.cjs': `const seen = new Set();
      exports.process = (code, file, { config }) => {
        const text = JSON.stringify(Object.entries(config).filter(([, value]) => value !== undefined).sort());
        if (!seen.has(text)) console.log('a new compiler for', require('path').basename(file));
        seen.add(text);
        return { code };
      };`,
    'before.own.js': 'module.exports = () => {};',
    'after.own.js': 'module.exports = () => {};',
    'a.test.js': "test('a', () => expect(require('./value.own.js')).toBe(1));",
    'value.own.js': 'module.exports = 1;',
  };
  const transform = { 'own\\.js$': '<rootDir>/compiler.cjs' };
  const project = wrapped({ transform, globalSetup: './before.own.js', globalTeardown: './after.own.js' }, files);
  expect(await run(project, [])).toEqual(['a new compiler for before.own.js\n', []]);
});
