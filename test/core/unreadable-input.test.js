const fs = require('node:fs');
const builtins = require('../../dist/core/files/builtins');
const { importsOf } = require('../support/compile');
const { LIBRARY } = require('../support/library');
const { Project, expectSuccess } = require('../support/project');

const IMPORT = "import { add } from './lib';";
const NAMED = "export { add } from './math';\nexport { heavy } from './heavy';";
const range = (length) => Array.from({ length }, (_, i) => i);

describe('the import stays where', () => {
  test.each([
    ['the barrel does not parse', { 'lib/index.js': 'export * from' }],
    ['a sibling does not parse', { 'lib/heavy.js': 'export const = ;' }],
    ['a sibling that is named does not parse', { 'lib/index.js': NAMED, 'lib/heavy.js': 'export const = ;' }],
    ['a sibling is missing', { 'lib/index.js': NAMED, 'lib/heavy.js': null }],
    [
      'a sibling is a link loop',
      { 'lib/index.js': NAMED.replace('./heavy', './loop'), 'lib/loop.js': { link: 'lib/loop.js' } },
    ],
    [
      'a sibling is nested too deeply to parse',
      { 'lib/heavy.js': `export const heavy = ${'['.repeat(1e5)}${']'.repeat(1e5)};` },
    ],
    ['two stars give the name', { 'lib/heavy.js': 'export const add = 1;' }],
  ])('%s', (_, files) => {
    expect(importsOf(new Project(LIBRARY).write(files), IMPORT)).toEqual(['./lib']);
  });

  test('a sibling is unreadable, until it can be read', () => {
    const project = new Project({ ...LIBRARY, 'lib/index.js': NAMED });
    const { readFileSync } = fs;
    // Permissions do not stop root.
    const spy = jest.spyOn(builtins.fs, 'readFileSync').mockImplementation((file, ...rest) => {
      if (file === project.path('lib/heavy.js')) throw Object.assign(new Error('denied'), { code: 'EACCES' });
      return readFileSync(file, ...rest);
    });
    expect(importsOf(project, IMPORT)).toEqual(['./lib']);
    spy.mockRestore();
    fs.chmodSync(project.path('lib/heavy.js'), 0o644);
    expect(importsOf(project, IMPORT)).toEqual(['./lib/math', './lib/heavy']);
  });
});

test.each([
  ['a byte-order mark and a shebang', (text) => `\ufeff#!/usr/bin/env node\n${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['Latin-1 comments', (text) => Buffer.from(`// Größe é\n${text}/* ß */`, 'latin1')],
])('files with %s give the same result', (_, save) => {
  const project = new Project(Object.fromEntries(Object.entries(LIBRARY).map(([name, text]) => [name, save(text)])));
  expect(importsOf(project, IMPORT)).toEqual(['./lib/math', './lib/heavy']);
});

test('odd paths and names stay text under Jest', async () => {
  const folder = 'it\'s "$&" #1 */ 名前';
  const project = new Project({
    ...LIBRARY,
    [`${folder}/a\\b.js`]: 'const a = 1; export { a as "*/ \\" \\\\ $1", a as constructor };',
    'lib/index.js': `export * from ${JSON.stringify(`../${folder}/a\\b.js`)}; export * from './heavy';`,
    'a.test.js':
      'import { "*/ \\" \\\\ $1" as a, constructor as b } from "./lib"; test("values", () => expect([a, b]).toEqual([1, 1]));',
  });
  expectSuccess(await project.configureJest().jest());
  expect(project.loadedNames()).toEqual([]);
});

test.each([
  ['stars that lie far apart', (name) => `/* ${'Words. '.repeat(200)}*/ __exportStar(require('./${name}'), exports);`],
  [
    'copies through variables',
    (name) => `var _${name} = require('./${name}');\nvar ${name} = _${name}.${name};\nexports.${name} = ${name};`,
  ],
])('an installed barrel of %s is skipped', async (_, passOn) => {
  const names = range(60).map((i) => `m${i}`);
  const project = new Project({
    ...Object.fromEntries(names.map((name) => [`node_modules/kit/${name}.js`, `exports.${name} = loaded('${name}');`])),
    'node_modules/kit/package.json': '{ "name": "kit", "sideEffects": false }',
    'node_modules/kit/index.js': [
      'var __exportStar = (from, to) => Object.keys(from).forEach((key) => (to[key] = from[key]));',
      "Object.defineProperty(exports, '__esModule', { value: true });",
      ...names.map(passOn),
    ].join('\n'),
    'a.test.js': "import { m7 } from 'kit';\ntest('value', () => expect(m7).toBe('m7'));",
  }).configureJest();
  expectSuccess(await project.jest());
  expect(project.loadedNames()).toEqual(['m7']);
});

test('analysis runs none of the source', () => {
  const mark = "require('fs').writeFileSync(__dirname + '/ran', '');";
  const project = new Project({ ...LIBRARY, 'lib/heavy.js': `${mark} exports.heavy = 1;` });
  expect(importsOf(project, IMPORT)).toEqual(['./lib/math', './lib/heavy']);
  expect(fs.existsSync(project.path('lib/ran'))).toBe(false);
});
