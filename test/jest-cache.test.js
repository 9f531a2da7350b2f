const { spawn } = require('node:child_process');
const { LIBRARY } = require('./support/library');
const { PRESETS, Project, entry, expectSuccess } = require('./support/project');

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
    expect(await compiledBy(project, { esm })).toEqual(['a.test.js', 'app.js', 'math.js', 'probe.cjs']);
    expect(await compiledBy(project, { esm })).toEqual([]);

    project.write({
      'lib/math.js': 'export const add = (a, b) => b + a;',
      'lib/heavy.js': "export const heavy = [loaded('heavy')];",
    });
    expect(await compiledBy(project, { esm })).toEqual(['math.js']);

    // Stock babel-jest has one key for all files, which must change where the output is fixed.
    const importers =
      via === 'transformer'
        ? ['app.js', 'other.js']
        : esm
          ? ['a.test.js', 'app.js', 'other.js', 'probe.cjs']
          : ['other.js'];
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

/** A real `jest --watchAll`. Each test logs the value that it sees. */
function watch(project, args, esm) {
  const child = spawn(process.execPath, project.jestCommand(['--watchAll', '--no-watchman', ...args], esm), {
    cwd: project.root,
    env: project.env({ CI: '' }),
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const exited = new Promise((resolve) => child.on('close', resolve));
  return {
    /** Waits for a complete run in which both tests saw `value`. An edit of several files may start several runs. */
    async expectRunToSee(value) {
      const pattern = new RegExp(`(?:saw ${value};[^]*){2}Ran all test suites`);
      for (let waited = 0; !pattern.test(output) && waited < 60_000; waited += 100)
        await new Promise((done) => setTimeout(done, 100));
      expect(output).toMatch(pattern);
      output = '';
    },
    stop: () => (child.kill(), exited),
  };
}

test.each([
  ['transformer', 30, '--runInBand', false],
  ['transformer', 30, '--maxWorkers=2', false],
  ['transformer', 29, '--detectOpenHandles', false],
  ['transformer', 30, '--runInBand', true],
  ['transformer', 30, '--maxWorkers=2', true],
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
      await jest.expectRunToSee(3);
      project.write({ 'lib/index.js': "export * from './four';\nexport * from './heavy';" });
      await jest.expectRunToSee(4);
      project.write({ 'lib.js': "export * from './five';" });
      await jest.expectRunToSee(5);
      project.write({ 'lib.js': null });
      await jest.expectRunToSee(4);
    } finally {
      await jest.stop();
    }
    if (!esm) expect(project.loadedNames()).toEqual([]);
  },
);
