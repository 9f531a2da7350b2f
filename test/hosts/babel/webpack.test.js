const { Project, entry, expectSuccess } = require('../../support/project');

const quote = JSON.stringify;

/** Builds once, or with a list of edits, watches and makes one edit after each build. Prints each build as JSON. */
const DRIVER = `
  const fs = require('fs');
  const path = require('path');
  const webpack = require(${quote(require.resolve('webpack'))});
  const { cache, edits } = JSON.parse(process.argv[2]);
  const compiled = [];
  const counter = () => ({ pre: (file) => void compiled.push(path.relative(__dirname, file.opts.filename)), visitor: {} });
  const options = { plugins: [${quote(entry('plugin'))}, counter], cacheDirectory: cache === 'loader' && path.resolve('../babel') };
  const compiler = webpack({
    mode: 'development',
    devtool: false,
    entry: './index.js',
    optimization: { sideEffects: false },
    cache: cache === 'webpack' ? { type: 'filesystem', cacheDirectory: path.resolve('../webpack') } : !!edits,
    output: { path: path.resolve('../out') },
    module: { rules: [{ test: /\\.js$/, exclude: /node_modules/, loader: ${quote(require.resolve('babel-loader'))}, options }] },
  });
  const describe = (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
    const logged = [];
    require('vm').runInNewContext(fs.readFileSync('../out/main.js', 'utf8'), { log: (value) => logged.push(value) });
    const modules = [...stats.compilation.modules].flatMap(({ resource }) => resource ? path.relative('.', resource) : []);
    return { logged, modules: modules.sort(), compiled: compiled.splice(0).sort() };
  };
  if (!edits) compiler.run((...result) => (console.log(JSON.stringify(describe(...result))), compiler.close(() => {})));
  else {
    const seen = [];
    const deadline = setTimeout(() => (console.log(JSON.stringify(seen)), process.exit()), 60000);
    const watching = compiler.watch({}, (...result) => {
      const { logged } = describe(...result);
      if (String(logged) === String(seen.at(-1))) return;
      seen.push(logged);
      if (edits.length > 0) return fs.writeFileSync(...edits.shift());
      console.log(JSON.stringify(seen));
      clearTimeout(deadline);
      watching.close(() => {});
    });
  }`;

const LIB = {
  'index.js': "import { a } from './lib'; import './other'; log(a);",
  'other.js': 'export {};',
  'lib/index.js': "export { a } from './a'; export * from './c';",
  'lib/a.js': "export const a = 'a';",
  'lib/b.js': "export const a = 'a from b';",
  'lib/c.js': 'export const c = 1;',
};

async function build(project, options = {}) {
  const result = await project.node(['driver.js', quote(options)]);
  expectSuccess(result);
  return JSON.parse(result.stdout);
}

test.each([
  ['cacheDirectory', 'loader'],
  ["webpack's file system cache", 'webpack'],
])('with %s, each build sees the barrel as it is now', async (_, cache) => {
  const project = new Project({ ...LIB, 'driver.js': DRIVER });
  expect(await build(project, { cache })).toMatchObject({
    logged: ['a'],
    modules: ['index.js', 'lib/a.js', 'other.js'],
  });
  // babel-loader cannot keep a file that rests on the absence of another.
  const again = cache === 'loader' ? ['index.js'] : [];
  expect(await build(project, { cache })).toMatchObject({ logged: ['a'], compiled: again });

  project.write({ 'lib/index.js': "export { a } from './b'; export * from './c';" });
  expect(await build(project, { cache })).toMatchObject({ logged: ['a from b'], compiled: ['index.js', 'lib/b.js'] });
  project.write({ 'lib/c.js': "log('effect');" });
  expect((await build(project, { cache })).logged).toEqual(['effect', 'a from b']);
});

test('watch mode rebuilds when a barrel that is not in the bundle changes', async () => {
  const edits = [
    ['lib/index.js', "export { a } from './b'; export * from './c';"],
    ['lib/c.js', "log('effect');"],
  ];
  const builds = await build(new Project({ ...LIB, 'driver.js': DRIVER }), { cache: 'loader', edits });
  expect(builds).toEqual([['a'], ['a from b'], ['effect', 'a from b']]);
});

test('a strict ES module gets whole file names from a barrel that has none', async () => {
  const project = new Project({
    'driver.js': DRIVER,
    'package.json': '{}',
    'index.js': "import './strict/app.js';",
    'strict/package.json': '{ "type": "module" }',
    'strict/app.js': "import { one } from 'kit'; log(one);",
    'node_modules/kit/package.json': quote({ name: 'kit', sideEffects: false, module: 'esm/index.js' }),
    'node_modules/kit/esm/index.js': "export { one } from './one';",
    'node_modules/kit/esm/one.js': "export const one = 'one';",
  });
  expect(await build(project)).toMatchObject({
    logged: ['one'],
    modules: ['index.js', 'node_modules/kit/esm/one.js', 'strict/app.js'],
  });
});

test("'use client' boundaries stay, and no import crosses into another build of a package", async () => {
  const exports = (fields) => quote({ sideEffects: false, ...fields });
  const project = new Project({
    'driver.js': DRIVER,
    'index.js': `
      import { Button } from './client';
      import { Card } from './marked';
      import { mode } from 'modes';
      import { one } from 'kit';
      import { hidden } from 'sealed';
      log([Button, Card, mode, one, hidden].join());`,
    'client/index.js': "'use client'; export { Button } from './button';",
    'client/button.js': "export const Button = 'button';",
    'marked/index.js': "'use client'; export { Card } from './card';",
    'marked/card.js': "'use client'; export const Card = 'card';",
    'node_modules/modes/package.json': exports({
      name: 'modes',
      exports: { '.': { development: './dev/index.js', default: './prod/index.js' }, './*': './*' },
    }),
    'node_modules/modes/dev/index.js': "export { mode } from './mode.js';",
    'node_modules/modes/dev/mode.js': "export const mode = 'development';",
    'node_modules/modes/prod/index.js': "export { mode } from './mode.js';",
    'node_modules/modes/prod/mode.js': "export const mode = 'production';",
    'node_modules/kit/package.json': exports({ name: 'kit', main: 'cjs.js', module: 'esm/index.js' }),
    'node_modules/kit/cjs.js': "exports.one = 'CommonJS';",
    'node_modules/kit/esm/index.js': "export { one } from './one.js';",
    'node_modules/kit/esm/one.js': "export const one = 'module';",
    'node_modules/sealed/package.json': exports({ name: 'sealed', exports: './index.js' }),
    'node_modules/sealed/index.js': "export { hidden } from './hidden.js';",
    'node_modules/sealed/hidden.js': "export const hidden = 'sealed';",
  });
  const { logged, modules } = await build(project);
  expect(logged).toEqual(['button,card,development,module,sealed']);
  expect(modules.filter((file) => file.endsWith('/index.js'))).toEqual([
    'client/index.js',
    'node_modules/modes/dev/index.js',
    'node_modules/sealed/index.js',
  ]);
});
