const path = require('node:path');
const { ancestors, installedRoot, isInside, relativeRequest, toSlashes } = require('../../dist/core/files/paths');
const { importsOf } = require('../support/compile');
const { LIBRARY } = require('../support/library');
const { PACKAGE, Project, expectSuccess } = require('../support/project');

const ALIASED = { ...LIBRARY, 'lib/index.js': "export * from '@/lib/math';\nexport * from '@/lib/heavy';" };
const IMPORT = "import { add } from '@/lib';";

describe('outside Jest', () => {
  test('tsconfig paths count, through extends and as people save the file', () => {
    const project = new Project({
      ...ALIASED,
      'tsconfig.json': '\ufeff{\r\n  // shared\r\n  "extends": "./config/base.json",\r\n}',
      'config/base.json': '{ "compilerOptions": { "paths": { "@/*": ["../nowhere/*", "../*",], }, }, }',
    });
    expect(importsOf(project, IMPORT)).toEqual(['@/lib/math', '@/lib/heavy']);
    project.write({ 'config/base.json': '{}' });
    expect(importsOf(project, IMPORT)).toEqual(['@/lib']);
  });

  test('a jsconfig baseUrl counts', () => {
    const project = new Project({ ...LIBRARY, 'jsconfig.json': '{ "compilerOptions": { "baseUrl": "." } }' });
    expect(importsOf(project, "import { add } from 'lib';", { name: 'src/main.js' })).toEqual([
      '../lib/math',
      '../lib/heavy',
    ]);
  });

  test.each([
    ['alias', { alias: { '@': '.' } }],
    ['jestConfig', { jestConfig: { moduleNameMapper: { '^@/(.*)$': '<rootDir>/$1' } } }],
  ])('the %s option counts', (_, options) => {
    expect(importsOf(new Project(ALIASED), IMPORT, { options })).toEqual(['@/lib/math', '@/lib/heavy']);
  });

  test('./a.js may stand for ./a.ts, and the habit is kept', () => {
    const project = new Project({
      'lib/index.ts': "export * from './a.js';",
      'lib/a.ts': 'export const a: number = 1;',
    });
    expect(importsOf(project, "import { a } from './lib/index.js';")).toEqual(['./lib/a.js']);
  });

  test('the imports field counts, in a package.json with a byte-order mark', () => {
    const project = new Project({ ...LIBRARY, 'package.json': '\ufeff{ "imports": { "#lib": "./lib/index.js" } }' });
    expect(importsOf(project, "import { add } from '#lib';", { babelrc: false })).toEqual([
      './lib/math',
      './lib/heavy',
    ]);
  });

  const dual = (exports) =>
    new Project({
      'node_modules/kit/package.json': JSON.stringify({ name: 'kit', sideEffects: false, exports }),
      'node_modules/kit/esm/index.js': "export { a } from './a.js';",
      'node_modules/kit/esm/a.js': 'export const a = 1;',
      'node_modules/kit/cjs/index.js': "exports.a = require('./a.js').a;",
      'node_modules/kit/cjs/a.js': 'exports.a = 1;',
    });
  const both = (name) => ({ import: `./esm/${name}.js`, require: `./cjs/${name}.js` });

  test('a subpath is written where the package offers one to the same file', () => {
    const project = dual({ '.': both('index'), './parts/*': both('*') });
    expect(importsOf(project, "import { a } from 'kit';")).toEqual(['kit/parts/a']);
  });

  test('a subpath into the other build is not', () => {
    const project = dual({ '.': both('index'), './a': './cjs/a.js' });
    expect(importsOf(project, "import { a } from 'kit';")).toEqual(['kit']);
  });
});

describe.each(['transformer', 'plugin'])('babel-plugin-module-resolver, with the %s', (via) => {
  const files = { ...ALIASED, 'app.js': `${IMPORT} export const sum = () => add(1, 2);` };
  const resolverPath = require.resolve('babel-plugin-module-resolver');

  test.each([
    ['an alias', '{ "@": "." }'],
    ['a function', '{ "^@/(.+)": ([, rest]) => __dirname + "/" + rest }'],
  ])('takes %s, cold and warm', async (_, alias) => {
    const project = new Project({ ...files, node_modules: { link: path.join(PACKAGE, 'node_modules') } }).configureJest(
      { via },
    );
    const added = `module.exports.plugins.push([${JSON.stringify(resolverPath)}, { alias: ${alias} }]);`;
    project.write({ 'babel.config.cjs': project.read('babel.config.cjs') + added });
    expectSuccess(await project.jest());
    expectSuccess(await project.jest());
    expect(project.loadedNames()).toEqual([]);
  });
});

test.each([
  [30, 'node'],
  [29, 'other'],
])("Jest %d takes the %s build in a browser's environment, and its barrel is passed", async (version, build) => {
  const files = ['node', 'other'].flatMap((name) => [
    [`node_modules/kit/${name}/index.js`, "exports.a = require('./a').a; exports.b = require('./b').b;"],
    [`node_modules/kit/${name}/a.js`, `exports.a = loaded('${name} a');`],
    [`node_modules/kit/${name}/b.js`, `exports.b = loaded('${name} b');`],
  ]);
  const project = new Project({
    ...Object.fromEntries(files),
    'node_modules/kit/package.json': '{ "exports": { "node": "./node/index.js", "default": "./other/index.js" } }',
    'a.test.js': `import { a } from 'kit'; test('a', () => expect(a).toBe('${build} a'));`,
  }).configureJest({ version, jest: { testEnvironmentOptions: { customExportConditions: ['browser'] } } });
  expectSuccess(await project.jest());
  expect(project.loadedNames()).toEqual([`${build} a`]);
});

describe('on Windows', () => {
  const { win32 } = path;

  test.each([
    ['C:\\app\\src', 'C:\\app\\src\\lib\\a.js', './lib/a.js'],
    ['C:\\app\\src', 'c:\\app\\lib\\a.js', '../lib/a.js'],
    ['C:\\app', 'C:\\app\\..hidden\\a.js', './..hidden/a.js'],
    ['C:\\app\\src', 'C:\\app', '..'],
    ['\\\\host\\share\\a', '\\\\host\\share\\b\\c.js', '../b/c.js'],
    ['C:\\app', 'D:\\lib\\a.js', undefined],
  ])('the request from %s to %s is %s', (directory, file, request) => {
    expect(relativeRequest(directory, file, win32)).toBe(request);
  });

  test('the rest of the path logic holds', () => {
    expect(toSlashes('a\\b', win32)).toBe('a/b');
    expect(toSlashes('a\\b', path.posix)).toBe('a\\b');
    expect(installedRoot('C:\\app\\node_modules\\a\\node_modules\\@b\\c\\d.js')).toBe(
      'C:\\app\\node_modules\\a\\node_modules\\@b\\c',
    );
    expect([isInside('C:\\app', 'C:\\app\\a', win32), isInside('C:\\app', 'C:\\apple', win32)]).toEqual([true, false]);
    expect([...ancestors('C:\\app\\src', win32)]).toEqual(['C:\\app\\src', 'C:\\app', 'C:\\']);
  });
});

test('on a disk that ignores case, a module has the one path that Jest gives it', async () => {
  const project = new Project({
    'lib/button.js': '',
    'run.js': `
      const fs = require('fs');
      const lower = (file) => (String(file).startsWith(__dirname) ? __dirname + file.slice(__dirname.length).toLowerCase() : file);
      for (const [owner, name] of [[fs, 'lstatSync'], [fs, 'readdirSync'], [fs.realpathSync, 'native']]) {
        const original = owner[name];
        owner[name] = (file, options) => original(lower(file), options);
      }
      const from = (name) => require(${JSON.stringify(require.resolve('../../dist/build.json'))}.replace('build.json', name));
      const rules = from('jest/resolve/rules').toJestRules({}, __dirname);
      const resolver = new (from('jest/resolve/resolver').JestResolver)(new (from('core/files/snapshot').Snapshot)(), rules, {});
      Object.defineProperty(process, 'platform', { value: 'darwin' });
      console.log(resolver.resolve('./Lib/Button', __filename, 'require').path);`,
  });
  expect((await project.node(['run.js'])).output.trim()).toBe(project.path('lib/button.js'));
});
