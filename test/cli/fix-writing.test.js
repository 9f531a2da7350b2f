// All or nothing: whatever stops `fix --write`, the project ends as it was or as it should be.
const fs = require('node:fs');
const { entry } = require('../support/project');
const { CliProject, LIBRARY } = require('./support');

const NAMES = ['a.js', 'b.js', 'c.js'];
const BEFORE = "import { add } from './lib';";
const AFTER = "import { add } from './lib/math';";
const ARGUMENTS = ['fix', '--write', '--prune'];

const open = () => new CliProject({ ...LIBRARY, ...Object.fromEntries(NAMES.map((name) => [name, BEFORE])) });

function stateOf(project) {
  return {
    texts: NAMES.map((name) => project.read(name)),
    hasBarrel: fs.existsSync(project.path('lib/index.js')),
    litter: fs.readdirSync(project.root, { recursive: true }).filter((name) => name.includes('.barrel-boost')),
  };
}
const UNCHANGED = { texts: [BEFORE, BEFORE, BEFORE], hasBarrel: true, litter: [] };
const FINISHED = { texts: [AFTER, AFTER, AFTER], hasBarrel: false, litter: [] };

/** Runs `fix`, and `action` inside it just before `fs[method]` meets the second file's temporary copy. */
function runInterrupted(project, method, action) {
  project.write({
    '../interrupt.js': `
      const fs = require('node:fs');
      const real = fs.${method};
      fs.${method} = (file, ...rest) => {
        if (/\\.barrel-boost-\\d+-1\\.tmp$/.test(file)) { ${action}; }
        return real(file, ...rest);
      };`,
  });
  return project.node(['--require', '../interrupt.js', entry('cli'), ...ARGUMENTS]);
}
const signal = (name) => `process.kill(process.pid, '${name}')`;

test.each([
  ['SIGINT', 'renameSync'],
  ['SIGTERM', 'writeFileSync'],
])('after %s during %s it finishes', async (name, method) => {
  const project = open();
  const { stdout } = await runInterrupted(project, method, signal(name));
  expect(stateOf(project)).toEqual(FINISHED);
  expect(stdout).toContain('Rewrote 3 imports');
});

describe('after a kill, the next run', () => {
  test('removes the temporary files if no source had changed', async () => {
    const project = open();
    await runInterrupted(project, 'writeFileSync', signal('SIGKILL'));
    expect((await project.run('fix')).stderr).toContain('killed before it changed any file. Removed its 1 temporary');
    expect(stateOf(project)).toEqual(UNCHANGED);
  });

  test('finishes the work if some had', async () => {
    const project = open();
    await runInterrupted(project, 'renameSync', signal('SIGKILL'));
    expect(stateOf(project).texts).toEqual([AFTER, BEFORE, BEFORE]);
    expect((await project.run('fix')).stderr).toContain('killed as it wrote. Finished its work on 3 files.');
    expect(stateOf(project)).toEqual(FINISHED);
  });

  test('keeps an edit that was made since, and the barrel that it needs', async () => {
    const project = open();
    await runInterrupted(project, 'renameSync', signal('SIGKILL'));
    project.write({ 'c.js': `${BEFORE} // edited` });
    expect((await project.run('fix')).stderr).toContain('Left c.js, edited since then');
    expect(stateOf(project)).toEqual({ ...UNCHANGED, texts: [AFTER, AFTER, `${BEFORE} // edited`] });
  });
});

test('a failure halfway is undone', async () => {
  const project = open();
  const result = await runInterrupted(project, 'renameSync', "throw Object.assign(new Error(), { code: 'EBUSY' })");
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('cannot write b.js (EBUSY)') });
  expect(stateOf(project)).toEqual(UNCHANGED);
});

test('a barrel that cannot be deleted is found before anything is written', async () => {
  const project = open();
  fs.chmodSync(project.path('lib'), 0o555);
  const result = await project.run(...ARGUMENTS);
  fs.chmodSync(project.path('lib'), 0o755);
  expect(result).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot delete lib/index.js (its folder is read-only). Nothing was written'),
  });
  expect(stateOf(project)).toEqual(UNCHANGED);
});
