// BARREL_BOOST=off outside Jest. Each cache is filled under one setting, and then used under the other.
const { Project, entry, expectSuccess } = require('../../support/project');
const { MetroProject } = require('../support/metro-project');

const FILES = {
  'index.js': "import { a } from './lib'; log(a);",
  'lib/index.js': "export { a } from './a'; export { b } from './b';",
  'lib/a.js': "export const a = 'a';",
  'lib/b.js': "export const b = 'b';",
};
const BABEL = { 'babel.config.json': JSON.stringify({ plugins: [entry('plugin')] }) };
const OFF = { BARREL_BOOST: 'off' };

/** `hasSibling` builds, and tells whether the output still leads to the module that nothing reads. */
async function expectToFollowSwitch(hasSibling) {
  const found = [];
  for (const env of [{}, OFF, {}]) found.push(await hasSibling(env));
  expect(found).toEqual([false, true, false]);
}

test('plain Babel, and the options that @babel/register makes its cache key of', async () => {
  const project = new Project({ ...FILES, ...BABEL });
  const program = `const babel = require(${JSON.stringify(require.resolve('@babel/core'))});
    const key = JSON.stringify(babel.loadOptionsSync({ filename: 'index.js' }));
    console.log(JSON.stringify({ key, code: babel.transformFileSync('index.js').code }));`;
  const keys = [];
  await expectToFollowSwitch(async (env) => {
    const { key, code } = JSON.parse((await project.node(['-e', program], { env })).stdout);
    keys.push(key);
    return code.includes("'./lib'");
  });
  expect([keys[0] === keys[1], keys[0] === keys[2]]).toEqual([false, true]);
});

test('babel-loader with cacheDirectory', async () => {
  const project = new Project({ ...FILES, ...BABEL });
  await expectToFollowSwitch(async (env) => {
    expectSuccess(await project.node([require.resolve('../support/webpack-driver'), 'loader'], { env }));
    return project.read('../out/loader.js').includes('lib/b.js');
  });
});

test('Metro, with the plugin in its Babel configuration too', async () => {
  const project = new MetroProject(FILES, { plugins: [entry('plugin')] });
  await expectToFollowSwitch(async (env) => {
    const { modules, logged, stderr } = await project.build({}, env);
    expect([logged, stderr]).toEqual([['a'], expect.not.stringContaining('leaves imports as written')]);
    return modules.includes('lib/b.js');
  });
});

test('the Vite plugin adds no plugin', async () => {
  const program = `console.log(require(${JSON.stringify(entry('vite'))})().length)`;
  expect((await new Project().node(['-e', program], { env: OFF })).stdout).toBe('0\n');
});
