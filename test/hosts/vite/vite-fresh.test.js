const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { eventually } = require('../support/dev-server-checks');
const { RandomApp, SEEDS } = require('../support/random-edits');
const { check } = require('../support/vitest-cases');
const { PLAIN, VitestProject } = require('../support/vitest-project');

/** Runs `body` beside a Vitest in watch mode. `finishedRuns()` counts the runs that have ended. */
async function whileWatching(project, body) {
  const child = spawn(...project.command('vitest', ['--watch']), { cwd: project.root, env: project.env() });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const finishedRuns = () => output.match(/(?:Waiting|Watching) for file changes/g)?.length ?? 0;
  try {
    // On a busy machine, starting takes longer than `eventually` waits.
    while (finishedRuns() === 0 && child.exitCode === null) await sleep(100);
    expect(child.exitCode === null ? '' : output).toBe('');
    await body(finishedRuns);
    expect(output).not.toContain('after an internal error');
  } finally {
    child.kill();
    await closed;
  }
}

test.each([3, 4, 5])('the watch mode of Vitest %d reruns the test files that an edit reaches', async (version) => {
  const reports = (name) => check(`import { ${name} } from './lib';`, `loaded('${name} is ' + ${name});`);
  const project = new VitestProject(version, {
    'lib/index.js': "export * from './inner'; export * from './b'; export * from './unread';",
    'lib/inner/index.js': "export { one as a } from './a';",
    'lib/inner/a.js': "import { unit } from '../../unit'; export const one = unit; export const two = 2;",
    'lib/b.js': "export const b = 'b';",
    'lib/unread.js': "export const unread = loaded('unread');",
    'unit.js': 'export const unit = 1;',
    'a.test.js': reports('a'),
    'b.test.js': reports('b'),
  });
  await whileWatching(project, async (finishedRuns) => {
    /** Resolves to all that was logged. A watcher that sees a file half written may cause a rerun more. */
    const expectAfter = async (edits, expected) => {
      const [before, seen] = [finishedRuns(), new Set()];
      project.write(edits);
      const missing = () => {
        for (const name of project.loadedNames()) seen.add(name);
        return expected.filter((name) => !seen.has(name));
      };
      await eventually(missing, []);
      await eventually(() => finishedRuns() > before, true);
      return [...seen, ...project.loadedNames()];
    };
    expect(project.loadedNames().sort()).toEqual(['a is 1', 'b is b']);
    expect(await expectAfter({ 'unit.js': 'export const unit = 10;' }, ['a is 10'])).not.toContain('b is b');
    await expectAfter({ 'lib/inner/index.js': "export { two as a } from './a';" }, ['a is 2']);
    await expectAfter({ 'lib/b.js': "export const b = 'edited';" }, ['b is edited']);
    await expectAfter({ 'lib/unread.js': "export const unread = loaded('loads once');" }, ['loads once']);
    // The witness has loaded all of the barrel, and that must not tie the other test file to what is behind it.
    expect(await expectAfter({ 'unit.js': 'export const unit = 20;' }, ['a is 2'])).not.toContain('b is edited');
    await expectAfter({ 'lib/unread.js': "loaded('effect'); export {};" }, ['a is 2', 'b is edited', 'effect']);
  });
});

test.each(SEEDS)('after random edits, watch mode gives what plain Vitest gives (seed %d)', async (seed) => {
  const app = new RandomApp(seed);
  const project = new VitestProject(4, {
    ...app.changes(),
    'log.js': 'globalThis.logged = []; globalThis.log = (value) => void logged.push(value);',
    'app.test.js': check(
      "import fs from 'node:fs'; import './log'; import './index';",
      "fs.writeFileSync(`../${process.env.BARREL_BOOST ?? 'watched'}.json`, JSON.stringify(logged));",
    ),
  });
  await whileWatching(project, async () => {
    for (let round = 0; round < 6; round++) {
      expect((await project.vitest(['run'], PLAIN)).files).toEqual({ 'app.test.js': '' });
      await eventually(() => project.read('../watched.json'), project.read('../off.json'));
      // Plain Vitest itself does not notice a new file that takes the place of one that an unchanged module imports.
      app.edit({ changesOptions: false });
      for (const barrel of app.barrels) barrel.isShadowed = false;
      project.write(app.changes());
    }
  });
});
