const { memoryProject } = require('../../support/memory-project');

const stars = (...names) => names.map((name) => `export * from './${name}';`).join(' ');
const pure = (name) => `export const ${name} = 1;`;
const effect = (name) => `globalThis.${name} = 1; ${pure(name)}`;

/** The loads of a plan as "role path", or the code of its reason. */
function plan(files, names, settings) {
  const result = memoryProject(files, settings).plan('./lib', names);
  return result.kind === 'keep' ? result.reason.code : result.loads.map(({ role, source }) => `${role} ${source}`);
}

const LIB = {
  'lib/index.js': stars('a', 'b', 'c'),
  'lib/a.js': pure('a'),
  'lib/b.js': pure('b'),
  'lib/c.js': pure('c'),
};

test("origins load in the barrel's order, and nothing else does", () =>
  expect(plan(LIB, ['c', 'a'])).toEqual(['origin ./lib/a', 'origin ./lib/c']));

test('an effect keeps its place among the origins', () =>
  expect(plan({ ...LIB, 'lib/b.js': effect('b') }, ['c', 'a'])).toEqual([
    'origin ./lib/a',
    'effect ./lib/b',
    'origin ./lib/c',
  ]));

test('what an origin needs still loads before an effect that came after it', () => {
  const files = { ...LIB, 'lib/b.js': effect('b'), 'lib/c.js': "import { a } from './a'; export const c = () => a;" };
  expect(plan(files, ['c'])).toEqual(['order ./lib/a', 'effect ./lib/b', 'origin ./lib/c']);
});

test('an effect behind a sibling loads without that sibling', () => {
  const files = { ...LIB, 'lib/b.js': "import { d } from './d'; export const b = () => d;", 'lib/d.js': effect('d') };
  expect(plan(files, ['a'])).toEqual(['origin ./lib/a', 'effect ./lib/d']);
});

test('a cycle that works in one order only is entered where the barrel entered it', () => {
  const files = {
    'lib/index.js': stars('child', 'parent'),
    'lib/parent.js': "import { Child } from './child'; export class Parent { static make() { return new Child(); } }",
    'lib/child.js': "import { Parent } from './parent'; export class Child extends Parent {}",
  };
  expect(plan(files, ['Parent']).map((load) => load.split(' ')[1])).toEqual(['./lib/child', './lib/parent']);
});

test('a package that says it has no effects is not read for them', () => {
  const kit = {
    'node_modules/kit/index.js': stars('a', 'b'),
    'node_modules/kit/a.js': pure('a'),
    'node_modules/kit/b.js': effect('b'),
  };
  const sourcesWith = (manifest) =>
    memoryProject({ ...kit, 'node_modules/kit/package.json': JSON.stringify(manifest) })
      .plan('kit', ['a'])
      .loads.map(({ source }) => source);
  expect(sourcesWith({ name: 'kit', sideEffects: false })).toEqual(['kit/a']);
  expect(sourcesWith({ name: 'kit' })).toEqual(['kit/a', 'kit/b']);
});

test.each([
  ['used-whole', LIB, undefined],
  ['missing', LIB, ['d']],
  ['not-a-barrel', { 'lib/index.js': pure('a') }, ['a']],
  ['local', { ...LIB, 'lib/index.js': stars('a') + pure('own') }, ['own']],
  ['effect', { ...LIB, 'lib/index.js': `${stars('a')} start();` }, ['a']],
  ['ambiguous', { ...LIB, 'lib/b.js': pure('a') }, ['a']],
  ['broken', { ...LIB, 'lib/b.js': 'export const' }, ['a']],
  ['boundary', { ...LIB, 'lib/index.js': `'use client'; ${stars('a')}` }, ['a']],
  ['directive', { ...LIB, 'lib/index.js': `// @barrel-boost no-boost\n${stars('a')}` }, ['a']],
])('an import stays for the reason "%s"', (code, files, names) => expect(plan(files, names)).toBe(code));
