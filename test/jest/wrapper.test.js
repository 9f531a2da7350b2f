const fs = require('node:fs');
const path = require('node:path');
const { PACKAGE, PRESETS, Project, entry, expectSuccess, fromJest } = require('../support/project');

const json = JSON.stringify;
const FILES = {
  'lib/index.js': "export * from './math';\nexport * from './heavy';",
  'lib/math.js': "import { report } from './report';\nexport const add = (a, b) => (a < 0 ? report : a + b);",
  'lib/report.js': "export const report = loaded('report');",
  'lib/heavy.js': "export const heavy = loaded('heavy');",
  'a.test.js': `import { add } from './lib';
    test('adds', () => expect([add(1, 2), globalThis['barrel-boost']]).toEqual([3, undefined]));`,
};
const WRAP = `require(${json(entry('jest'))}).withBarrelBoost`;
const SETTINGS = { cacheDirectory: '<rootDir>/../cache', setupFiles: ['<rootDir>/probe.cjs'] };

const wrapped = (files, setUp) => new Project({ ...FILES, ...files }).configureJest({ via: 'wrapper', ...setUp });

/** A project that has installed this package, and whose configuration is among `files`. */
function configured(files, version) {
  const project = wrapped({}, { version }).write({ 'jest.config.cjs': null, ...files });
  return project.write({ 'node_modules/babel-plugin-barrel-boost': { link: PACKAGE } });
}

async function loadedBy(project, args, options) {
  expectSuccess(await project.jest(args, options));
  return project.loadedNames().sort();
}

describe.each([29, 30])('Jest %d', (version) => {
  const IMPORT = "import { withBarrelBoost } from 'babel-plugin-barrel-boost/jest';";
  test.each([
    ['a promise', { 'jest.config.js': `module.exports = ${WRAP}(Promise.resolve(${json(SETTINGS)}));` }],
    ['a function', { 'jest.config.js': `module.exports = ${WRAP}(async () => (${json(SETTINGS)}));` }],
    ['an ES module', { 'jest.config.mjs': `${IMPORT}\nexport default withBarrelBoost(${json(SETTINGS)});` }],
    [
      'TypeScript',
      {
        'tsconfig.json': json({
          compilerOptions: { module: 'node16', target: 'es2022', skipLibCheck: true },
          'ts-node': { transpileOnly: true },
        }),
        'jest.config.ts': `${IMPORT}\nexport default withBarrelBoost(${json(SETTINGS)});`,
      },
    ],
    ['package.json', { 'package.json': json({ jest: { ...SETTINGS, runner: 'babel-plugin-barrel-boost/runner' } }) }],
    ['wrapped twice', { 'jest.config.js': `module.exports = ${WRAP}(${WRAP}(${json(SETTINGS)}));` }],
    [
      'projects by a glob',
      {
        'jest.config.js': `module.exports = ${WRAP}({ projects: ['<rootDir>/*.project.json'] });`,
        'one.project.json': json({ ...SETTINGS, displayName: 'one' }),
        'two.project.json': json({ ...SETTINGS, displayName: 'two' }),
      },
    ],
  ])('takes a configuration that is %s', async (_, files) => {
    expect(await loadedBy(configured(files, version))).toEqual([]);
  });

  const RUNTIME = `module.exports = class extends require(${json(fromJest(version, 'jest-runtime'))}).default {
    requireModuleOrMock(from, name) { return name === 'answer' ? 42 : super.requireModuleOrMock(from, name); }
  };`;
  const RUNNER = `module.exports = class extends require(${json(fromJest(version, 'jest-runner'))}).default {
    runTests(...args) { process.env.OWN_RUNNER = 'yes'; return super.runTests(...args); }
  };`;
  const own = { runtime: '<rootDir>/runtime.cjs', runner: '<rootDir>/runner.cjs' };
  test.each([
    ['the project', own],
    ['its preset', { preset: './preset/jest-preset.json' }],
  ])('builds on a runtime and a runner of %s', async (_, jest) => {
    const files = {
      'runtime.cjs': RUNTIME,
      'runner.cjs': RUNNER,
      'preset/jest-preset.json': json(own),
      'b.test.js': "test('own', () => expect([require('answer'), process.env.OWN_RUNNER]).toEqual([42, 'yes']));",
    };
    expect(await loadedBy(wrapped(files, { version, jest }), ['--maxWorkers=2'])).toEqual([]);
  });

  test('leaks no sandbox', async () => {
    expect(await loadedBy(wrapped({}, { version }), ['--runInBand', '--detectLeaks'])).toEqual([]);
  });
});

test("builds on a runner with callbacks, and on the project's sequencer", async () => {
  const project = wrapped(
    {
      'lint.cjs': `module.exports = class {
        async runTests(tests, watcher, onStart, onResult, onFailure) {
          for (const test of tests) { await onStart(test); await onFailure(test, new Error('linted')); }
        }
      };`,
      'sequencer.cjs': `module.exports = class extends require(${json(fromJest(30, '@jest/test-sequencer'))}).default {
        sort(tests) { console.log('sorted', tests.length); return tests; }
      };`,
    },
    { jest: { testSequencer: './sequencer.cjs', projects: [SETTINGS, { displayName: 'lint', runner: './lint.cjs' }] } },
  );
  const { stdout, stderr } = await project.jest();
  expect([stdout, stderr]).toEqual(['sorted 2\n', expect.stringMatching(/linted[^]*Test Suites: 1 failed, 1 passed/)]);
  expect(project.loadedNames()).toEqual([]);
});

test.each([
  ['defer: false', { options: { defer: false } }, {}, ['report']],
  ['sideEffects', { options: { sideEffects: ['heavy.js'] } }, {}, ['heavy']],
  ['importIgnorePatterns', { options: { importIgnorePatterns: ['report$'] } }, {}, ['report']],
  ['no-boost-next', {}, { 'lib/math.js': `// @barrel-boost no-boost-next\n${FILES['lib/math.js']}` }, ['report']],
  ['no-boost', {}, { 'a.test.js': `// @barrel-boost no-boost\n${FILES['a.test.js']}` }, ['heavy']],
  ["the plugin's options", { babel: { plugins: [[entry('plugin'), { sideEffects: ['heavy.js'] }]] } }, {}, ['heavy']],
  ["the transformer's options", { compiler: [entry('transformer'), { sideEffects: ['heavy.js'] }] }, {}, ['heavy']],
])('%s makes modules load on time', async (_, setUp, files, loaded) => {
  expect(await loadedBy(wrapped(files, setUp))).toEqual(loaded);
});

test('a configuration that is JSON has its options in globals', async () => {
  const jest = {
    ...SETTINGS,
    runner: 'babel-plugin-barrel-boost/runner',
    globals: { 'barrel-boost': { defer: false } },
  };
  expect(await loadedBy(configured({ 'jest.config.json': json(jest) }))).toEqual(['report']);
});

test.each(['wrapper', 'transformer', 'plugin'])('BARREL_BOOST=off switches the %s off for one run', async (via) => {
  const project = wrapped({}, { via });
  expect(await loadedBy(project, undefined, { env: { BARREL_BOOST: 'off' } })).toEqual(['heavy', 'report']);
  expect(await loadedBy(project)).not.toContain('heavy');
});

test('native modules get the rewrite where babel-jest compiles them', async () => {
  const project = wrapped({ 'package.json': '{ "type": "module" }' }, { babel: { presets: PRESETS } });
  expect(await loadedBy(project, undefined, { esm: true })).toEqual(['report']);
});

test('a Jest whose internals are not as expected runs plain, and says so once for all workers', async () => {
  const runtime = `const Runtime = require(${json(fromJest(30, 'jest-runtime'))}).default;
    module.exports = function (...args) {
      return new Proxy(new Runtime(...args), { get: (real, key) => key === 'registries' ? undefined : real[key]?.bind?.(real) ?? real[key] });
    };`;
  const files = { 'runtime.cjs': runtime, 'b.test.js': FILES['a.test.js'], 'c.test.js': FILES['a.test.js'] };
  const project = wrapped(files, { jest: { runtime: '<rootDir>/runtime.cjs' } });
  for (const flag of ['--maxWorkers=2', '--runInBand']) {
    const result = await project.jest([flag]);
    expectSuccess(result);
    expect(result.stderr.match(/barrel-boost: .*/g)).toEqual([
      expect.stringContaining('its runtime has no registries'),
    ]);
    expect(project.loadedNames()).toHaveLength(6);
  }
});

test('an error of ours fails no test, and is said once with its cause', async () => {
  const sabotage = `require(${json(path.join(PACKAGE, 'dist/jest/waiting/load-order'))}).LoadOrder.prototype.reach = () => { throw new Error('sabotaged'); };`;
  const project = wrapped({ 'b.test.js': FILES['a.test.js'], 'sabotage.cjs': sabotage });
  const result = await project.node(['-r', './sabotage.cjs', ...project.jestCommand(['--runInBand'])]);
  expectSuccess(result);
  expect(result.stderr.match(/barrel-boost: .*/g)).toEqual([
    expect.stringContaining('after an internal error: sabotaged.'),
  ]);
});

test("hooks into the Jest that runs, where the project's folder has another", async () => {
  for (const via of ['wrapper', 'transformer']) {
    const project = wrapped({}, { via, version: 29 });
    fs.symlinkSync(path.join(PACKAGE, 'node_modules'), project.path('node_modules'), 'junction');
    expect(await loadedBy(project)).not.toContain('heavy');
  }
});

test('refuses a wrong option or configuration, and says what it takes', () => {
  const { withBarrelBoost } = require(entry('jest'));
  expect(() => withBarrelBoost({}, { differ: false })).toThrow(/unknown option "differ"[^]*defer: true or false/);
  expect(() => withBarrelBoost({}, { fallback: 'no' })).toThrow('option "fallback" must be true or false');
  expect(() => withBarrelBoost('ts-jest')).toThrow('takes a Jest configuration');
});

describe('the tools know the wrapper', () => {
  const files = {
    'lib/register.js': 'export const one = 1;\nglobalThis.registered = true;',
    'lib/index.js': `${FILES['lib/index.js']}\nexport * from './register';`,
    'app.js':
      "import { add } from './lib';\nimport * as all from './lib/report';\nexport const both = () => [add, all];",
  };

  test('explain says what waits and why the rest does not', async () => {
    const project = wrapped(files);
    expect((await project.node([entry('cli'), 'explain', 'app.js'])).output).toBe(
      [
        'app.js is pure: it only declares functions and values',
        '',
        'app.js:1: "./lib"',
        '  loaded lazily',
        '  still loads at once: lib/register.js has an assignment on line 2',
        '',
        'app.js:2: "./lib/report"',
        '  loaded at once: lib/report.js is used as a whole, not by the names of its exports',
        '  lib/report.js may have side effects: it calls loaded, which cannot be followed, on line 1',
        '    if that call has no side effects, mark it as pure with pureCalls: { "globalThis": ["loaded"] }',
        '',
        '2 imports: 1 loaded lazily, 1 loaded at once.',
        'Under Jest no import or jest.mock call is rewritten: modules load lazily instead.\n',
      ].join('\n'),
    );
  });

  test('DEBUG and the reporter say what waited', async () => {
    const project = wrapped({}, { jest: { reporters: ['default', entry('reporter')] } });
    const { stderr } = await project.jest(undefined, { env: { DEBUG: 'barrel-boost' } });
    expect(stderr).toContain('barrel-boost lib/math.js: "./report"\nbarrel-boost   loaded lazily\n');
    expect(stderr).toContain('barrel-boost: 2 imports loaded lazily, 3 module loads avoided in 1 test file\n');
  });

  test('verify finds the module that a test needs, though a second run would hide it', async () => {
    const needy =
      "import { add } from './lib';\ntest('b', () => expect([add(1, 2), globalThis.seen]).toEqual([3, 'report']));";
    const trace = "globalThis.loaded = (name) => name === 'report' && (globalThis.seen = name);";
    const project = wrapped(
      { 'b.test.js': needy, 'trace.js': trace },
      { options: { fallback: true }, jest: { setupFiles: ['./trace.js'] } },
    );
    const { code, stdout } = await project.node([entry('cli'), 'verify', '--json']);
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { installed: true, differences: [{ file: 'b.test.js', cause: { options: { sideEffects: ['lib/report.js'] } } }] },
    ]);
  });
});

test.each([29, 30])('Jest %d: each test file gets an installed file as it is then', async (version) => {
  const edits = `test('sees the last edit', async () => {
    const fs = require('fs');
    const file = require.resolve('kit');
    const count = Number(/\\d/.exec(fs.readFileSync(file, 'utf8')));
    expect(require('kit')).toBe(count);
    if (loaded('ran') && count < 2) fs.writeFileSync(file, 'module.exports = ' + (count + 1));
    await new Promise((resolve) => setTimeout(resolve, 50));
  });`;
  const tests = Object.fromEntries([...'abcd'].map((name) => [`${name}.test.js`, edits]));
  const project = wrapped({ ...tests, 'node_modules/kit/index.js': 'module.exports = 0' }, { version });
  expect(await loadedBy(project)).toHaveLength(4);
  expect(project.read('node_modules/kit/index.js')).toBe('module.exports = 2');
});
