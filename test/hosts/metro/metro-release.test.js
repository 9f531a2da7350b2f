const { entry } = require('../../support/project');
const { MetroProject } = require('../support/metro-project');

/** A barrel with code of its own, in a folder of the given name. */
const barrel = (folder, more = {}) =>
  Object.fromEntries(
    Object.entries({
      'index.js': `
        import { start } from './start';
        import { c } from './c';
        export { a } from './a';
        export { default as unused } from './unused';
        export * from './star';
        export { effect } from './effect';
        export { c };
        start();
        export default 'own';`,
      'start.js': `export const start = () => log('${folder} starts');`,
      'a.js': "export const a = 'a';",
      'c.js': "export const c = 'c';",
      'unused.js': "export default 'unused';",
      'star.js': "export const star = 'star';",
      'effect.js': `log('${folder} has an effect'); export const effect = 1;`,
      ...more,
    }).map(([name, text]) => [`${folder}/${name}`, text]),
  );

const FILES = {
  'index.js': `
    import own, { a } from './named';
    import * as listed from './listed';
    import * as indexed from './indexed';
    import * as method from './method';
    import { optional } from './optional';
    import { leaked } from './leaked';
    import { Child } from './cycle';
    import { Button } from './client';
    log([own, a, listed.star, indexed['unused'.trim()], method.a(), optional?.c, Object.keys(leaked), Child, Button]);
    globalThis.later = () => import('./later').then(({ unused }) => unused);`,
  ...barrel('named'),
  ...barrel('listed'),
  ...barrel('indexed'),
  ...barrel('later'),
  ...barrel('held'),
  ...barrel('lost'),
  ...barrel('method', { 'a.js': 'export function a() { return this.unused; }' }),
  'optional.js': `
    let optional;
    try { optional = require('./held'); } catch {}
    if (!optional?.a) optional = undefined;
    export { optional };`,
  'leaked.js': "export const leaked = require('./lost');",
  'cycle/index.js': "export { base } from './base'; export { Child } from './child'; log('cycle');",
  'cycle/base.js': "import './child'; export const base = 'base';",
  'cycle/child.js': "import { base } from './base'; export const Child = `child of ${base}`;",
  'client/index.js': "'use client'; export * from './button'; export * from './unused';",
  'client/button.js': "export const Button = 'button';",
  'client/unused.js': 'export const unused = 0;',
};
const inFolder = ({ modules }, folder) => modules.flatMap((file) => file.split(`${folder}/`)[1] ?? []).join(' ');

describe('a barrel with code of its own', () => {
  const JOBS = { 'in order': {}, 'with inline requires': { inline: true }, "with Metro's imports": { esm: true } };
  let bundles;
  beforeAll(async () => {
    bundles = await new MetroProject(FILES).buildAll(
      Object.values(JOBS).flatMap((job) => [{ ...job, plain: true }, job]),
    );
  });

  test.each(Object.keys(JOBS).map((name, i) => [name, i]))('%s, loses only what nobody can read', (name, i) => {
    const [plain, ours] = bundles.slice(2 * i);
    expect(ours.logged).toEqual(plain.logged);
    // Inline requires never load effect.js, as nobody reads its export.
    const effect = JOBS[name].inline ? '' : 'effect.js ';
    expect(plain.logged.includes('named has an effect')).toBe(effect !== '');
    expect(inFolder(ours, 'named')).toBe(`a.js ${effect}index.js start.js`);
    expect(inFolder(ours, 'listed')).toBe(`${effect}index.js star.js start.js`);
    expect(inFolder(ours, 'held')).toBe(`a.js c.js ${effect}index.js start.js`);
    expect(inFolder(ours, 'client')).toBe('button.js');
    for (const folder of ['indexed', 'later', 'method', 'lost'])
      expect(inFolder(ours, folder)).toBe(inFolder(plain, folder));
  });
});

test('a release build ends with one line, unless an option silences it, and a development build has none', async () => {
  const files = { ...barrel('named'), ...barrel('indexed') };
  files['index.js'] = "import { a } from './named'; import * as all from './indexed'; log([a, Object.keys(all)]);";
  const { stderr } = await new MetroProject(files).build();
  expect(stderr).toMatch(/^barrel-boost: left out 3 modules, and bundled \d+\.[^\n]{0,60}\n$/);
  expect((await new MetroProject(files, { options: { summary: false } }).build()).stderr).toBe('');
  expect((await new MetroProject(files).build({ dev: true })).stderr).toBe('');
});

test('a dev server that serves a release bundle sees a new reader of a name that was dropped', async () => {
  const { eventually } = require('../support/dev-server-checks');
  const { execute } = require('../support/metro-project');
  const project = new MetroProject({ ...barrel('lib'), 'index.js': "import { a } from './lib'; log(a);" });
  await project.serve(async (address) => {
    const url = `http://${address}/index.bundle?platform=ios&dev=false&minify=false`;
    const last = async () => execute(await (await fetch(url)).text()).logged.at(-1);
    expect(await last()).toBe('a');
    project.write({ 'index.js': "import { unused } from './lib'; log(unused);" });
    await eventually(last, 'unused');
  });
});

test('options that babel.config takes from another file reach a warm cache', async () => {
  const project = new MetroProject({
    'index.js': "import { a } from './lib'; log(a);",
    'lib/index.js': "export * from './a'; export * from './b';",
    'lib/a.js': "export const a = 'a';",
    'lib/b.js': "export const b = 'b';",
    'options.json': '{}',
    'babel.config.js': `module.exports = {
      presets: [${JSON.stringify(require.resolve('@react-native/babel-preset'))}],
      plugins: [[${JSON.stringify(entry('plugin'))}, require('./options.json')]],
    };`,
  });
  expect(inFolder(await project.build(), 'lib')).toBe('a.js');
  project.write({ 'options.json': '{ "sideEffects": ["lib/b.js"] }' });
  expect(inFolder(await project.build(), 'lib')).toBe('a.js b.js');
});
