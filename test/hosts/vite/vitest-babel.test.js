const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { Project, entry, expectSuccess } = require('../../support/project');
const { eventually } = require('../support/dev-server-checks');

const quote = JSON.stringify;
const MODULES = path.join(__dirname, '..', 'node_modules');
const VITEST = path.join(MODULES, 'vitest', 'vitest.mjs');

const CONFIG = `
  import babel from ${quote(pathToFileURL(path.join(MODULES, 'vite-plugin-babel', 'dist', 'index.mjs')))};
  export default {
    plugins: [babel({ babelConfig: { plugins: [${quote(entry('plugin'))}] } })],
    test: { globals: true, maxWorkers: 1, setupFiles: ['./probe.js'] },
  };`;

const library = (name) => ({
  [`${name}/index.js`]: "export { value } from './value'; export * from './sibling';",
  [`${name}/value.js`]: `export const value = () => '${name}';`,
  [`${name}/sibling.js`]: `export const sibling = loaded('${name}');`,
  [`uses-${name}.js`]: `import { value } from './${name}'; export const use = () => value();`,
});

const createProject = (files) =>
  new Project({
    'vitest.config.mjs': CONFIG,
    'probe.js': `
      import fs from 'node:fs';
      globalThis.loaded = (name) => fs.appendFileSync('../loaded.log', name + '\\n');`,
    ...library('plain'),
    ...files,
  });

test('a mock of a barrel reaches the code under test, and other barrels are skipped', async () => {
  const project = createProject({
    ...library('factory'),
    ...library('automock'),
    'plain.test.js': "import { use } from './uses-plain'; test('plain', () => expect(use()).toBe('plain'));",
    'factory.test.js': `
      import { use } from './uses-factory';
      vi.mock('./factory', () => ({ value: () => 'mocked' }));
      test('factory', () => expect(use()).toBe('mocked'));`,
    'automock.test.js': `
      import { value } from './automock';
      import { use } from './uses-automock';
      vi.mock(import('./automock'));
      test('automock', () => {
        value.mockReturnValue('mocked');
        expect(use()).toBe('mocked');
      });`,
  });
  const result = await project.node([VITEST, 'run']);
  expectSuccess(result);
  expect(result.output).toMatch(/Tests.*3 passed/);
  expect(project.loadedNames()).toEqual(['automock']);
});

test("a mock through one of Vite's aliases still applies, and the alias option brings the rewrites back", async () => {
  const withAlias = CONFIG.replace('test: {', "resolve: { alias: { '~': import.meta.dirname } }, test: {");
  const project = createProject({
    ...library('aliased'),
    'vitest.config.mjs': withAlias,
    'aliased.test.js': `
      import { use } from './uses-aliased';
      import './uses-plain';
      vi.mock('~/aliased', () => ({ value: () => 'mocked' }));
      test('aliased', () => expect(use()).toBe('mocked'));`,
  });
  const result = await project.node([VITEST, 'run'], { env: { DEBUG: 'barrel-boost' } });
  expectSuccess(result);
  expect(result.output).toContain('aliased.test.js mocks "~/aliased"');
  expect(project.loadedNames()).toEqual(['plain']);

  const plugin = quote(entry('plugin'));
  project.write({ 'vitest.config.mjs': withAlias.replace(plugin, `[${plugin}, { alias: { '~': '.' } }]`) });
  expectSuccess(await project.node([VITEST, 'run']));
  expect(project.loadedNames()).toEqual([]);
});

test('vite build keeps a module whose effects are unknown', async () => {
  const project = createProject({
    'vite.config.mjs': CONFIG.replace('test: {', "build: { ssr: 'uses-plain.js', minify: false }, test: {"),
  });
  expectSuccess(await project.node([path.join(MODULES, 'vite', 'bin', 'vite.js'), 'build']));
  const bundle = project.read('dist/uses-plain.mjs');
  expect(bundle).toContain('() => "plain"');
  expect(bundle).toContain('loaded("plain")');
});

test('watch mode keeps the imports, and so sees a barrel edit', async () => {
  const project = createProject({
    'plain/other.js': "export const value = () => 'other';",
    'plain.test.js': "import { use } from './uses-plain'; test('plain', () => void loaded('got ' + use()));",
  });
  const child = spawn(process.execPath, [VITEST, '--watch'], { cwd: project.root, env: project.env() });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  try {
    await eventually(() => output.includes('Waiting for file changes'), true);
    expect(project.loadedNames()).toEqual(['plain', 'got plain']);
    project.write({ 'plain/index.js': "export { value } from './other';" });
    const names = [];
    await eventually(() => (names.push(...project.loadedNames()), names), ['got other']);
  } finally {
    child.kill();
    await closed;
  }
});

test('a spy on a barrel reaches a module that imports the name from it', async () => {
  const project = createProject({
    ...library('spied'),
    'spied.test.js': `
      import * as lib from './spied';
      import { use } from './uses-spied';
      import './uses-plain';
      test('spied', () => {
        vi.spyOn(lib, 'value').mockReturnValue('spy');
        expect(use()).toBe('spy');
      });`,
  });
  expectSuccess(await project.node([VITEST, 'run']));
  expect(project.loadedNames()).toEqual(['spied']);
});

test('vitest related finds the tests behind a barrel', async () => {
  const project = createProject({
    'plain.test.js': "import { use } from './uses-plain'; test('plain', () => expect(use()).toBe('plain'));",
  });
  const result = await project.node([VITEST, 'related', '--run', 'plain/index.js'], { env: { NO_COLOR: '1' } });
  expect(result.output).toMatch(/Tests.*1 passed/);
});
