const { spawn } = require('node:child_process');
const { SHOP, shop } = require('./support');

/** `jest --watch` in a pseudo-terminal, which util-linux's `script` provides. */
function watchInTerminal(project) {
  const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const command = [process.execPath, ...project.jestCommand(['--watch', '--no-watchman'])].map(quote).join(' ');
  const child = spawn('script', ['--quiet', '--flush', '--command', command, '/dev/null'], {
    cwd: project.root,
    env: project.env({ CI: 'false', TERM: 'xterm' }),
  });
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  const exited = new Promise((resolve) => child.on('close', resolve));
  return {
    press: (key) => child.stdin.write(key),
    /** Waits until Jest asks for a key again. Gives what it has printed, and the test files that ran. */
    async nextRun() {
      for (let waited = 0; !output.includes('Watch Usage') && waited < 90_000; waited += 50)
        await new Promise((done) => setTimeout(done, 50));
      const text = output;
      output = '';
      const results = [...text.matchAll(/(PASS|FAIL)\s+(?:\.\/)?(\w+)\.test\.js/g)];
      return { text, ran: [...new Set(results.map(([, result, name]) => `${name} ${result}`))].sort() };
    },
    stop: () => (child.kill(), exited),
  };
}

(process.platform === 'linux' ? test : test.skip).each([29, 30])(
  'Jest %i in watch mode runs what each edit reaches',
  async (version) => {
    const project = shop({}, { version }).commit().append('lib/add.js', '// edited\n');
    const session = watchInTerminal(project);
    const ranAfter = async (files) => (project.write(files), (await session.nextRun()).ran);
    try {
      const first = await session.nextRun();
      expect(first.text).toContain('2 of 3 related test files read the change');
      expect(first.ran).toEqual(['add PASS', 'total PASS']);

      // That run has shown that total.test.js never calls `add`.
      expect(await ranAfter({ 'lib/add.js': 'export const add = () => 0;' })).toEqual(['add FAIL']);
      expect(await ranAfter({ 'lib/add.js': `${SHOP['lib/add.js']}// mended\n` })).toEqual(['add PASS']);
      expect(await ranAfter({ 'lib/chart.js': "export const chart = () => 'pie';" })).toEqual([
        'add PASS',
        'chart FAIL',
      ]);

      session.press('a');
      expect((await session.nextRun()).ran).toEqual(['add PASS', 'chart FAIL', 'total PASS']);
    } finally {
      await session.stop();
    }
  },
);
