// After each edit plain Vitest's --changed is red, in a test file that imports no name of the changed file.
const { execFileSync } = require('node:child_process');
const { check } = require('../support/vitest-cases');
const { VitestProject } = require('../support/vitest-project');

const barrel = (...more) => ["export * from './price.js';", "export * from './label.js';", ...more].join('\n');
const FILES = {
  '.gitignore': 'node_modules\n.vitest',
  'lib/index.js': barrel(),
  'lib/price.js': 'export const price = (n) => n * 2;',
  'lib/label.js': 'export const label = (text) => `[${text}]`;',
  'a.test.js': check("import { label } from './lib/index.js';", "expect(label('x')).toContain('x');"),
  'c.test.js': check("import { price } from './lib/index.js';", 'expect(price(1)).toBe(2);'),
};
const EDIT = { 'lib/label.js': '// TODO\nexport const label = (text) => `<${text}>`;' };
const IMPORT_LABEL = "import { label } from './lib/index.js';";
const checksGlobal = {
  'b.test.js': check("import { price } from './lib/index.js';", "expect(show(price(1))).toBe('[2]');"),
};

async function afterEdit(files, edit, configuration) {
  const project = new VitestProject(4, { ...FILES, ...files }, configuration);
  const git = (...args) => execFileSync('git', args, { cwd: project.root, stdio: 'ignore' });
  git('init');
  git('add', '.');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Start');
  return (await project.write(edit).vitest(['run', '--changed'])).files;
}

test.each([
  [
    'as text that a barrel passes on',
    {
      'lib/index.js': barrel("export { default as source } from './label.js?raw';"),
      'b.test.js': check(
        "import { source } from './lib/index.js';",
        "expect(source.includes('<') && '<2>').toBe(false);",
      ),
    },
  ],
  [
    'in a worker',
    {
      'lib/index.js': barrel("export * from './pool.js';"),
      'lib/pool.js': `import { once } from 'node:events';
        import { Worker } from 'node:worker_threads';
        export const elsewhere = async () => (await once(new Worker(new URL('./job.js', import.meta.url)), 'message'))[0];`,
      'lib/job.js': `import { parentPort } from 'node:worker_threads';
        import { label } from './label.js';
        parentPort.postMessage(label(2));`,
      'b.test.js':
        "import { elsewhere } from './lib/index.js';\ntest('b', async () => expect(await elsewhere()).toBe('[2]'));",
    },
  ],
])('a change that is read %s selects its reader, and no more', async (_, files) => {
  expect(await afterEdit(files, EDIT)).toEqual({ 'a.test.js': '', 'b.test.js': expect.stringContaining('<2>') });
});

test.each([
  [
    'a snapshot serializer',
    "snapshotSerializers: ['./tool.js']",
    `${IMPORT_LABEL} globalThis.show = label; export default { test: () => false, serialize: label };`,
  ],
  [
    'a runner',
    "runner: './tool.js'",
    `${IMPORT_LABEL} import { TestRunner } from 'vitest'; globalThis.show = label; export default TestRunner;`,
  ],
  [
    'an environment',
    "environment: './tool'",
    `${IMPORT_LABEL} export default { name: 'own', viteEnvironment: 'ssr', setup: (global) => ((global.show = label), { teardown() {} }) };`,
  ],
])('a change that is read by %s selects all', async (_, test, tool) => {
  const files = await afterEdit({ ...checksGlobal, 'tool.js': tool }, EDIT, { test });
  expect(files).toEqual({ 'a.test.js': '', 'b.test.js': expect.stringContaining('<2>'), 'c.test.js': '' });
});

test('a test file whose mock hides an error at a top level is not the only witness', async () => {
  const files = {
    'config.js': 'export const config = { size: { width: 1 } };',
    'a.test.js': `vi.mock('./config.js', () => ({ config: { size: {}, box: {} } }));\n${FILES['a.test.js']}`,
  };
  const edit = {
    'lib/label.js': `import { config } from '../config.js';\nconst { width } = config.box;\n${FILES['lib/label.js']}`,
  };
  expect(await afterEdit(files, edit)).toEqual({ 'a.test.js': '', 'c.test.js': expect.stringContaining('width') });
});
