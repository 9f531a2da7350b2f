// `init` and `verify` in a project that uses Vitest.
const path = require('node:path');
const { CliProject, LIBRARY, lines } = require('../../cli/support');
const { PACKAGE } = require('../../support/project');

function projectOf(files) {
  return new CliProject({
    ...LIBRARY,
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest run' } }),
    'node_modules/vitest': { link: path.join(__dirname, '..', 'node_modules', 'vitest') },
    'node_modules/babel-plugin-barrel-boost': { link: PACKAGE },
    'vitest.config.js': 'export default { test: { globals: true, maxWorkers: 1 } };',
    'a.test.js': lines("import { add } from './lib';", "test('adds', () => expect(add(1, 2)).toBe(3));"),
    ...files,
  });
}

test('init adds the plugin, and has Vitest confirm it', async () => {
  expect(await projectOf().json('init', '--write')).toMatchObject({
    code: 0,
    steps: [{ tool: 'Vitest', file: 'vitest.config.js', status: 'edit' }],
    checks: [{ scripts: ['test'], status: 'on' }],
  });
});

test('init names a project that does not inherit the plugin', async () => {
  const projects = [{ extends: true, test: { name: 'unit' } }, { test: { name: 'apart' } }];
  const project = projectOf({ 'vitest.config.js': `export default ${JSON.stringify({ test: { projects } })};` });
  expect(await project.json('init', '--write')).toMatchObject({
    code: 1,
    checks: [{ status: 'off', why: expect.stringContaining('the project "apart".') }],
  });
});

test('verify brings the plugin in, and finds the module that a test needs', async () => {
  const project = projectOf({
    'lib/index.js': lines("export * from './registry';", "export * from './csv';", "export * from './math';"),
    'lib/registry.js': 'export const names = []; export const register = eval("(name) => names.push(name)");',
    'lib/csv.js': "import { register } from './registry'; export const id = /*#__PURE__*/ register('csv');",
    'b.test.js': lines("import { names } from './lib';", "test('knows csv', () => expect(names).toEqual(['csv']));"),
  });
  expect(await project.json('verify', '--quick')).toMatchObject({
    code: 1,
    tool: 'Vitest',
    installed: false,
    without: { tests: 2, failed: 0 },
    with: { tests: 2, failed: 1 },
    differences: [{ file: 'b.test.js', cause: { kind: 'modules', modules: ['lib/csv.js'] } }],
    cure: { sideEffects: ['lib/csv.js'] },
  });
});

test('explain asks Vitest, although the project still lists and configures Jest', async () => {
  const project = projectOf({ 'jest.config.cjs': "throw new Error('stale');" });
  await project.run('init', '--write');
  expect(await project.json('explain', 'a.test.js')).toMatchObject({
    host: 'vitest',
    imports: [{ status: 'rewritten' }],
  });
});
