const { shop } = require('../selection/support');

test('lists the test files, each with the names that lead to the change', async () => {
  const { code, stdout, stderr } = await shop().run('related', 'lib/add.js');
  expect(code).toBe(0);
  expect(stdout.split('\n')).toEqual([
    'add.test.js',
    '  reads the change: add.test.js > add from lib/index.js > add from lib/add.js',
    'total.test.js',
    '  reads the change: total.test.js > total from lib/index.js > total from lib/total.js > add from lib/add.js',
    '',
  ]);
  expect(stderr).toBe('2 of 3 related test files read the change.\n');
});

test('names the export that a test reads, where the changed file has others', async () => {
  const { stdout, stderr } = await shop()
    .append('lib/chart.js', 'export const axis = 1;')
    .run('related', 'lib/chart.js');
  expect(stdout).toContain('reads chart, one export of a changed file: chart.test.js > chart from lib/index.js');
  expect(stderr).toBe('1 of 3 related test files read a changed file.\n');
});

test('--witnesses lists the test files that must run with nothing skipped', async () => {
  expect((await shop().run('related', 'lib/add.js', '--witnesses', '--paths')).stdout).toBe('add.test.js\n');
});

test('takes the change from Git, in a project that does not use the wrapper', async () => {
  const project = shop({}, { via: 'plain' }).commit().git('tag', 'base').append('lib/chart.js', '// edited').commit();
  expect(await project.json('related', '--since', 'base')).toEqual({
    code: 0,
    version: 1,
    command: 'related',
    relatedByJest: 3,
    tests: [
      {
        file: 'chart.test.js',
        reason: 'reads',
        message: expect.stringContaining('chart from lib/chart.js'),
        chain: [
          { file: 'chart.test.js', name: 'chart' },
          { file: 'lib/index.js', name: 'chart' },
          { file: 'lib/chart.js' },
        ],
      },
    ],
  });
  expect(await project.run('related', '--paths')).toMatchObject({ code: 0, stdout: '' });
});

test.each([
  [['lib/nowhere.js'], 'lib/nowhere.js does not exist.'],
  [['lib'], 'lib is a folder.'],
  [['--since', 'nowhere'], 'Git knows no commit "nowhere"'],
  [['lib/add.js', '--since', 'main'], 'either files or --since'],
  [['lib/add.js', '--config', 'nowhere.js'], 'Jest could not list the related tests'],
])('%j fails with the cause', async (args, message) => {
  const result = await shop().run('related', ...args);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});
