// A release build takes over the last one's plans, for as long as nothing behind them has changed.
const path = require('node:path');
const { PACKAGE, PRESETS } = require('../../support/project');
const { eventually } = require('../support/dev-server-checks');
const { MetroProject, execute } = require('../support/metro-project');

const FILES = {
  'babel.config.js': `module.exports = { presets: ${JSON.stringify(PRESETS)} };`,
  'index.js': "import './screen'; import './other';",
  'screen.js': "import { a } from './lib'; import { kept } from 'kit'; log([a, kept]);",
  'lib/index.js': "export * from './a'; export * from './b';",
  'lib/a.js': "export const a = 'a';",
  'lib/b.js': "import { make } from './make'; export const b = make();",
  'lib/make/index.js': "export const make = () => 'b';",
  'other.js': "import { own } from './trimmed'; log(own);",
  'trimmed/index.js': "export const own = 'own'; export { spare } from './spare';",
  'trimmed/spare.js': "export const spare = 'spare';",
  'loud.js': "log('loud'); export const make = () => 'b';",
  'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
  'node_modules/kit/index.js': "export * from './kept'; export * from './noisy';",
  'node_modules/kit/kept.js': "export const kept = 'kept';",
  'node_modules/kit/noisy.js': "log('noisy'); export const noisy = 1;",
};
const QUIET = [['a', 'kept'], 'own'];

// It notes each file for which an import is planned. With REDIRECT set, './make' leads to loud.js.
const more = `
  const { prototype } = require(${JSON.stringify(path.join(PACKAGE, 'dist', 'core', 'plan', 'planner'))}).Planner;
  const { plan } = prototype;
  prototype.plan = function (file, ...rest) {
    require('fs').appendFileSync(__dirname + '/../planned.log', path.relative(__dirname, file) + '\\n');
    return plan.call(this, file, ...rest);
  };
  config.resolver.resolveRequest = (context, name, platform) =>
    context.resolveRequest(context, process.env.REDIRECT && name === './make' ? '../loud' : name, platform);`;

async function build(project, env) {
  project.write({ '../planned.log': '' });
  const bundle = await project.build({}, env);
  return { ...bundle, planned: [...new Set(project.read('../planned.log').split('\n').filter(Boolean))].sort() };
}

describe('a second release build', () => {
  const project = new MetroProject(FILES, { more });
  let first;
  beforeAll(async () => {
    first = await build(project);
  });

  test('plans nothing, and gives the same bundle and the same last line', async () => {
    expect(first.logged).toEqual(QUIET);
    expect(first.modules).not.toContain('trimmed/spare.js');
    expect(first.planned).toContain('screen.js');
    expect(await build(project)).toEqual({ ...first, planned: [] });
  });

  test('sees that resolveRequest leads a module that was left out elsewhere, and back', async () => {
    expect((await build(project, { REDIRECT: '1' })).logged).toEqual(['loud', ...QUIET]);
    expect((await build(project)).code).toBe(first.code);
  });

  test('sees an effect in a function that a module that was left out calls, and plans only what leads there', async () => {
    project.write({ 'lib/make/index.js': 'export const make = () => (globalThis.made = true);' });
    const { modules, planned } = await build(project);
    expect(modules).toContain('lib/b.js');
    expect(planned).toContain('screen.js');
    expect(planned).not.toContain('other.js');
  });

  test('sees a new file that a request now leads to', async () => {
    project.write({ 'lib/make.js': FILES['loud.js'] });
    expect((await build(project)).logged).toEqual(['loud', ...QUIET]);
  });

  test('sees a new reader of a name that was dropped, and a changed package.json', async () => {
    project.write({
      'lib/make.js': "export const make = () => 'b';",
      'other.js': "import * as all from './trimmed'; log(all['spare'.trim()]);",
      'node_modules/kit/package.json': '{ "name": "kit" }',
    });
    expect((await build(project)).logged).toEqual(['noisy', ['a', 'kept'], 'spare']);
  });
});

test('a dev server that took over the plans of a release bundle still sees an edit behind a barrel', async () => {
  const project = new MetroProject(FILES, { more });
  const serve = (check) =>
    project.serve((address) => {
      const url = `http://${address}/index.bundle?platform=ios&dev=false&minify=false`;
      return check(async () => execute(await (await fetch(url)).text()).logged);
    });
  await serve(async (logged) => expect(await logged()).toEqual(QUIET));
  project.write({ '../planned.log': '' });
  await serve(async (logged) => {
    expect(await logged()).toEqual(QUIET);
    expect(project.read('../planned.log')).toBe('');
    project.write({ 'lib/b.js': "log('b'); export const b = 'b';" });
    await eventually(logged, ['b', ...QUIET]);
  });
});
