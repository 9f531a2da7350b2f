const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { Project, entry, expectSuccess } = require('../../support/project');
const { eventually } = require('../support/dev-server-checks');
const { RandomApp, SEEDS } = require('../support/random-edits');

const DRIVER = require.resolve('../support/webpack-driver');
const ROUNDS = 8;

test.each(SEEDS)(
  'after random edits, watch mode and both caches give what a clean build gives (seed %d)',
  async (seed) => {
    const app = new RandomApp(seed);
    const config = () => ({
      'babel.config.json': JSON.stringify({ plugins: [[entry('plugin'), { sideEffects: app.sideEffects }]] }),
    });
    const project = new Project({ ...app.changes(), ...config() });
    const output = (cache) => fs.existsSync(project.path(`../out/${cache}.js`)) && project.read(`../out/${cache}.js`);
    const build = async (cache, env) => (expectSuccess(await project.node([DRIVER, cache], { env })), output(cache));
    const watcher = spawn(process.execPath, [DRIVER, 'memory', 'watch'], { cwd: project.root, env: project.env() });
    let builds = 0;
    watcher.stdout.on('data', () => builds++);
    try {
      for (let round = 0; round < ROUNDS; round++) {
        const clean = await build('none', { BARREL_BOOST_CACHE: project.path(`../clean-${round}`) });
        if (round === 0) expect(clean).not.toContain('shared/index.js');
        expect(await Promise.all([build('loader'), build('webpack')])).toEqual([clean, clean]);
        await eventually(() => output('memory'), clean);
        const changesOptions = app.edit({ changesOptions: true });
        project.write({ ...app.changes(), ...(changesOptions && config()) });
      }
      // Paths that name no file must not keep the watcher building.
      await eventually(async () => builds === (await sleep(1000), builds), true);
    } finally {
      watcher.stdin.end();
      await once(watcher, 'close');
    }
  },
);
