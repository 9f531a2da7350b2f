// Where the Vite plugin leaves imports alone, and what it says about a run.
const { entry, expectSuccess } = require('../../support/project');
const { check } = require('../support/vitest-cases');
const { VitestProject } = require('../support/vitest-project');

const names = Array.from({ length: 12 }, (_, i) => `m${i}`);
const FILES = {
  'lib/index.js': names.map((name) => `export * from './${name}.js';`).join('\n'),
  ...Object.fromEntries(names.map((name) => [`lib/${name}.js`, `export const ${name} = 1;`])),
  'a.test.js': check("import { m0 } from './lib/index.js';", 'expect(m0).toBe(1);'),
};

async function summaryOf(version, files, configuration) {
  const result = await new VitestProject(version, files, configuration).run('vitest', ['run']);
  expectSuccess(result);
  return result.stderr;
}

test('under Vitest 1 and Vite 5 it steps aside with one line', async () => {
  expect((await summaryOf(1, FILES)).match(/barrel-boost.*/g)).toEqual([
    'barrel-boost: imports stay as written in this version of Vite. Vite 7 and 8 are supported.',
  ]);
});

describe('the summary', () => {
  test('counts what was skipped, unless it is turned off', async () => {
    expect(await summaryOf(4, FILES)).toBe('barrel-boost: skipped about 12 loads of your modules (86%).\n');
    expect(await summaryOf(4, FILES, { options: { summary: false } })).toBe('');
  });

  test.each([3, 5])('of Vitest %d names a barrel that loaded whole, with the line that keeps it', async (version) => {
    const cycle = {
      'lib/m1.js': "\nimport * as lib from './index.js'; globalThis.all = () => lib; export const m1 = 1;",
    };
    const summary = await summaryOf(version, { ...FILES, ...cycle });
    expect(summary).toContain('barrel-boost: nothing was skipped.\n  lib/index.js loaded whole in 1 test file');
    expect(summary).toContain('closed by lib/m1.js:2 ("./index.js")');
  });
});

test('explain agrees with a run in which the client environment has bundled a package', async () => {
  const files = {
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js", "sideEffects": false }',
    'node_modules/kit/index.js': "export * from './a.js'; export const own = 1;",
    'node_modules/kit/a.js': 'export const a = 1;',
    'app.js': "import { a } from 'kit'; export const b = a;",
    'own.js': "import { own } from 'kit'; export const b = own;",
  };
  const explain = async (file, test) =>
    (await new VitestProject(4, files, { test }).node([entry('cli'), 'explain', file])).output;
  const optimizer = "deps: { optimizer: { client: { enabled: true, include: ['kit'] } } }";
  expect(await explain('app.js', `environment: 'jsdom', ${optimizer}`)).toContain('kept: Vite has pre-bundled it');
  expect(await explain('app.js', optimizer)).toContain('1 bypassed');
  expect(await explain('own.js', '')).toMatch(/kept: the barrel declares "own" itself\n\n/);
});

test('a mock whose path differs only by case keeps the barrel, which on some disks it names', async () => {
  const files = {
    ...FILES,
    'lib/m1.js': "export const m1 = /*#__PURE__*/ loaded('m1');",
    'lib/INDEX.js': FILES['lib/index.js'],
    'a.test.js': `vi.mock('./lib/INDEX.js', () => ({ m0: 1 })); ${FILES['a.test.js']}`,
  };
  const project = new VitestProject(4, files);
  expect((await project.vitest()).files).toEqual({ 'a.test.js': '' });
  // Where the disk ignores case the two files are one, and the mock takes the barrel's place.
  expect(project.loadedNames()).toEqual(process.platform === 'linux' ? ['m1'] : []);
});

/** Runs `body`, as source text, with a dev server that listens nowhere. */
async function withServer(project, body) {
  project.write({
    'serve.mjs': `import { createServer } from 'vite';
      const server = await createServer({ logLevel: 'silent', server: { middlewareMode: true, ws: false } });
      ${body}
      process.exit();`,
  });
  const result = await project.node(['serve.mjs'], { node: project.version.node });
  expectSuccess(result);
  return result.stdout.trim();
}

test.each([["['linked']"], ['true']])('with ssr.external %s, a linked package has one copy', async (external) => {
  const files = {
    'linked/package.json': '{ "name": "linked", "type": "module", "main": "index.js" }',
    'linked/index.js': "export * from './state.js';",
    'linked/state.js': 'export const state = {};',
    'node_modules/linked': { link: 'linked' },
    'app.js': "import { state } from 'linked'; export const own = state;",
  };
  const project = new VitestProject(4, files, { vite: `ssr: { external: ${external} },` });
  const body = "console.log((await server.ssrLoadModule('/app.js')).own === (await import('linked')).state);";
  expect(await withServer(project, body)).toBe('true');
});

test("Vite 8's bundled dev server keeps its imports", async () => {
  const files = { ...FILES, 'app.js': "import { m0 } from './lib/index.js'; console.log(m0);" };
  const body = `
    const environment = server.environments.client;
    const { transform } = environment.plugins.find(({ name }) => name === 'barrel-boost');
    const resolve = (source, importer) => environment.pluginContainer.resolveId(source, importer);
    const file = server.config.root + '/app.js';
    console.log(!!(await transform.call({ environment, resolve }, ${JSON.stringify(files['app.js'])}, file)));`;
  const isRewritten = (bundledDev) =>
    withServer(
      new VitestProject(5, { ...files, 'index.html': '' }, { vite: `experimental: { bundledDev: ${bundledDev} },` }),
      body,
    );
  expect([await isRewritten(false), await isRewritten(true)]).toEqual(['true', 'false']);
});
