const fs = require('node:fs');
const path = require('node:path');
const { entry } = require('../../support/project');
const { MetroProject } = require('../support/metro-project');

const LIB = {
  'index.js': "import { a } from './lib'; log(a);",
  'lib/index.js': "export { a } from './a'; export { b } from './b';",
  'lib/a.js': "export const a = 'a';",
  'lib/b.js': "export const b = 'b'; export const a = 'a from b';",
};
const manifest = (fields) => JSON.stringify({ version: '1.0.0', ...fields });

describe('resolution', () => {
  const files = {
    'index.js': `
      import { where, kind, typed, icon, data } from './lib';
      import { shape } from './shapes';
      import { field, redirected } from 'fields';
      import { condition } from 'conditions';
      import { extra } from 'extra';
      import { custom } from '~/custom';
      import { Lazy } from 'getters';
      log({ where, kind, typed: typed(1), icon, data, shape, field, redirected, condition, extra, custom, Lazy });`,
    'lib/index.js': `// @flow
      export type { Size } from './types';
      export { where } from './where';
      export * from './kind';
      export { typed } from './typed';
      export { default as icon } from './icon.png';
      export { default as data } from './data.json';
      export { unused } from './unused';`,
    'lib/types.js': '// @flow\nexport type Size = {| +width: number |};',
    'lib/where.ios.js': "export const where = 'ios';",
    'lib/where.android.js': "export const where = 'android';",
    'lib/where.js': "export const where = 'web';",
    'lib/kind.native.ts': "export const kind: string = 'native';",
    'lib/kind.ts': "export const kind: string = 'web';",
    'lib/typed.js': '// @flow\nexport const typed = <T,>(value: T): Array<T> => [value];',
    'lib/icon.png': Buffer.from(
      'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==',
      'base64',
    ),
    'lib/data.json': '[1]',
    'lib/unused.js': 'export const unused = 0;',
    'shapes/index.ios.js': "export { round as shape } from './round';",
    'shapes/index.android.js': "export { square as shape } from './square';",
    'shapes/round.js': "export const round = 'round';",
    'shapes/square.js': "export const square = 'square';",
    'node_modules/fields/package.json': manifest({
      name: 'fields',
      main: 'node.js',
      'react-native': 'src/index.js',
      browser: { './src/redirected.js': './src/replacement.js' },
    }),
    'node_modules/fields/node.js': "exports.field = 'node';",
    'node_modules/fields/src/index.js': "export * from './field'; export { redirected } from './redirected';",
    'node_modules/fields/src/field.js': "export const field = 'react-native';",
    'node_modules/fields/src/redirected.js': "export const redirected = 'original';",
    'node_modules/fields/src/replacement.js': "export const redirected = 'replacement';",
    'node_modules/conditions/package.json': manifest({
      name: 'conditions',
      exports: { '.': { 'react-native': { import: './esm/index.js', require: './cjs.js' }, default: './cjs.js' } },
    }),
    'node_modules/conditions/cjs.js': "exports.condition = 'wrong build';",
    'node_modules/conditions/esm/index.js': "export { condition } from './condition';",
    'node_modules/conditions/esm/condition.js': "export const condition = 'native import';",
    'node_modules/getters/package.json': manifest({ name: 'getters' }),
    'node_modules/getters/index.js': "module.exports = { get Lazy() { return require('./lazy').default; } };",
    'node_modules/getters/lazy.js': "export default 'lazy';",
    '../outside/index.js': "export { extra } from './extra';",
    '../outside/extra.js': "export const extra = 'outside';",
    'src/custom/index.js': "export { custom } from './old';",
    'src/custom/old.js': "export const custom = 'old';",
    'src/custom/new.js': "export const custom = 'new';",
  };
  const more = `
    config.maxWorkers = 2;
    config.watchFolders.push(path.join(__dirname, '..', 'outside'));
    config.resolver.extraNodeModules.extra = path.join(__dirname, '..', 'outside');
    config.resolver.resolveRequest = (context, name, platform) =>
      context.resolveRequest(context, name.replace(/^~/, __dirname + '/src').replace(/old$/, 'new'), platform);`;

  test('each platform gets the modules that Metro picks for it, and no barrel', async () => {
    const jobs = [{ platform: 'ios' }, { platform: 'android' }, { platform: 'android', inline: true }];
    const [ios, android, inlined] = await new MetroProject(files, { more }).buildAll(jobs);
    const values = {
      kind: 'native',
      typed: [1],
      icon: 'icon.png',
      data: [1],
      field: 'react-native',
      redirected: 'replacement',
      condition: 'native import',
      extra: 'outside',
      custom: 'new',
      Lazy: 'lazy',
    };
    expect(ios.logged).toEqual([{ ...values, where: 'ios', shape: 'round' }]);
    expect(android.logged).toEqual([{ ...values, where: 'android', shape: 'square' }]);
    expect(inlined.logged).toEqual(android.logged);
    for (const { modules } of [ios, android, inlined]) {
      expect(modules.filter((file) => /index|unused/.test(file))).toEqual([
        'index.js',
        'node_modules/getters/index.js',
      ]);
    }
  });
});

test("a barrel over Flow's component and hook syntax is passed", async () => {
  const project = new MetroProject({
    'index.js': "import { Title } from './lib'; log(Title({ text: 'title' }));",
    'lib/index.js': "export * from './title'; export * from './use-size';",
    'lib/title.js': '// @flow\nexport component Title(text: string) { return text; }',
    'lib/use-size.js': '// @flow\nexport hook useSize(size: mixed) { return size as number; }',
    '../node_modules/hermes-parser': { link: path.dirname(require.resolve('hermes-parser/package.json')) },
  });
  const [{ logged, modules }] = await project.buildAll([{ platform: 'ios' }]);
  expect(logged).toEqual(['title']);
  expect(modules.filter((file) => file.startsWith('lib/'))).toEqual(['lib/title.js']);
});

test('each build sees the barrel as it is now, and an unchanged project comes from the cache', async () => {
  const more = `
    const transformer = config.transformer.babelTransformerPath;
    process.env.REAL_TRANSFORMER = transformer;
    config.transformer.babelTransformerPath = path.join(__dirname, 'counting.js');`;
  const counting = `
    const real = require(process.env.REAL_TRANSFORMER);
    exports.transform = (args) => {
      require('fs').appendFileSync(__dirname + '/../loaded.log', args.filename + '\\n');
      return real.transform(args);
    };`;
  const project = new MetroProject({ ...LIB, 'counting.js': counting }, { more });
  expect(await project.build()).toMatchObject({ logged: ['a'], modules: ['index.js', 'lib/a.js'] });
  expect(project.loadedNames()).toContain('index.js');

  const warm = await project.build({}, { DEBUG: 'barrel-boost' });
  expect(project.loadedNames()).toEqual([]);
  expect(warm.stderr).toContain('a: lib/index.js → lib/a.js');

  project.write({ 'lib/index.js': "export { a } from './b';" });
  expect(await project.build()).toMatchObject({ logged: ['a from b'], modules: ['index.js', 'lib/b.js'] });
  expect(project.loadedNames()).toEqual(['index.js', 'lib/b.js']);

  project.write({ 'lib/index.js': "export * from './a'; export * from './c';", 'lib/c.js': 'export const c = 1;' });
  expect((await project.build()).logged).toEqual(['a']);
  project.write({ 'lib/c.js': "log('effect'); export const c = 1;" });
  expect((await project.build()).logged).toEqual(['effect', 'a']);
});

test("the user's own Babel transformer, transform worker and cache store still do their work", async () => {
  const project = new MetroProject(
    {
      ...LIB,
      'index.js': "import { a, logo } from './lib'; log([a, logo, 'WORKER']);",
      'lib/index.js': "export * from './a'; export { b } from './b'; export { default as logo } from './logo.svg';",
      'lib/logo.svg': '<svg/>',
      'svg-transformer.js': `
        const real = require(${JSON.stringify(require.resolve('@react-native/metro-babel-transformer'))});
        exports.transform = async ({ src, filename, ...rest }) =>
          real.transform({ src: filename.endsWith('.svg') ? 'export default ' + JSON.stringify(src) : src, filename, ...rest });`,
      'worker.js': `
        const real = require(${JSON.stringify(require.resolve('metro-transform-worker'))});
        exports.getCacheKey = real.getCacheKey;
        exports.transform = (config, root, file, data, options) =>
          real.transform(config, root, file, Buffer.from(String(data).replace('WORKER', 'mine')), options);`,
    },
    {
      more: `
        config.transformer.babelTransformerPath = require.resolve('./svg-transformer');
        config.transformerPath = require.resolve('./worker');
        config.resolver.sourceExts = ['js', 'json', 'svg'];
        config.resolver.assetExts = [];
        const set = (key, value) => require('fs').appendFileSync(__dirname + '/../stored.log', JSON.stringify(value));
        config.cacheStores = [{ get: async () => null, set: async (...args) => set(...args), clear() {} }];`,
    },
  );
  expect(await project.build()).toMatchObject({
    logged: [['a', '<svg/>', 'mine']],
    modules: ['index.js', 'lib/a.js', 'lib/logo.svg'],
  });
  const stored = project.read('../stored.log');
  expect(stored).toContain('./lib/logo.svg');
  expect(stored).not.toContain(project.folder);
});

test('options count from the wrapper and from the babel.config entry, and so do directives and aliases', async () => {
  const copy = (name) => ({
    [`${name}/index.js`]: "export { a } from './a';",
    [`${name}/a.js`]: `export const a = '${name}';`,
  });
  const project = new MetroProject(
    {
      ...Object.assign({}, ...['ignored', 'pinned', 'named', 'aliased'].map(copy)),
      'named/index.js': "export { a } from './a'; export * from './hidden';",
      'named/hidden.js': "export const hidden = log('hidden');",
      'index.js': `
        import { a } from './ignored';
        // @barrel-boost no-boost-next
        import { a as b } from './pinned';
        import { a as c } from './named';
        import { a as d } from '@aliased';
        log([a, b, c, d]);`,
    },
    {
      options: { importIgnorePatterns: ['ignored'] },
      plugins: [
        [entry('plugin'), { sideEffects: ['hidden.js'] }],
        [require.resolve('babel-plugin-module-resolver'), { alias: { '@aliased': './aliased' } }],
      ],
    },
  );
  fs.mkdirSync(project.path('node_modules'));
  const { logged, modules, stderr } = await project.build();
  expect(logged).toEqual(['hidden', ['ignored', 'pinned', 'named', 'aliased']]);
  expect(modules.filter((file) => file.endsWith('/index.js'))).toEqual(['ignored/index.js', 'pinned/index.js']);
  expect(stderr).not.toContain('withBarrelBoost');
});

test("under Expo's native transformer it keeps Babel's own transformer and every import, and says so", async () => {
  const more = `config.transformer.unstable_noxcturnalTransformWorker = true;
    config.transformerPath = require.resolve('./worker')`;
  const worker = `const inner = require(${JSON.stringify(require.resolve('metro-transform-worker'))});
    exports.getCacheKey = inner.getCacheKey;
    exports.transform = (config, ...rest) => {
      if (!config.babelTransformerPath.includes('@react-native')) throw new Error('The transformer was replaced.');
      return inner.transform(config, ...rest);
    };`;
  const { modules, logged, stderr } = await new MetroProject({ ...LIB, 'worker.js': worker }, { more }).build();
  expect([modules, logged]).toEqual([['index.js', 'lib/a.js', 'lib/b.js', 'lib/index.js'], ['a']]);
  expect(stderr.match(/Expo's native transformer is on/g)).toHaveLength(1);
});

test('the babel.config entry alone keeps every import, says so once, and is never stale', async () => {
  const project = new MetroProject(LIB, { plugins: [entry('plugin')] });
  const first = await project.build({ plain: true });
  expect(first).toMatchObject({ logged: ['a'], modules: expect.arrayContaining(['lib/index.js']) });
  expect(first.stderr.match(/withBarrelBoost/g)).toHaveLength(1);
  project.write({ 'lib/index.js': "export { a } from './b';" });
  expect((await project.build({ plain: true })).logged).toEqual(['a from b']);
});

test("a file behind a barrel that does not parse fails with Metro's own error", async () => {
  const project = new MetroProject({ ...LIB, 'lib/b.js': 'export const b = ;' });
  await expect(project.build()).rejects.toThrow(/SyntaxError.*lib.b\.js/);
});

test('withBarrelBoost takes promises and functions, can be imported, and explains bad input', async () => {
  const project = new MetroProject({
    'check.mjs': `
      import { withBarrelBoost } from ${JSON.stringify(require('node:url').pathToFileURL(entry('metro')))};
      const failure = (run) => { try { run(); } catch (error) { return error.message; } };
      const once = withBarrelBoost({ transformerPath: 'mine' });
      console.log(JSON.stringify({
        promised: (await withBarrelBoost(Promise.resolve({ maxWorkers: 3 }))).maxWorkers,
        computed: withBarrelBoost((base) => base)({ maxWorkers: 4 }).maxWorkers,
        twice: withBarrelBoost(once).transformer.barrelBoost.inner,
        none: failure(() => withBarrelBoost()),
        option: failure(() => withBarrelBoost({}, { ignore: true })),
      }));`,
  });
  expect(JSON.parse((await project.node(['check.mjs'])).stdout)).toEqual({
    promised: 3,
    computed: 4,
    twice: 'mine',
    none: expect.stringContaining('needs a Metro configuration'),
    option: expect.stringContaining('unknown option "ignore"'),
  });
});
