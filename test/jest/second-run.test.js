const fs = require('node:fs');
const { Project, entry, expectSuccess, fromJest } = require('../support/project');
const { watch } = require('../support/watch');

/** `loaded` is taken for pure, so this module waits, and a test that looks for its trace passes only in a plain run. */
const FILES = {
  'hidden.js': "export const unused = loaded('hidden');",
  'other.js': "export const other = loaded('other');",
  'app.js': "import { unused } from './hidden';\nexport const used = 1;\nexport const later = () => unused;",
  'trace.js': 'const log = loaded; globalThis.seen = []; globalThis.loaded = (name) => (seen.push(name), log(name));',
};
const testOf = (name, body) =>
  `import { used } from './app';\nloaded('ran ${name}');\nconsole.log('said by ${name}');\n${body}`;
const GREEN = testOf('green', "test('green', () => expect(used).toBe(1));");
const RED = testOf('red', "test('red', () => expect(used).toBe(2));\ntest('fine', () => expect(used).toBe(1));");
const NEEDY = testOf('needy', "test('needy', () => expect([used, seen[0]]).toEqual([1, 'hidden']));");

const EVENTS = `module.exports = class {
  onTestFileStart({ path }) { this.log('start ' + require('path').basename(path)); }
  onTestCaseResult(_, { title, status }) { this.log(title + ' ' + status); }
  log(line) { require('fs').appendFileSync(__dirname + '/events.log', line + '\\n'); }
};`;

function projectOf(files, { version = 30, jest, options } = {}) {
  const settings = { setupFiles: ['<rootDir>/trace.js'], ...jest };
  return new Project({ ...FILES, ...files }).configureJest({
    via: 'wrapper',
    version,
    jest: settings,
    options: { fallback: true, ...options },
  });
}

/** The names of the test files that ran since the last call, once for each run. */
const runsOf = (project) =>
  project
    .loadedNames()
    .flatMap((name) => /^ran (.*)/.exec(name)?.[1] ?? [])
    .sort();
const reportOf = ({ stdout }) => JSON.parse(stdout.match(/^{"num.*/m)[0]);

describe.each([29, 30])('Jest %d', (version) => {
  test.each(['--runInBand', '--maxWorkers=2'])('each file counts once and prints once, with %s', async (flag) => {
    const files = { 'green.test.js': GREEN, 'red.test.js': RED, 'needy.test.js': NEEDY, 'events.cjs': EVENTS };
    const project = projectOf(files, { version, jest: { reporters: ['default', '<rootDir>/events.cjs'] } });
    const result = await project.jest([flag, '--json']);
    expect(result.code).toBe(1);
    expect(reportOf(result)).toMatchObject({
      numPassedTests: 3,
      numFailedTests: 1,
      numTotalTestSuites: 3,
      numFailedTestSuites: 1,
    });
    expect(runsOf(project)).toEqual(['green', 'needy', 'needy', 'red', 'red']);
    expect(
      result.output
        .match(/^ +said by \w+$/gm)
        .map((line) => line.trim())
        .sort(),
    ).toEqual(['said by green', 'said by needy', 'said by red']);
    expect(project.read('events.log').trim().split('\n').sort()).toEqual([
      'fine passed',
      'green passed',
      'needy passed',
      'red failed',
      'start green.test.js',
      'start needy.test.js',
      'start red.test.js',
    ]);
    expect(result.stderr).toMatch(
      /or are flaky.\n {2}needy.test.js +to find the cause: npx barrel-boost verify -- needy.test.js\n(?! {2}\w)/,
    );

    // The red file and the needy one now run plain at once.
    const again = await project.jest([flag, '--json']);
    expect(reportOf(again)).toMatchObject({ numPassedTests: 3, numFailedTests: 1 });
    expect(runsOf(project)).toEqual(['green', 'needy', 'red']);
    expect(again.stderr).toContain('as they needed that before');

    project.write({ 'needy.test.js': `${NEEDY}\n// edited`, 'red.test.js': RED.replace('toBe(1)', 'toBe(3)') });
    await project.jest([flag]);
    expect(runsOf(project)).toEqual(['green', 'needy', 'needy', 'red']);
  });

  test('a single file, which Jest runs verbosely, prints what it logs once and as plain Jest does', async () => {
    const project = projectOf({ 'needy.test.js': NEEDY }, { version });
    const [ours, plain] = [await project.jest([]), await project.jest([], { env: { BARREL_BOOST: 'off' } })];
    expectSuccess(ours);
    expect(ours.stdout).toContain('said by needy');
    expect(ours.stdout).toBe(plain.stdout);
  });

  test('only a run with nothing skipped writes snapshots', async () => {
    const snapshots = testOf('snap', "test('snap', () => { expect([used, seen[0]]).toMatchSnapshot(); });");
    const project = projectOf({ 'a.test.js': snapshots }, { version });
    const file = '__snapshots__/a.test.js.snap';
    expect((await project.jest(['--ci'])).code).toBe(1);
    expect(fs.existsSync(project.path(file))).toBe(false);

    const written = await project.jest(['--ci=false']);
    expectSuccess(written);
    expect(written.stderr).not.toContain('flaky');
    expect(project.read(file)).toContain('"hidden"');

    runsOf(project.write({ [file]: project.read(file).replace('hidden', 'stale') }));
    expectSuccess(await project.jest(['-u']));
    expect([runsOf(project), project.read(file)]).toEqual([['snap'], expect.stringContaining('"hidden"')]);
  });
});

test('a file whose first run failed by chance is named with that error, and soon gets a first run again', async () => {
  const failsOnce = `test('lucky', () => {
    if (used && !seen.includes('hidden') && process.env.BAD_LUCK) throw new Error('took\\n  too long');
  });`;
  const project = projectOf({ 'a.test.js': testOf('lucky', failsOnce) });
  const notice = /a\.test\.js .*\n {4}In its first run "lucky" failed: Error: took too long\n/;
  expect((await project.jest(['-i'], { env: { BAD_LUCK: '1' } })).stderr).toMatch(notice);
  project.loadedNames();
  const runs = [];
  for (let run = 0; run < 3; run++) {
    const { stderr } = await project.jest(['-i']);
    runs.push([project.loadedNames().includes('hidden') ? 'plain' : 'skips', notice.test(stderr)]);
  }
  expect(runs.join(' ')).toBe('plain,true plain,true skips,false');
});

// Each preload makes Node refuse what we do to our own folders, as a read-only disk does, or Windows while a file is open.
test.each([
  ['no folder can be made', ['mkdtempSync'], ['green', 'needy']],
  ['nothing can be removed or renamed', ['rmSync', 'renameSync'], ['green', 'needy', 'needy']],
  ['no file can be written', ['writeFileSync'], ['green', 'green', 'needy', 'needy']],
])('tests pass where %s', async (_, methods, runs) => {
  const refuse = `const fs = require('fs');
    for (const name of ${JSON.stringify(methods)}) {
      const original = fs[name];
      fs[name] = (file, ...rest) => {
        if (/barrel-boost(?!-test-)|facts/.test(file)) throw Object.assign(new Error('refused'), { code: 'EPERM' });
        return original(file, ...rest);
      };
    }`;
  const reporters = ['default', entry('reporter')];
  const files = { 'green.test.js': GREEN, 'needy.test.js': NEEDY, 'refuse.cjs': refuse };
  const project = projectOf(files, { jest: { reporters } });
  const result = await project.jest(['-i'], { env: { NODE_OPTIONS: '--require ./refuse.cjs' } });
  expectSuccess(result);
  expect(result.stderr).not.toContain('after an internal error');
  expect(runsOf(project)).toEqual(runs);
});

test('a test that fails only for a wait is never reported from a red file', async () => {
  const project = projectOf({ 'a.test.js': `${NEEDY}\ntest('red', () => expect(1).toBe(2));` });
  for (let run = 0; run < 2; run++)
    expect(reportOf(await project.jest(['--json']))).toMatchObject({ numPassedTests: 1, numFailedTests: 1 });
});

test('a file that times out, or throws as it loads, gets a second run', async () => {
  const project = projectOf({
    'slow.test.js': testOf('slow', "test('slow', (done) => { if (used && seen.includes('hidden')) done(); }, 200);"),
    'load.test.js': testOf(
      'load',
      "if (!used || !seen.includes('hidden')) throw new Error('at load');\ntest('load', () => expect(used).toBe(1));",
    ),
    'broken.test.js': testOf('broken', "throw new Error('always ' + used);"),
  });
  const report = reportOf(await project.jest(['--runInBand', '--json']));
  expect(report).toMatchObject({ numPassedTests: 2, numFailedTests: 0, numRuntimeErrorTestSuites: 1 });
  expect(runsOf(project)).toEqual(['broken', 'broken', 'load', 'load', 'slow', 'slow']);
});

test.each(['--runInBand', '--maxWorkers=2'])(
  '--bail stops for a red file and not for a needy one, with %s',
  async (flag) => {
    const slow = testOf(
      'green',
      "test('green', async () => { await new Promise((done) => setTimeout(done, 1000)); expect(used).toBe(1); });",
    );
    const project = projectOf({ 'needy.test.js': NEEDY, 'green.test.js': GREEN });
    expectSuccess(await project.jest([flag, '--bail']));
    // Without timings, Jest runs the largest file first.
    const many = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`green${i}.test.js`, slow]));
    const red = projectOf({ 'red.test.js': `${RED}\n//${'-'.repeat(200)}`, ...many });
    expect((await red.jest([flag, '--bail'])).code).toBe(1);
    expect(runsOf(red).filter((name) => name === 'green').length).toBeLessThan(20);
  },
);

test('projects by path and inline, in shards, each run a needy file to its end', async () => {
  const transform = { '\\.js$': fromJest(30, 'babel-jest') };
  const one = {
    transform,
    setupFiles: ['<rootDir>/probe.cjs', '<rootDir>/trace.js'],
    cacheDirectory: '<rootDir>/../cache',
  };
  const project = projectOf(
    {
      'needy.test.js': NEEDY,
      'green.test.js': GREEN,
      'one.config.json': JSON.stringify({ ...one, displayName: 'one' }),
    },
    { jest: { projects: ['<rootDir>/one.config.json', { ...one, displayName: 'two' }] } },
  );
  let passed = 0;
  for (const shard of ['1/2', '2/2'])
    passed += reportOf(await project.jest(['--maxWorkers=2', '--json', `--shard=${shard}`])).numPassedTests;
  expect([passed, runsOf(project)]).toEqual([4, ['green', 'green', 'needy', 'needy', 'needy', 'needy']]);
});

test('coverage comes from the run that counts', async () => {
  const jest = { collectCoverage: true, collectCoverageFrom: ['app.js', 'hidden.js'], coverageReporters: ['json'] };
  const project = projectOf({ 'needy.test.js': NEEDY }, { jest });
  expectSuccess(await project.jest());
  const coverage = JSON.parse(project.read('coverage/coverage-final.json'));
  expect(['app.js', 'hidden.js'].map((name) => coverage[project.path(name)].s[0])).toEqual([1, 1]);
});

test('a file that counts towards a threshold loads after the tests, though nothing reads it', async () => {
  const jest = {
    collectCoverage: true,
    collectCoverageFrom: ['hidden.js'],
    coverageThreshold: { global: { lines: 100 } },
  };
  const project = projectOf({ 'green.test.js': `import { other } from './other';\n${GREEN}\n() => other;` }, { jest });
  expectSuccess(await project.jest());
  expect(project.loadedNames()).toEqual(['ran green', 'hidden']);
});

test('with fallback: false a needy file fails, and runs once', async () => {
  const project = projectOf({ 'needy.test.js': NEEDY }, { options: { fallback: false } });
  expect([(await project.jest()).code, runsOf(project)]).toEqual([1, ['needy']]);
});

test('in watch mode a red test pays for the second run once', async () => {
  const project = projectOf({ 'red.test.js': RED });
  const jest = watch(project, []);
  try {
    await jest.expectRun(/1 failed, 1 passed/);
    expect(runsOf(project)).toEqual(['red', 'red']);
    project.write({ 'other.js': 'export const other = 2;' });
    await jest.expectRun(/1 failed, 1 passed/);
    expect(runsOf(project)).toEqual(['red']);
    project.write({ 'red.test.js': RED.replace('toBe(2)', 'toBe(1)') });
    await jest.expectRun(/2 passed/);
    expect(runsOf(project)).toEqual(['red']);
    project.write({ 'other.js': 'export const other = 3;' });
    await jest.expectRun(/2 passed/);
    expect(project.loadedNames()).toEqual(['ran red']);
  } finally {
    await jest.stop();
  }
});

test('an old snapshot header is replaced in one run, and the file then skips', async () => {
  const project = projectOf({
    'a.test.js': testOf('snap', "test('snap', () => expect(used).toMatchSnapshot());"),
    '__snapshots__/a.test.js.snap': '// Jest Snapshot v1, https://goo.gl/fbAQLP\n\nexports[`snap 1`] = `1`;\n',
  });
  for (const loaded of [['hidden', 'ran snap'], ['ran snap']]) {
    const { code, stderr } = await project.jest(['--ci=false']);
    expect([code, project.loadedNames(), stderr]).toEqual([0, loaded, expect.not.stringContaining('barrel-boost')]);
  }
});

test('a worker whose run was discarded ends by itself', async () => {
  const leaky =
    "test('leaky', () => { const timer = setInterval(() => {}, 50); expect([used, seen[0]]).toEqual([1, 'hidden']); clearInterval(timer); });";
  const result = await projectOf({ 'a.test.js': testOf('a', leaky) }).jest(['-w1', '--workerIdleMemoryLimit=1GB']);
  expectSuccess(result);
  expect(result.stderr).not.toContain('failed to exit gracefully');
});

test('a terminal shows the first failure before the second run, and a log does not', async () => {
  const noisy = `${RED}\nrequire('fs').writeSync(2, 'a run begins\\n');`;
  const project = projectOf({ 'red.test.js': noisy, 'terminal.cjs': 'process.stderr.isTTY = true;' });
  const { stderr } = await project.node(['-r', './terminal.cjs', ...project.jestCommand(['--no-cache'])]);
  expect(stderr).toMatch(/a run begins[^]*red.test.js failed, not yet confirmed[^]*Expected: 2[^]*a run begins/);
  expect((await project.jest(['--no-cache'])).stderr).not.toContain('not yet confirmed');
});

test('a second run that does not load has not done better than a first in which a test failed', () => {
  const { didBetter } = require('../../dist/jest/second-run/jobs');
  const resultOf = (status) => ({
    result: { numFailingTests: Number(status === 'failed'), testResults: [{ fullName: 'a', status }] },
  });
  expect(didBetter(resultOf('failed'), { error: { message: 'Unexpected token' } })).toBe(false);
  expect(didBetter(resultOf('failed'), resultOf('passed'))).toBe(true);
});
