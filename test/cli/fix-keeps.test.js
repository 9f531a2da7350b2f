// What a rewrite or a deletion would change although every import still resolves.
const fs = require('node:fs');
const { CliProject, LIBRARY, fix, lines } = require('./support');

const APP = { ...LIBRARY, 'app.js': lines("import { add } from './lib';") };
const pruned = ({ result }) => result.pruned.map(({ file }) => file);

describe('--prune beside a file that is not UTF-8', () => {
  const ENCODINGS = {
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
  };
  test.each([
    ['UTF-16LE', 'lib', 'other.ts'],
    ['UTF-16BE', 'lib', 'other.vue'],
    ['UTF-16LE', '部品', 'other.ts'],
    ['Latin-1', 'pièces', 'other.vue'],
  ])('%s keeps the barrel of %s that %s imports, and no other', async (encoding, folder, file) => {
    const project = new CliProject({
      [`${folder}/index.js`]: "export * from './a';",
      [`${folder}/a.js`]: 'export const a = 1;',
      'unused/index.js': "export * from './b';",
      'unused/b.js': 'export const b = 1;',
    });
    fs.writeFileSync(project.path(file), ENCODINGS[encoding](`import { a } from './${folder}';`));
    expect(pruned({ result: await project.json('fix', '--prune') })).toEqual(['unused/index.js']);
  });
});

test.each([
  ['a committed folder of styles', { 'assets/base.css': '' }, ['src/ui/index.js']],
  ['a committed folder of other code', { 'assets/preset.js': '' }, ['src/ui/index.js']],
  ['a folder that is not built yet', { 'assets/.gitkeep': '' }, []],
  ['a committed build', { 'assets/ui/index.js': '' }, []],
])('--prune where package.json exports %s', async (_, files, expected) => {
  const project = new CliProject({
    'package.json': '{ "name": "app", "exports": { ".": "./dist/index.js", "./assets/*": "./assets/*" } }',
    'src/index.js': "export { one } from './ui';",
    'src/ui/index.js': "export { one } from './one';",
    'src/ui/one.js': 'export const one = 1;',
    ...files,
  });
  expect(pruned({ result: await project.json('fix', '--prune') })).toEqual(expected);
});

test.each([
  ['page.md', "import { add } from '@site/lib'", []],
  ['page.md', 'See `lib/index.js`, or [this](./lib).', ['lib/index.js']],
  ['a.stories.js', "export default { title: 'Parts/lib' };", ['lib/index.js']],
  ['CODEOWNERS', 'lib/ @team', ['lib/index.js']],
  ['a.css', "@plugin './lib';", []],
  ['a.scss', "@use './lib';", ['lib/index.js']],
  ['build.yml', 'entries: ./lib/**/index.js', []],
  ['build.yml', 'pages: ./lib/**/README.md', ['lib/index.js']],
])('--prune beside %s with %s', async (file, text, expected) => {
  const project = new CliProject({ ...APP, [file]: text });
  expect(pruned({ result: await project.json('fix', '--prune') })).toEqual(expected);
});

describe('a mock that spreads a module with a variable', () => {
  const FILES = {
    'lib/index.js': "export * from './price'; export * from './label';",
    'lib/price.js': 'export let sold = 0; export const sell = () => sold++;',
    'lib/label.js': 'export const label = () => 1;',
    'shop.js': "export { sell } from './lib';",
  };
  const mocking = (name) =>
    `import './shop'; import './report'; test('a', () => {});
    jest.mock('./lib', () => ({ ...jest.requireActual('./lib'), ${name}: () => 0 }));`;

  test.each([
    ['through the barrel', './lib', 'label'],
    ['from the module that the mock would move to', './lib/price', 'sell'],
  ])('stays where the variable is read %s', async (_, source, name) => {
    const report = `export { sold } from '${source}';`;
    const project = await fix({ ...FILES, 'report.js': report, 'a.test.js': mocking(name) }, '--move-mocks');
    expect(project.result.changes).toEqual([]);
  });

  test('moves where nothing reads it', async () => {
    const project = await fix({
      ...FILES,
      'report.js': "export { label } from './lib';",
      'a.test.js': mocking('label'),
    });
    expect(project.result.movedMocks).toMatchObject([{ exact: true }]);
  });
});

test("Jest's stub for a style sheet or an image is no side effect of the source", async () => {
  const project = new CliProject({
    ...APP,
    'lib/weight.js':
      "import classes from './weight.css'; import icon from './a.svg'; export const weight = [classes, icon];",
    'lib/weight.css': '',
    'lib/a.svg': '',
    'stub.js': 'globalThis.stubbed = true;',
  });
  project.configureJest({ via: 'plain', jest: { moduleNameMapper: { '\\.(css|svg)$': '<rootDir>/stub.js' } } });
  await fix(project.installJest(), '--ignore-style-order');
  expect(project.read('app.js')).toBe(lines("import { add } from './lib/math';"));
});

test('a decorated method with a computed name and a decorated parameter parses', async () => {
  const project = await fix({
    ...LIBRARY,
    'app.ts': "import { add as D } from './lib'; const k = 'k'; class A { @D() [k](@D() x) {} }",
  });
  expect([project.result.unread, project.result.rewritten]).toEqual([[], 1]);
});

test('a Babel configuration that cannot be read stops fix, and not audit', async () => {
  const project = new CliProject({ ...APP, '.babelrc': '{ "presets": ["long-gone"] }' });
  expect(await project.json('audit')).toMatchObject({
    summary: { fixable: 1 },
    warnings: [expect.stringMatching(/Babel's configuration .* cannot be read.*long-gone/)],
  });
  expect((await project.run('fix')).stderr).toMatch(/long-gone[^]*--no-config/);
});

test('a name that the imported file declares itself is no barrel import', async () => {
  const { imports } = await new CliProject({
    'button.js': "export { size } from './size'; export const Button = 1;",
    'size.js': 'export const size = 1;',
    'a.js': "import { Button } from './button';",
    'b.js': "import { size } from './button';",
  }).json('audit');
  expect(imports.map(({ file }) => file)).toEqual(['b.js']);
});

describe('a declaration that TypeScript may reach only through the barrel', () => {
  const KIT = {
    'kit/index.ts': "export * from './theme'; export type * from './dark';",
    'kit/theme.ts': 'export interface Theme { ink: string } export const size = 1;',
    'kit/dark.ts': 'export type Dark = 1; declare global { interface Window { dark: boolean } }',
    'app.ts': "import { size } from './kit'; export const twice = size * 2;",
  };
  const [ONLY_APP, ALL] = [{ 'tsconfig.json': '{ "files": ["app.ts"] }' }, { 'tsconfig.json': '{}' }];

  test.each([
    ['in a module', ONLY_APP],
    ['for an import of types', { ...ONLY_APP, 'app.ts': "import type { Theme } from './kit';" }],
    [
      'in a .d.ts file',
      { ...ONLY_APP, 'kit/dark.ts': "import type { A } from './more';", 'kit/more.d.ts': KIT['kit/dark.ts'] },
    ],
    [
      'that adds to the barrel',
      { ...ONLY_APP, 'kit/dark.ts': 'export {};', 'brand.ts': "export {}; declare module './kit' {}" },
    ],
    ["for a library's users", { ...ALL, 'app.ts': "export { size } from './kit';" }],
    ['in a package that is used as source', { ...ALL, 'package.json': '{ "name": "kit", "main": "./app.ts" }' }],
  ])('keeps the import: %s', async (_, files) => {
    const { kept } = await new CliProject({ ...KIT, ...files }).json('fix');
    expect(kept.map(({ reason }) => reason.code)).toEqual(['augmentation']);
  });

  test.each([
    ['tsconfig.json includes it', ALL],
    [
      'the new path leads to it',
      { ...ONLY_APP, 'kit/theme.ts': "import type { Dark } from './dark'; export const size = 1;" },
    ],
  ])('keeps nothing where %s', async (_, files) => {
    expect(await new CliProject({ ...KIT, ...files }).json('fix')).toMatchObject({ rewritten: 1, kept: [] });
  });
});

test.each([
  ['node', 0],
  ['bundler', 1],
])('a path that only "exports" has, under moduleResolution %s', async (moduleResolution, rewritten) => {
  const exports = { '.': './dist/index.js', './a': './dist/a.js' };
  const result = await new CliProject({
    'package.json': '{ "dependencies": { "kit": "1" } }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { moduleResolution } }),
    'node_modules/kit/package.json': JSON.stringify({ name: 'kit', exports }),
    'node_modules/kit/dist/index.js': "export * from './a.js';",
    'node_modules/kit/dist/a.js': 'export const a = 1;',
    'node_modules/kit/dist/a.d.ts': 'export const a: number;',
    'app.ts': "export { a } from 'kit';",
  }).json('fix');
  expect(result.rewritten).toBe(rewritten);
});
