// The lines that plain Babel writes besides those that take names: for side effects, style sheets and cycles.
const { importsOf } = require('../../support/compile');
const { Project } = require('../../support/project');

const stars = (...names) => names.map((name) => `export * from './${name}';`).join(' ');
const pure = (name) => `export const ${name} = 1;`;
const effect = (name) => `globalThis.${name} = 1; ${pure(name)}`;
const marked = (sideEffects) => ({ 'package.json': JSON.stringify({ sideEffects }) });
const LIB = {
  'lib/index.js': stars('a', 'b', 'c'),
  'lib/a.js': pure('a'),
  'lib/b.js': pure('b'),
  'lib/c.js': pure('c'),
};
const TAKES_A = "import { a } from './lib';";

describe('there is no line for a side effect', () => {
  test('that an earlier line has loaded', () => {
    const project = new Project({ ...LIB, 'lib/b.js': effect('b'), 'other.js': "export { c } from './lib';" });
    expect(importsOf(project, TAKES_A)).toEqual(['./lib/a', './lib/b']);
    expect(importsOf(project, `import './other'; ${TAKES_A}`)).toEqual(['./other', './lib/a']);
  });

  test('that another line for a side effect names, under babel-loader too', () => {
    const project = new Project({ ...LIB, 'lib/b.js': effect('b') });
    const imports = importsOf(project, `import './lib/b'; ${TAKES_A}`, { caller: { name: 'babel-loader' } });
    expect(imports).toEqual(['./lib/b', './lib/a']);
  });

  test('nor for a cycle that is marked as pure, and that nothing here needs', () => {
    const files = {
      ...LIB,
      'lib/b.js': "import { c } from './c'; export const b = [c];",
      'lib/c.js': "import { b } from './b'; export const c = () => b;",
    };
    expect(importsOf(new Project(files), TAKES_A)).toEqual(['./lib/a', './lib/b']);
    expect(importsOf(new Project({ ...files, ...marked(false) }), TAKES_A)).toEqual(['./lib/a']);
  });

  test('in a package that only a module marked as pure uses', () => {
    const files = {
      ...LIB,
      'lib/b.js': "import merge from 'merge'; export const b = () => merge();",
      'node_modules/merge/package.json': '{}',
      'node_modules/merge/index.js': 'globalThis.merges = true; module.exports = () => {};',
    };
    expect(importsOf(new Project(files), TAKES_A)).toEqual(['./lib/a', 'merge']);
    expect(importsOf(new Project({ ...files, ...marked(['*.css']) }), TAKES_A)).toEqual(['./lib/a']);
  });
});

describe('style sheets', () => {
  const STYLED = { ...LIB, 'lib/b.js': `import './b.css'; ${pure('b')}`, 'lib/b.css': '' };

  test.each([
    ['get a line of their own', {}, {}, ['./lib/a', './lib/b.css']],
    ['keep the import where a bundler may drop them', marked(['*.css']), {}, ['./lib']],
    ['are skipped with ignoreStyleOrder', {}, { ignoreStyleOrder: true }, ['./lib/a']],
    ['that a bundler may drop are skipped with it too', marked(['*.css']), { ignoreStyleOrder: true }, ['./lib/a']],
  ])('%s', (_, files, options, expected) => {
    expect(importsOf(new Project({ ...STYLED, ...files }), TAKES_A, { options })).toEqual(expected);
  });

  test('that all still load, in their order, keep no import', () => {
    const project = new Project({ ...STYLED, ...marked(['*.css']) });
    expect(importsOf(project, "import { b } from './lib';")).toEqual(['./lib/b']);
    expect(importsOf(project, `import './lib/b'; ${TAKES_A}`)).toEqual(['./lib/b', './lib/a']);
  });

  test('of an installed package count too', () => {
    const inKit = Object.entries({ ...STYLED, ...marked(['*.css']) }).map(([name, text]) => [
      `node_modules/kit/${name.replace('lib/', '')}`,
      text,
    ]);
    const project = new Project(Object.fromEntries(inKit));
    expect(importsOf(project, "import { a } from 'kit';")).toEqual(['kit']);
    expect(importsOf(project, "import { b } from 'kit';")).toEqual(['kit/b']);
  });
});

describe('where b.js imports its own barrel', () => {
  const back = (code) => `import { a } from '.'; export const getA = () => a; ${code}`;

  test.each([
    ['and has the one side effect', { 'lib/b.js': back(effect('b')) }, ['./lib/a', './lib/b']],
    ['and a side effect follows', { 'lib/b.js': back(pure('b')), 'lib/c.js': effect('c') }, ['./lib/a', './lib/c']],
    ['and has the first of two', { 'lib/b.js': back(effect('b')), 'lib/c.js': effect('c') }, ['./lib']],
    [
      'and reads a global that a later side effect sets',
      { 'lib/b.js': back('export const b = globalThis.c;'), 'lib/c.js': effect('c') },
      ['./lib'],
    ],
    [
      'and a later side effect calls it',
      { 'lib/b.js': back(pure('b')), 'lib/c.js': "import { getA } from './b'; globalThis.c = getA();" },
      ['./lib'],
    ],
  ])('%s', (_, files, expected) => {
    expect(importsOf(new Project({ ...LIB, ...files }), TAKES_A)).toEqual(expected);
  });
});
