const { execFileSync } = require('node:child_process');
const { entry, expectSuccess } = require('../../support/project');
const { findChromium } = require('../support/chromium');
const { check } = require('../support/vitest-cases');
const { IMPORT_PLUGIN, PLAIN, VitestProject } = require('../support/vitest-project');

const FILES = {
  'lib/index.ts': "export { add } from './add'; export * from './chart'; export * from './unread';",
  'lib/add.ts': 'export const add = (a: number, b: number) => a + b;',
  'lib/chart.ts': "export const chart = () => 'chart';",
  'lib/unread.ts': "export const unread = loaded('unread');",
  'sum.js': "import { add } from './lib';\n\nexport const sum = () => add(1, 2);\nexport const unused = () => 0;",
  'add.test.ts': check("import { sum } from './sum';", 'expect(sum()).toBe(3);'),
  'chart.test.ts': check("import { chart } from './lib'; vi.mock('node:os');", "expect(chart()).toBe('chart');"),
};
const GREEN = { 'add.test.ts': '', 'chart.test.ts': '' };
const WRONG_ADD = "export { chart as add } from './chart'; export * from './chart'; export * from './unread';";

function commit(project) {
  const git = (...args) => execFileSync('git', args, { cwd: project.root, stdio: 'ignore' });
  project.write({ '.gitignore': 'node_modules\n.vitest' });
  git('init');
  git('add', '.');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Start');
}

describe.each([3, 4, 5])('Vitest %d', (version) => {
  test('--changed and related run the test files that a change reaches, and miss none', async () => {
    const project = new VitestProject(version, FILES);
    commit(project);
    project.write({ 'lib/chart.ts': "export const chart = () => 'ch' + 'art';" });
    const narrowed = await project.vitest(['run', '--changed']);
    expect(narrowed.files).toEqual({ 'chart.test.ts': '' });
    expect(narrowed.output).toContain('1 of 2 related test files read the change');

    project.write({ 'lib/chart.ts': FILES['lib/chart.ts'], 'lib/index.ts': WRONG_ADD });
    const afterBarrelEdit = await project.vitest(['related', '--run', 'lib/index.ts']);
    expect(afterBarrelEdit.files['add.test.ts']).toContain("expected 'chart' to be 3");
  });

  test('a failure is shown at its own line', async () => {
    const project = new VitestProject(version, {
      ...FILES,
      'fail.js':
        "import {\n  add,\n} from './lib';\n\nexport function fail() {\n  throw new Error('no ' + add(1, 1));\n}",
      'fail.test.ts':
        "import { fail } from './fail';\nimport { add } from './lib';\nvi.mock('node:os');\n\ntest('fails', () => add(0, fail()));",
    });
    const { output } = await project.run('vitest', ['run', 'fail']);
    expect(output).toMatch(/fail\.js:6:9[^]*fail\.test\.ts:5:28/);
    expect(project.loadedNames()).toEqual([]);
  });
});

test('the error of a changed file that no test reads shows, as it does without us', async () => {
  const project = new VitestProject(4, FILES);
  commit(project);
  project.write({ 'lib/unread.ts': 'export const unread = globalThis.nothing.there;' });
  const { files } = await project.vitest(['run', '--changed']);
  const error = expect.stringContaining("reading 'there'");
  expect(files).toEqual({ 'add.test.ts': error, 'chart.test.ts': error });
});

test('related keeps a test file that reaches the change by import.meta.glob, and with select: false keeps all', async () => {
  const project = new VitestProject(4, {
    ...FILES,
    'glob.test.ts': check(
      "import { add } from './lib'; const all = import.meta.glob('./lib/ch*.ts', { eager: true });",
      'expect(add(Object.keys(all).length, 1)).toBe(2);',
    ),
  });
  commit(project);
  project.write({ 'lib/chart.ts': "export const chart = () => 'ch' + 'art';" });
  const related = async () => Object.keys((await project.vitest(['related', '--run', 'lib/chart.ts'])).files).sort();
  expect(await related()).toEqual(['chart.test.ts', 'glob.test.ts']);
  project.configure({ options: { select: false } });
  expect(await related()).toEqual(['add.test.ts', 'chart.test.ts', 'glob.test.ts']);
});

test.each([
  [4, 'experimental: { fsModuleCache: true, fsModuleCachePath: import.meta.dirname + "/../module-cache" }'],
  [5, 'fsModuleCache: true, fsModuleCachePath: import.meta.dirname + "/../module-cache"'],
])("Vitest %d's cache of modules sees an edit to a barrel", async (version, test) => {
  const project = new VitestProject(version, FILES, { test });
  expect((await project.vitest()).files).toEqual(GREEN);
  project.write({ 'lib/index.ts': WRONG_ADD });
  expect((await project.vitest()).files['add.test.ts']).toContain("expected 'chart' to be 3");
  expect(project.loadedNames()).toEqual([]);
});

test.each(['v8', 'istanbul'])('coverage by %s is what it was, with each barrel loaded once', async (provider) => {
  const coverage = `coverage: { enabled: true, provider: '${provider}', reporter: ['json-summary'] }`;
  const project = new VitestProject(5, FILES, { test: coverage });
  const measure = async (env) => {
    expect((await project.vitest(['run'], env)).files).toEqual(GREEN);
    return [JSON.parse(project.read('coverage/coverage-summary.json')), project.loadedNames().length];
  };
  const [plain, plainLoads] = await measure(PLAIN);
  expect(plainLoads).toBe(2);
  expect(await measure({})).toEqual([plain, 1]);
});

test.each([3, 5])('each project of Vitest %d resolves by its own aliases', async (version) => {
  const project = new VitestProject(version, {
    ...FILES,
    'lib/index.ts': "export { add } from '@add'; export * from './unread';",
    'lib/times.ts': 'export const add = (a: number, b: number) => a * b;',
    'times.test.ts': check("import { sum } from './sum';", 'expect(sum()).toBe(2);'),
  });
  const projectFor = (name) =>
    `{ extends: true, resolve: { alias: { '@add': import.meta.dirname + '/lib/${name}.ts' } },
       test: { name: '${name}', include: ['${name}.test.ts'] } }`;
  project.configure({ test: `projects: [${['add', 'times'].map(projectFor)}]` });
  expect((await project.vitest()).files).toEqual({ 'add.test.ts': '', 'times.test.ts': '' });
  expect(project.loadedNames()).toEqual([]);
});

test('beside deps.optimizer, a bundled package is left to it and another is passed, with one copy of each', async () => {
  const kit = (name) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({
      name,
      type: 'module',
      main: 'index.js',
      sideEffects: false,
    }),
    [`node_modules/${name}/index.js`]:
      "export * from './theme.js'; export * from './button.js'; export * from './heavy.js';",
    [`node_modules/${name}/theme.js`]: 'export const theme = {};',
    [`node_modules/${name}/button.js`]: "import { theme } from './theme.js'; export const Button = () => theme;",
    [`node_modules/${name}/heavy.js`]: `export const heavy = loaded('${name}');`,
  });
  const files = {
    ...kit('bundled'),
    ...kit('passed'),
    'lib.js': "export { theme as viaLib } from 'bundled';",
    'a.test.js': check(
      "import { Button, theme } from 'passed'; import { Button as Other } from 'bundled'; import { viaLib } from './lib';",
      'expect(Button()).toBe(theme); expect(Other()).toBe(viaLib);',
    ),
  };
  const test = "deps: { optimizer: { ssr: { enabled: true, include: ['bundled'] } } }";
  const project = new VitestProject(4, files, { test });
  expect((await project.vitest()).files).toEqual({ 'a.test.js': '' });
  expect(project.loadedNames()).toEqual(['bundled']);
});

test('the scripts of Vue and Svelte files are importers', async () => {
  const files = {
    ...FILES,
    'Sum.vue': `<script setup lang="ts">import { add } from './lib';</script><template><b>{{ add(1, 2) }}</b></template>`,
    'Sum.svelte': "<script>import { add } from './lib';</script><b>{add(2, 2)}</b>",
    // Leaf.vue reads Tree as it loads, so this cycle works only where its barrel enters it.
    'tree/index.ts': "export { default as Tree } from './Tree.vue'; export { default as Leaf } from './Leaf.vue';",
    'tree/Tree.vue': "<script>import { Leaf } from '.'; export default { leaf: () => Leaf };</script>",
    'tree/Leaf.vue': "<script>import { Tree } from '.'; export default { components: { Tree } };</script>",
    'tree/components.test.ts': check("import { Tree } from '.';", 'expect(Tree.leaf().components.Tree).toBe(Tree);'),
    'components.test.ts': check(
      `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer';
       import { render } from 'svelte/server';
       import VueSum from './Sum.vue'; import SvelteSum from './Sum.svelte';`,
      "expect(await renderToString(createSSRApp(VueSum))).toBe('<b>3</b>'); expect(render(SvelteSum).body).toContain('<b>4</b>');",
    ),
  };
  const head = "import vue from '@vitejs/plugin-vue'; import { svelte } from '@sveltejs/vite-plugin-svelte';";
  const project = new VitestProject(5, files, { head, plugins: 'vue(), svelte()' });
  expect((await project.vitest(['run', 'components'])).files).toEqual({
    'components.test.ts': '',
    'tree/components.test.ts': '',
  });
  expect(project.loadedNames()).toEqual([]);
});

test('an unknown option is an error that names it', async () => {
  const project = new VitestProject(4, {});
  project.write({ 'check.mjs': `${IMPORT_PLUGIN} barrelBoost({ barrels: [] });` });
  expect((await project.node(['check.mjs'])).output).toContain('unknown option "barrels"');
});

test('importIgnorePatterns and sideEffects make a module load', async () => {
  for (const options of [{ importIgnorePatterns: ['^\\./lib$'] }, { sideEffects: ['unread.ts'] }]) {
    const project = new VitestProject(4, FILES, { options });
    expectSuccess(await project.vitest(['run', 'add']));
    expect(project.loadedNames()).toEqual(['unread']);
  }
});

test('in browser mode the imports stay, and mocks apply', async () => {
  const files = {
    ...FILES,
    'probe.js': 'globalThis.loaded = () => {};',
    'mock.test.ts': check(
      "import { vi } from 'vitest'; import { sum } from './sum'; vi.mock('./lib', () => ({ add: () => 7 }));",
      'expect(sum()).toBe(7);',
    ),
  };
  const project = new VitestProject(5, {});
  const launchOptions = JSON.stringify({ executablePath: findChromium(), args: ['--disable-quic'] });
  project.write(files).configure({
    head: "import { playwright } from '@vitest/browser-playwright';",
    test: `browser: { enabled: true, headless: true, instances: [{ browser: 'chromium' }],
      provider: playwright({ launchOptions: ${launchOptions} }) }`,
  });
  const result = await project.vitest(['run', 'add', 'mock']);
  expect(result.files).toEqual({ 'add.test.ts': '', 'mock.test.ts': '' });
  expect(result.output).toContain("imports stay as written in Vitest's browser mode");
});

test('says so when no project has the plugin', async () => {
  const test = "projects: [{ test: { globals: true, setupFiles: ['./probe.js'], include: ['add.test.ts'] } }]";
  const { output } = await new VitestProject(4, FILES, { test }).vitest();
  expect(output).toContain('no test project had the plugin');
});

test("explain follows Vite's aliases", async () => {
  const files = { ...FILES, 'aliased.ts': "import { add } from '~lib'; export const two = add(1, 1);" };
  const project = new VitestProject(4, files, {
    vite: "resolve: { alias: { '~lib': import.meta.dirname + '/lib' } },",
  });
  const result = await project.node([entry('cli'), 'explain', 'aliased.ts']);
  expectSuccess(result);
  expect(result.output).toContain('lib/index.ts → lib/add.ts');
});
