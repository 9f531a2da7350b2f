const path = require('node:path');
const { PACKAGE } = require('../support/project');
const { CliProject, LIBRARY } = require('./support');

const project = new CliProject({ ...LIBRARY, 'notes/a.txt': '', loop: { link: 'loop' } });

test.each(['explain', 'audit', 'fix', 'verify', 'generate', 'related'])('%s has help with examples', async (name) => {
  const { code, stdout } = await project.run(name, '--help');
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`^Usage: barrel-boost ${name} [^]*--json[^]*Examples:\n  barrel-boost ${name}`));
});

test('prints its version', async () => {
  expect((await project.run('--version')).stdout).toBe(`${require('../../package.json').version}\n`);
});

test.each([
  [[], 'Usage: barrel-boost COMMAND'],
  [['tidy'], 'there is no command "tidy". Use one of init, explain, audit, fix, verify, generate, related.'],
  [['fix', '--wirte'], 'fix has no option --wirte. It takes --write,'],
  [['fix', '--write=no'], '--write takes no value.'],
  [['audit', '--format'], '--format needs a value'],
  [['audit', '--format', 'xml'], '--format must be text, markdown, html or json, not "xml".'],
  [['audit', 'nowhere'], 'nowhere does not exist.'],
  [['audit', 'loop'], 'loop is a link loop.'],
  [['audit', 'notes'], 'found no JavaScript or TypeScript in notes.'],
  [['explain', 'lib'], 'lib is not a JavaScript or TypeScript file.'],
  [['verify', 'lib'], 'barrel-boost verify -- lib'],
  [['verify', '--', '--watch'], 'cannot compare runs of Jest with --watch'],
  [['generate'], 'generate needs a folder'],
])('%j fails with the cause', async (args, message) => {
  expect(await project.run(...args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('a failure is JSON too, when that is asked for', async () => {
  const { stdout } = await project.run('audit', 'nowhere', '--json');
  expect(JSON.parse(stdout)).toEqual({
    version: 1,
    command: 'audit',
    error: expect.stringContaining('does not exist'),
  });
});

test('a configuration that throws is a failure, which --no-config gets round', async () => {
  const broken = new CliProject({ ...LIBRARY, 'jest.config.js': "throw new Error('no such preset');" });
  const { code, stderr } = await broken.run('audit');
  expect(code).toBe(2);
  expect(stderr).toMatch(/cannot read Jest's configuration[^]*no such preset[^]*--no-config/);
  expect((await broken.run('audit', '--no-config')).code).toBe(0);
});

test('paths are shown with slashes on Windows', () => {
  const { showFrom } = require(path.join(PACKAGE, 'dist/core/messages/describe'));
  expect(showFrom('C:\\app', path.win32)('C:\\app\\src\\lib\\index.js')).toBe('src/lib/index.js');
});
