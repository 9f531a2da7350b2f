const fs = require('node:fs');
const path = require('node:path');
const { LIBRARY } = require('../support/library');
const { PRESETS, Project, entry, expectSuccess, fromJest } = require('../support/project');
const { watch } = require('../support/watch');

/** A Babel plugin that reports each file that is compiled. */
const SPY = `module.exports = () => ({ pre({ opts }) {
  require('fs').appendFileSync(__dirname + '/../loaded.log', 'compiled ' + require('path').basename(opts.filename) + '\\n');
} });`;
const OTHER = {
  'lib/other.js': 'export const add = () => 3;',
  'lib/index.js': "export * from './other';\nexport * from './heavy';",
};

async function compiledBy(project, options) {
  expectSuccess(await project.jest(undefined, options));
  return project
    .loadedNames()
    .map((name) => name.replace('compiled ', ''))
    .sort();
}

describe.each([
  ['transformer', false],
  ['transformer', true],
  ['plugin', false],
  ['plugin', true],
])('through the %s, with native modules %s', (via, esm) => {
  test('only what an edit affects is compiled again', async () => {
    const manifest = JSON.stringify({ type: esm ? 'module' : 'commonjs' });
    const project = new Project({ ...LIBRARY, 'package.json': manifest, 'spy.cjs': SPY });
    project.configureJest({ via, babel: { plugins: ['./spy.cjs'] } });
    // The spy is a plugin that we know nothing of, so the runtime looks at what it makes of the barrel.
    const barrel = esm ? [] : ['index.js'];
    expect(await compiledBy(project, { esm })).toEqual(['a.test.js', 'app.js', ...barrel, 'math.js', 'probe.cjs']);
    expect(await compiledBy(project, { esm })).toEqual([]);

    project.write({
      'lib/math.js': 'export const add = (a, b) => b + a;',
      'lib/heavy.js': "export const heavy = [loaded('heavy')];",
    });
    expect(await compiledBy(project, { esm })).toEqual(['math.js']);

    // Stock babel-jest has one key for all files, which must change where the output is fixed.
    const rewritten = via === 'transformer' ? ['app.js', 'other.js'] : ['a.test.js', 'app.js', 'other.js', 'probe.cjs'];
    const importers = esm ? rewritten : ['index.js', 'other.js'];
    expect(await compiledBy(project.write(OTHER), { esm })).toEqual(importers);
    expect(await compiledBy(project, { esm })).toEqual([]);
  });
});

test.each([false, true])('the plugin inside a preset is never stale, with native modules %s', async (esm) => {
  const project = new Project({
    ...LIBRARY,
    'package.json': JSON.stringify({ type: esm ? 'module' : 'commonjs' }),
    'preset.cjs': `module.exports = () => ({ plugins: [${JSON.stringify(entry('plugin'))}] });`,
  }).configureJest({ via: 'plain', babel: { presets: [...PRESETS, './preset.cjs'] } });
  expectSuccess(await project.jest(undefined, { esm }));
  project.write({ ...OTHER, 'lib/math.js': 'export const add = () => 0;' });
  expectSuccess(await project.jest(undefined, { esm }));
});

const seeing = (value) => new RegExp(`(?:saw ${value};[^]*){2}`);

test.each([
  ['transformer', 30, '--runInBand', false],
  ['transformer', 29, '--detectOpenHandles', false],
  ['transformer', 30, '--runInBand', true],
  ['transformer', 30, '--maxWorkers=2', true],
  ['wrapper', 30, '--runInBand', false],
  ['wrapper', 29, '--maxWorkers=2', false],
  ['plugin', 30, '--runInBand', false],
  ['plugin', 29, '--maxWorkers=2', false],
  ['plugin', 30, '--runInBand', true],
])(
  'watch mode sees an edited, added and deleted barrel: %s, Jest %d, %s, native modules %s',
  async (via, version, flag, esm) => {
    const test = "import { sum } from './app';\ntest('value', () => console.log('saw', sum() + ';'));";
    const files = {
      ...LIBRARY,
      'package.json': JSON.stringify({ type: esm ? 'module' : 'commonjs' }),
      'a.test.js': test,
      'b.test.js': test,
    };
    const project = new Project({
      ...files,
      'lib/four.js': 'export const add = () => 4;',
      'five.js': 'export const add = () => 5;',
    });
    const jest = watch(project.configureJest({ via, version }), [flag], esm);
    try {
      await jest.expectRun(seeing(3));
      project.write({ 'lib/index.js': "export * from './four';\nexport * from './heavy';" });
      await jest.expectRun(seeing(4));
      project.write({ 'lib.js': "export * from './five';" });
      await jest.expectRun(seeing(5));
      project.write({ 'lib.js': null });
      await jest.expectRun(seeing(4));
    } finally {
      await jest.stop();
    }
    if (!esm) expect(project.loadedNames()).toEqual([]);
  },
);

test.each(['wrapper', 'transformer'])(
  'a script that runs Jest twice in band sees an edited barrel: %s',
  async (via) => {
    const project = new Project({ ...LIBRARY, 'lib/four.js': 'export const add = () => 4;' }).configureJest({ via });
    const script = `
    const run = () => require(${JSON.stringify(fromJest(30, 'jest'))}).runCLI({ runInBand: true, silent: true }, ['.']);
    run().then(async (first) => {
      require('fs').writeFileSync('lib/index.js', "export * from './four';");
      console.log(first.results.success, (await run()).results.testResults[0].failureMessage.match(/Received: \\d/)[0]);
    });`;
    expect((await project.node(['-e', script])).stdout).toBe('true Received: 4\n');
  },
);

test('a file that only collectCoverageFrom names is compiled once, and not again for an edited barrel', async () => {
  const files = { ...LIBRARY, 'spy.cjs': SPY, 'untested.js': "import { add } from './lib';\nadd();" };
  const jest = { collectCoverage: true, collectCoverageFrom: ['untested.js'] };
  const project = new Project(files).configureJest({ jest, babel: { plugins: ['./spy.cjs'] } });
  expect((await compiledBy(project)).filter((name) => name === 'untested.js')).toHaveLength(1);
  expect(await compiledBy(project.write(OTHER))).not.toContain('untested.js');
});

test('--clearCache leaves nothing of ours, and a run removes the folders of older versions', async () => {
  const project = new Project({
    'node_modules/kit/index.js': "exports.a = require('./a').a;",
    'node_modules/kit/a.js': 'exports.a = 1;',
    'a.test.js': "import { a } from 'kit';\ntest('a', () => expect(a).toBe(1));",
  }).configureJest({ via: 'wrapper' });
  const ours = path.join(project.folder, 'cache', 'barrel-boost');
  for (const name of ['0.0.1-0123abcd', '99.0.0-0123abcd', 'notes'])
    fs.mkdirSync(path.join(ours, name), { recursive: true });
  const options = { env: { BARREL_BOOST_CACHE: '' } };
  expectSuccess(await project.jest(undefined, options));
  expect(fs.readdirSync(ours).sort()).toEqual([require('../../dist/build.json').id, '99.0.0-0123abcd', 'notes']);
  expectSuccess(await project.jest(['--clearCache'], options));
  expect(fs.readdirSync(project.folder, { recursive: true }).filter((name) => name.includes('barrel-boost'))).toEqual(
    [],
  );
});
