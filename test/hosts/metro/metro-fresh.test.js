const { entry } = require('../../support/project');
const { eventually } = require('../support/dev-server-checks');
const { MetroProject, execute } = require('../support/metro-project');
const { RandomApp, SEEDS } = require('../support/random-edits');

const ROUNDS = 6;
const more = 'if (process.env.CLEAN) config.cacheStores = []';
const cleanly = (project, round) => ({ CLEAN: '1', BARREL_BOOST_CACHE: project.path(`../clean-${round}`) });

test.each(SEEDS)('after random edits, a warm build is what a clean one is (seed %d)', async (seed) => {
  const app = new RandomApp(seed);
  const project = new MetroProject({}, { more });
  for (let round = 0; round < ROUNDS; round++) {
    const presets = [require.resolve('@react-native/babel-preset')];
    const plugins = [[entry('plugin'), { sideEffects: app.sideEffects }]];
    project.write({ ...app.changes(), 'babel.config.js': `module.exports = ${JSON.stringify({ presets, plugins })};` });
    const job = { inline: seed % 2 === 0 };
    const [warm, clean] = await Promise.all([project.build(job), project.build(job, cleanly(project, round))]);
    expect(warm.code).toBe(clean.code);
    if (round === 0) expect(clean.modules).not.toContain('shared/index.js');
    app.edit({ changesOptions: true });
  }
});

test.each(SEEDS)('after random edits, the dev server serves what a clean build makes (seed %d)', async (seed) => {
  const app = new RandomApp(seed + 1000);
  const project = new MetroProject(app.changes(), { more });
  // A server keeps the numbers that it has given to modules.
  const contentOf = (code) => ({
    logged: execute(code).logged,
    modules: code
      .split(/^__d\(/m)
      .slice(1)
      .map((module) => module.replace(/\},\d+,\[[\d,]*\],("[^"]*")\);[^]*/, '$1'))
      .sort(),
  });
  await project.serve(async (address) => {
    const served = async () => {
      const response = await fetch(`http://${address}/index.bundle?platform=ios&dev=true&minify=false`);
      return response.ok && contentOf(await response.text());
    };
    for (let round = 0; round < ROUNDS; round++) {
      const clean = await project.build({ dev: true }, cleanly(project, round));
      await eventually(served, contentOf(clean.code));
      app.edit({ changesOptions: false });
      project.write(app.changes());
    }
  });
});
