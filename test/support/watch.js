const { spawn } = require('node:child_process');

/** A real `jest --watchAll`. */
function watch(project, args, esm) {
  const child = spawn(process.execPath, project.jestCommand(['--watchAll', '--no-watchman', ...args], esm), {
    cwd: project.root,
    env: project.env({ CI: '' }),
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const exited = new Promise((resolve) => child.on('close', resolve));
  return {
    /** Waits for a complete run whose output matches. An edit of several files may start several runs. */
    async expectRun({ source }) {
      const pattern = new RegExp(`${source}[^]*Ran all test suites`);
      for (let waited = 0; !pattern.test(output) && waited < 60_000; waited += 100)
        await new Promise((done) => setTimeout(done, 100));
      expect(output).toMatch(pattern);
      output = '';
    },
    stop: () => (child.kill(), exited),
  };
}

module.exports = { watch };
