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
  const { code, stdout } = await project.run('verify', '--', '--runInBand');
  expect(stdout.replace(/[\d.]+ s/g, 'N s')).toBe(
    lines(
      'The project does not use barrel-boost yet, so it was brought in for this comparison.',
      'Without the rewrite: 1 test, 0 failed, N s',
      'With the rewrite:    1 test, 0 failed, N s; 1 import rewritten, 4 module loads avoided',
      '',
      'Every test has the same result.',
    ),
  );
  expect(code).toBe(0);
});

test('finds an effect that hides in an initializer, and its cure works', async () => {
  const project = new CliProject(HIDDEN_EFFECT).configureJest({ via: 'plugin' });
  const { code, stdout } = await project.run('verify', '--', '--runInBand');
  expect(stdout).toContain(
    lines(
      'b.test.js',
      '  "knows csv": passed without the rewrite, failed with it',
      '    Error: expect(received).toEqual(expected) // deep equality',
      '  cause: lib/(plugins).js is skipped, and loading it has an effect',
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
  const { stdout } = await project.node([entry('cli'), 'verify', '--json', '--', '-i'], { env });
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
  const { code, differences } = await project.json('verify', '--', '-i');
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

test('does not blame the rewrite for a test that passes only once', async () => {
  const project = new CliProject({
    'a.test.js': "test('once', () => require('fs').mkdirSync(__dirname + '/made'));",
  }).configureJest();
  expect((await project.json('verify', '--', '-i')).differences[0].cause).toEqual({ kind: 'unstable' });
});

test('fails when Jest finds no tests', async () => {
  const { code, stderr } = await new CliProject(LIBRARY).configureJest().run('verify');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/no tests/i)]);
});
