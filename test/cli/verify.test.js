const fs = require('node:fs');
const { compareCoverage } = require('../../dist/cli/verify/coverage');
const { entry, expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, lines } = require('./support');

const PASSING = {
  ...LIBRARY,
  'a.test.js': lines("import { add } from './lib';", "test('adds', () => expect(add(1, 2)).toBe(3));"),
};

/** `lib/(plugins).js` registers itself by a call that no reading of the source can follow. */
const HIDDEN_EFFECT = {
  ...PASSING,
  'lib/index.js': `${LIBRARY['lib/index.js']}export * from './registry';\nexport * from './user';\n`,
  'lib/registry.js': 'export const names = []; export const register = eval("(name) => names.push(name)");',
  'lib/(plugins).js': "import { register } from './registry'; export const id = register('csv');",
  'lib/user.js': "import { id } from './(plugins)'; export const getId = () => id;",
  'b.test.js': lines("import { names } from './lib';", "test('knows csv', () => expect(names).toEqual(['csv']));"),
};
const CURE = { sideEffects: ['lib/\\(plugins\\).js'] };

test.each([30, 29])('compares a project that does not use the plugin yet, under Jest %d', async (version) => {
  const project = new CliProject(PASSING).configureJest({ via: 'plain', version }).installJest();
  const coverage = version === 30 ? ['--coverage'] : [];
  const { code, stdout } = await project.run('verify', '--', '--runInBand', ...coverage);
  const withoutTimes = stdout.replace(/[\d.]+ s\b/g, 'N s').replace(/it is [\w ]+: [\d.]+/, 'it is so: N');
  expect(withoutTimes).toBe(
    lines(
      'The project does not use barrel-boost yet, so it was brought in for this comparison.',
      'Without barrel-boost: 1 test, 0 failed, N s',
      `With barrel-boost:    1 test, 0 failed, N s; ${version === 30 ? '4 imports loaded lazily, 0' : '1 import loaded lazily, 4'} module loads avoided`,
      '',
      'With warm caches it is so: N times as long, in one run of each.',
      'Every test has the same result.',
      version === 30
        ? 'Coverage is the same in 5 files.'
        : 'Coverage was not compared. For that: npx barrel-boost verify -- --coverage',
      'No file would need a retry without the plugin.',
    ),
  );
  expect(fs.existsSync(project.path('coverage'))).toBe(false);
  expect(code).toBe(0);
});

test('finds an effect that hides in an initializer, and its cure works', async () => {
  const project = new CliProject(HIDDEN_EFFECT).configureJest({ via: 'plugin' });
  // Both streams go to one pipe, so that their order shows.
  project.write({
    'merge.cjs': 'if (process.argv[2] === "verify") process.stderr.write = (text) => process.stdout.write(text);',
  });
  const merged = await project.node(['-r', './merge.cjs', entry('cli'), 'verify', '--quick', '--', '--runInBand']);
  expect(merged.stdout).toMatch(
    /^Running Jest without[^]*1 result differs[^]*"knows csv"[^]*Tracing b.test.js, run 1[^]*cause:/,
  );
  const [code, stdout] = [merged.code, merged.stdout.replace(/^Tracing .*\n/gm, '')];
  expect(stdout).toContain(
    lines(
      'b.test.js',
      '  "knows csv": passed without barrel-boost, failed with it',
      '    Error: expect(received).toEqual(expected) // deep equality',
      '  cause: lib/(plugins).js is skipped, and loading it has a side effect',
      "  cure: add to the options of barrel-boost: sideEffects: ['lib/\\\\(plugins\\\\).js']",
    ),
  );
  expect(code).toBe(1);
  expectSuccess(await project.configureJest({ via: 'plugin', options: CURE }).jest());
});

test('finds it under native ES modules too', async () => {
  const project = new CliProject({ ...HIDDEN_EFFECT, 'package.json': '{ "type": "module" }' });
  project.write({ 'a.test.js': null }).configureJest();
  const env = { NODE_OPTIONS: '--experimental-vm-modules' };
  const { stdout } = await project.node([entry('cli'), 'verify', '--json', '--quick', '--', '-i'], { env });
  expect(JSON.parse(stdout).differences).toMatchObject([
    { file: 'b.test.js', cause: { kind: 'modules', modules: ['lib/(plugins).js'], options: CURE } },
  ]);
  // No trial has left its output in the cache for an ordinary run to find.
  expect((await project.jest(['-i'], { esm: true })).stderr).toContain('1 failed');
});

test('finds the import, where no skipped module is to blame', async () => {
  const project = new CliProject({
    ...LIBRARY,
    'lib/index.js': "export * from './math';",
    'other.js': "export * from './lib/weight';",
    'a.test.js': lines(
      "import { weight } from './other';",
      "import { add } from './lib';",
      "test('barrel', () => expect([weight, add.length, require.resolve('./lib') in require.cache]).toEqual([1, 2, true]));",
    ),
  }).configureJest();
  const { code, differences } = await project.json('verify', '--quick', '--', '-i');
  expect(code).toBe(1);
  expect(differences).toEqual([
    {
      file: 'a.test.js',
      tests: [{ name: 'barrel', without: 'passed', with: 'failed', message: expect.stringContaining('toEqual') }],
      cause: {
        kind: 'imports',
        imports: [{ file: 'a.test.js', line: 2, source: './lib' }],
        options: { importIgnorePatterns: ['^\\./lib$'] },
      },
    },
  ]);
});

test('does not blame us for a test that passes only once', async () => {
  const project = new CliProject({
    'a.test.js': "test('once', () => require('fs').mkdirSync(__dirname + '/made'));",
  }).configureJest();
  expect((await project.json('verify', '--', '-i')).differences[0].cause).toEqual({ kind: 'unstable' });
});

test('fails when Jest finds no tests', async () => {
  const { code, stderr } = await new CliProject(LIBRARY).configureJest().run('verify');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/no tests/i)]);
});

test('lists the files that would need a second run, and names a late load that threw as our fault', async () => {
  const project = new CliProject({
    'setup.js':
      "let isOpen = true; globalThis.close = () => (isOpen = false); globalThis.take = eval('() => isOpen || null.value');",
    'value.js': 'export const value = /*#__PURE__*/ (() => eval("take")())();',
    'a.test.js': "import { value } from './value';\ntest('a', () => { close(); expect(value).toBe(true); });",
  }).configureJest({ via: 'plain', jest: { setupFiles: ['./setup.js'] } });
  const { differences, secondRuns, cure } = await project.json('verify', '--quick', '--', '-i');
  expect(differences).toMatchObject([
    { file: 'a.test.js', fault: expect.stringContaining('value.js threw when it was loaded lazily') },
  ]);
  expect(secondRuns).toMatchObject([{ file: 'a.test.js' }]);
  expect(cure).toEqual({ importIgnorePatterns: ['^\\./value$'] });
});

test('coverage is compared by what ran, not by how often', () => {
  const at = (line) => ({ start: { line, column: 0 } });
  const maps = { statementMap: { 0: at(1), 1: at(2) }, fnMap: {}, f: {}, branchMap: { 0: { loc: at(3) } } };
  const file = (s, b) => ({ ...maps, s: { ...s }, b: { 0: b } });
  const plain = { same: file([5, 0], [1, 0]), other: file([1, 1], [1, 0]), gone: file([1, 0], [0, 0]) };
  expect(compareCoverage(plain, { same: file([1, 0], [2, 0]), other: file([1, 0], [1, 1]) })).toEqual([
    { file: 'gone', lost: [1], gained: [] },
    { file: 'other', lost: [2], gained: [3] },
  ]);
});
