// Selection in a real Jest, with each way of asking for related tests.
const fs = require('node:fs');
const path = require('node:path');
const { entry, expectSuccess, fromJest } = require('../support/project');
const { SHOP, SelectionProject, shop } = require('./support');

const ALL = ['add', 'chart', 'total'];
const OFF = { env: { BARREL_BOOST: 'off' } };
const related = (...files) => ['--findRelatedTests', ...files];
const THROWS_AT_LOAD = 'const none = undefined;\nexport const unused = none.size;\n';

describe.each([29, 30])('Jest %i', (version) => {
  test('narrows from source, more after one run, and keeps a file that failed', async () => {
    const project = shop({}, { version });
    expect(await project.listed(related('lib/add.js'))).toEqual(['add', 'total']);
    expect((await project.ran([])).ran).toEqual(ALL);

    project.write({ 'lib/add.js': 'export const add = (a, b) => a - b;' });
    // The line that lint-staged is usually given.
    const red = await project.jest(['--bail', '--passWithNoTests', ...related(project.path('lib/add.js'))]);
    expect(red.code).toBe(1);
    expect(red.stderr).toContain('1 of 3 related test files read the change. To run them all, set BARREL_BOOST=off.');
    expect(await project.listed(related('lib/chart.js'))).toEqual(['add', 'chart']);
  });

  test('compares with Git, and loads a file that no test reads', async () => {
    const project = shop({}, { version }).commit().git('tag', 'base').append('lib/chart.js', '// edited').commit();
    expect(await project.listed(['--changedSince=base'])).toEqual(['chart']);

    const { ran, code, stderr } = await project.write({ 'lib/unused.js': THROWS_AT_LOAD }).ran(['--onlyChanged']);
    expect({ ran, code }).toEqual({ ran: ['add'], code: 1 });
    expect(stderr).toContain("reading 'size'");
  });
});

test("gives Jest's own choice when it is switched off", async () => {
  expect(await shop().listed(related('lib/chart.js'), OFF)).toEqual(ALL);
  expect(await shop({}, { options: { select: false } }).listed(related('lib/chart.js'))).toEqual(ALL);
});

test('sees a removed effect in Git, whether it is committed or not', async () => {
  const project = shop({ 'lib/chart.js': `globalThis.isReady = true;\n${SHOP['lib/chart.js']}` }).commit();
  project.write({ 'lib/chart.js': SHOP['lib/chart.js'] });
  expect(await project.listed(related('lib/chart.js'))).toEqual(ALL);
  expect(await project.commit().listed(related('lib/chart.js'))).toEqual(ALL);
});

test('a record has what a package read or started for a test, and holds once a barrel has another line', async () => {
  const using = (name) =>
    `import { ${name} } from 'tools';\n${SHOP[`${name === 'read' ? 'add' : 'total'}.test.js`]}${name}();`;
  const project = shop({
    'node_modules/tools/index.js': `exports.read = () => require('fs').promises.readFile('lib/unused.js');
      exports.start = () => require('child_process').execFileSync(process.execPath, ['--version']);`,
    'add.test.js': using('read'),
    'total.test.js': using('start'),
  }).commit();
  expectSuccess(await project.jest(['--runInBand']));
  project.append('lib/unused.js', '// edited');
  expect(await project.listed(['--onlyChanged'])).toEqual(['add', 'total']);
  project
    .write({ 'lib/unused.js': SHOP['lib/unused.js'] })
    .append('lib/index.js', "export { add as plus } from './add';");
  expect(await project.listed(['--onlyChanged'])).toEqual(['total']);
});

test('records that cannot be written cost only time', async () => {
  const project = shop();
  expectSuccess(await project.jest(['--runInBand']));
  const cache = path.join(project.folder, 'facts');
  const folder = fs.readdirSync(cache, { recursive: true }).find((name) => name.endsWith('test-records'));
  fs.rmSync(path.join(cache, folder), { recursive: true });
  fs.writeFileSync(path.join(cache, folder), 'not a folder');
  const { ran, code } = await project.ran(related('lib/add.js'));
  expect({ ran, code }).toEqual({ ran: ['add', 'total'], code: 0 });
});

test('works with the runner line alone', async () => {
  const project = shop({}, { via: 'plain', jest: { runner: entry('runner') } });
  const { ran, code } = await project.ran(related('lib/chart.js'));
  expect({ ran, code }).toEqual({ ran: ['chart'], code: 0 });
});

test('records hold in another folder, and damaged ones select more', async () => {
  const project = shop();
  expectSuccess(await project.jest());
  const other = shop();
  const cache = path.join(other.folder, 'facts');
  fs.cpSync(path.join(project.folder, 'facts'), cache, { recursive: true });
  expect(await other.listed(related('lib/add.js'))).toEqual(['add']);

  const records = fs.readdirSync(cache, { recursive: true }).filter((name) => /test-records./.test(name));
  for (const name of records) fs.truncateSync(path.join(cache, name), 30);
  expect(await other.listed(related('lib/add.js'))).toEqual(ALL);
});

test('a run of some tests of a file leaves no record', async () => {
  const project = shop();
  expectSuccess(await project.jest(['--runInBand', '--testNamePattern=chart']));
  expect(await project.listed(related('lib/add.js'))).toEqual(['add', 'total']);
});

test("shards are split as Jest's own list is, whatever each machine leaves out", async () => {
  const project = shop();
  const listed = [];
  for (const shard of ['--shard=1/2', '--shard=2/2']) {
    const ours = await project.listed([shard, ...related('lib/add.js')]);
    expect(await project.listed([shard, ...related('lib/add.js')], OFF)).toEqual(expect.arrayContaining(ours));
    listed.push(...ours);
  }
  expect(listed).toEqual(expect.arrayContaining(['add', 'total']));
});

test("works with projects, and with a project's own sequencer and filter", async () => {
  const transform = { '\\.js$': fromJest(30, 'babel-jest') };
  const project = shop(
    {
      'sequencer.cjs': `module.exports = class {
        sort(tests) { console.error('sorted', tests.length); return tests; }
        cacheResults() {}
      };`,
      'filter.cjs': "module.exports = (paths) => ({ filtered: paths.filter((path) => !path.includes('total')) });",
    },
    {
      jest: {
        testSequencer: '<rootDir>/sequencer.cjs',
        filter: '<rootDir>/filter.cjs',
        projects: ['one', 'two'].map((displayName) => ({ displayName, transform })),
      },
    },
  );
  const { ran, code, stderr } = await project.ran(related('lib/add.js'));
  expect({ ran, code }).toEqual({ ran: ['add', 'add'], code: 0 });
  expect(stderr).toContain('sorted 2');
});

test('the coverage of the changed files is what it is without us', async () => {
  const project = shop({
    'lib/unused.js': "import { chart } from './chart';\nexport const unused = chart(true);",
    'lib/chart.js': "export const chart = (isBig) => (isBig ? 'big' : 'chart');",
    'lib/total.js': `${SHOP['lib/total.js']}export const size = 1;`,
  });
  const covered = async (options) => {
    const args = ['--coverage', '--coverageReporters=none', ...related('lib/chart.js', 'lib/unused.js')];
    const { ran, report } = await project.ran(args, options);
    const isHit = (counts) => Object.values(counts).flat().map(Boolean);
    const files = Object.values(report.coverageMap).map(({ path, s, f, b }) => [path, [s, f, b].map(isHit)]);
    return { ran, files: Object.fromEntries(files) };
  };
  const [ours, plain] = [await covered(), await covered(OFF)];
  expect(ours).toEqual({ ran: ['chart'], files: plain.files });
  expect(Object.keys(plain.files)).toHaveLength(2);
});

test('native ES modules are narrowed from source, and a file that no test reads still loads', async () => {
  const withExtensions = (text) => text.replace("'./lib'", "'./lib/index'").replace(/'(\.[^']+)'/g, "'$1.js'");
  const files = Object.entries({ ...SHOP, 'lib/unused.js': THROWS_AT_LOAD }).map(([name, text]) => [
    name,
    withExtensions(text),
  ]);
  const project = new SelectionProject({ ...Object.fromEntries(files), 'package.json': '{ "type": "module" }' });
  const { ran, code } = await project.configureJest({ via: 'wrapper' }).ran(related('lib/unused.js'), { esm: true });
  expect({ ran, code }).toEqual({ ran: ['add'], code: 1 });
});
