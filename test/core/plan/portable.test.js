// The paths that plain Babel writes. test/hosts/babel/published-library.test.js runs such output where it is installed.
const { importsOf } = require('../../support/compile');
const { Project } = require('../../support/project');

const json = JSON.stringify;
const IMPORT = "import { a } from 'kit';";

/** A barrel and its module `a`, in each of some folders of a package. */
const builds = (root, ...folders) =>
  Object.fromEntries(
    folders.flatMap((folder) => [
      [`${root}/${folder}/index.js`, "export { a } from './a.js';"],
      [`${root}/${folder}/a.js`, 'export const a = 1;'],
    ]),
  );
const kit = (manifest, files) => ({
  'node_modules/kit/package.json': json({ name: 'kit', sideEffects: false, ...manifest }),
  ...builds('node_modules/kit', 'one', 'two', 'dist'),
  ...files,
});
const each = (name) => ({ worker: `./two/${name}.js`, default: `./one/${name}.js` });

test.each([
  ['a path that is right under each condition', kit({ exports: { '.': each('index'), './a': each('a') } }), 'kit/a'],
  ['no path that is right under one', kit({ exports: { '.': each('index'), './a': './one/a.js' } }), 'kit'],
  [
    'no path whose conditions stand in another order',
    kit({
      exports: {
        '.': { deno: './dist/index.js', ...each('index') },
        './a': { worker: './two/a.js', deno: './dist/a.js', default: './one/a.js' },
      },
    }),
    'kit',
  ],
  [
    'no path past another build that has a side effect',
    kit(
      { exports: { '.': each('index'), './a': each('a') } },
      { 'node_modules/kit/two/index.js': "import 'polyfill'; export { a } from './a.js';" },
    ),
    'kit',
  ],
  ['no path into one of two main fields', kit({ main: 'one/index.js', 'jsnext:main': 'two/index.js' }), 'kit'],
  ['a path beside a bundle for a CDN', kit({ main: 'one/index.js', unpkg: 'dist/index.js' }), 'kit/one/a.js'],
  [
    'a folder whose package.json names each build',
    kit(
      { main: 'one/index.js', module: 'two/index.js' },
      { 'node_modules/kit/a/package.json': json({ main: '../one/a.js', module: '../two/a.js' }) },
    ),
    'kit/a',
  ],
  ['no path into a build folder', kit({ main: 'dist/index.js' }), 'kit'],
  ['no path that is called internal', kit({ exports: { '.': './one/index.js', './internal/*': './one/*' } }), 'kit'],
])('into a package it writes %s', (_, files, expected) => {
  expect(importsOf(new Project(files), IMPORT)).toEqual([expected]);
});

test.each([
  ['declares the same version', { dependencies: { kit: '1', inner: '^1' } }, 'inner'],
  ['declares another version', { dependencies: { kit: '1', inner: '^1.2' } }, 'kit'],
  ['declares it for development alone', { dependencies: { kit: '1' }, devDependencies: { inner: '^1' } }, 'kit'],
  ['declares both for development', { devDependencies: { kit: '1', inner: '^1' } }, 'inner'],
])('a package that is passed on, where the project %s', (_, manifest, expected) => {
  const project = new Project({
    'package.json': json(manifest),
    'node_modules/kit/package.json': json({ name: 'kit', dependencies: { inner: '^1' } }),
    'node_modules/kit/index.js': "export { a } from 'inner';",
    'node_modules/inner/package.json': json({ name: 'inner' }),
    'node_modules/inner/index.js': 'export const a = 1;',
  });
  expect(importsOf(project, IMPORT)).toEqual([expected]);
});

test.each([
  ['is run from its source', { main: 'src/index.js' }, 'kit/src/a.js'],
  ['is packed with another entry', { main: 'src/index.js', publishConfig: { main: 'dist/index.js' } }, 'kit'],
  ['is not built yet', { main: 'dist/index.js' }, 'kit'],
])('a package of the workspace that %s', (_, manifest, expected) => {
  const project = new Project({
    'tsconfig.json': json({ compilerOptions: { paths: { kit: ['./packages/kit/src/index.js'] } } }),
    'packages/kit/package.json': json({ name: 'kit', ...manifest }),
    ...builds('packages/kit', 'src'),
    'node_modules/kit': { link: 'packages/kit' },
  });
  expect(importsOf(project, IMPORT)).toEqual([expected]);
});

describe('a private import', () => {
  const project = (target, files) =>
    new Project({
      'package.json': json({ imports: { '#lib': target } }),
      ...builds('src', 'one', 'two'),
      ...builds('.', 'dist'),
      ...files,
    });
  const inSource = { name: 'src/main.js' };
  const FORK = { staging: './src/two/index.js', default: './src/one/index.js' };

  test.each([
    ['with one branch is passed', './src/one/index.js', './one/a.js'],
    ['with two branches stays', FORK, '#lib'],
    ['of the build stays', './dist/index.js', '#lib'],
  ])('%s', (_, target, expected) => {
    expect(importsOf(project(target), "import { a } from '#lib';", inSource)).toEqual([expected]);
  });

  test('of which one branch has a side effect still loads', () => {
    const files = {
      'src/lib.js': "export { a } from '#lib'; export { b } from './b.js';",
      'src/b.js': 'export const b = 1;',
      'src/two/a.js': 'globalThis.isStaging = true; export const a = 1;',
    };
    expect(importsOf(project(FORK, files), "import { b } from './lib.js';", inSource)).toEqual(['#lib', './b.js']);
  });
});

test('a barrel that some platform replaces stays', () => {
  const project = new Project({ ...builds('.', 'lib'), 'lib/index.native.js': 'export const a = 2;' });
  expect(importsOf(project, "import { a } from './lib';")).toEqual(['./lib']);
});

test('a new path has the ending that another plugin has given to the old one', () => {
  const addEndings = () => ({ visitor: { ImportDeclaration: ({ node }) => void (node.source.value += '/index.js') } });
  const project = new Project({ 'lib/index.js': "export * from './a';", 'lib/a.js': 'export const a = 1;' });
  expect(importsOf(project, "import { a } from './lib';", { plugins: [addEndings] })).toEqual(['./lib/a.js']);
});

test('under babel-loader an import ends at the last barrel that the package offers', () => {
  const project = new Project(
    kit(
      { exports: { '.': './index.js', './one': './one/index.js' } },
      { 'node_modules/kit/index.js': "export { a } from './one/index.js';" },
    ),
  );
  expect(importsOf(project, IMPORT, { caller: { name: 'babel-loader' } })).toEqual(['kit/one']);
});
