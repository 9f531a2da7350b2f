const { CliProject, fix, lines } = require('./support');

test("a package's import of itself stays where it leads to the build, and in an example", async () => {
  const app = "export { a } from 'kit';";
  const project = await fix({
    'package.json': '{ "name": "kit", "exports": { ".": "./src/index.js", "./built": "./dist/index.js" } }',
    '.gitignore': 'dist',
    'dist/index.js': "export * from './a.js';",
    'dist/a.js': 'export const a = 1;',
    'src/index.js': "export * from './a.js';",
    'src/a.js': 'export const a = 1;',
    'src/b.js': app,
    'src/c.js': "export { a } from 'kit/built';",
    'examples/d.js': app,
  });
  expect(project.read('src/b.js')).toBe("export { a } from './a.js';");
  expect(project.result.kept.map(({ reason }) => reason.why)).toEqual([
    'an example imports kit as its users do',
    'kit imports its own build, dist/index.js',
  ]);
});

test('customConditions lead to the source of a workspace package that is not built', async () => {
  const offer = (name) => ({ '@org/source': `./src/${name}.ts`, default: `./dist/${name}.js` });
  const project = await fix({
    'tsconfig.json': '{ "compilerOptions": { "customConditions": ["@org/source"] } }',
    'packages/kit/package.json': JSON.stringify({
      name: 'kit',
      exports: { '.': offer('index'), './a': offer('a'), './b': { '@org/source': './src/b.ts' } },
    }),
    'packages/kit/src/index.ts': "export * from './a'; export * from './b';",
    'packages/kit/src/a.ts': 'export const a = 1;',
    'packages/kit/src/b.ts': 'export const b = 1;',
    'node_modules/kit': { link: 'packages/kit' },
    'a.ts': "export { a } from 'kit';",
    'b.ts': "export { b } from 'kit';",
  });
  // No build has a path to b, so the built program could not import it.
  expect([project.read('a.ts'), project.read('b.ts'), project.result.warnings]).toEqual([
    "export { a } from 'kit/a';",
    "export { b } from 'kit';",
    [],
  ]);
});

test("audit puts the project's own barrels first, and gives each installed package one line", async () => {
  const { stdout } = await new CliProject({
    'node_modules/kit/package.json': '{ "name": "kit", "exports": "./index.js" }',
    'node_modules/kit/index.js': lines(...['a', 'b', 'c'].map((name) => `export * from './${name}.js';`)),
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`node_modules/kit/${name}.js`, `export const ${name} = 1;`])),
    'lib/index.js': "export * from './own';",
    'lib/own.js': 'export const own = 1;',
    'a.js': "export { a } from 'kit';",
    'b.js': "export { b } from 'kit'; export * as lib from './lib';",
  }).run('audit');
  expect(stdout).toMatch(/lib\/index.js\n.*node_modules\/kit\/index.js\n/);
  expect(stdout).toMatch(
    /b.js:1: ".\/lib"\n\nImports of installed packages that stay\n {2}"kit" \(2 imports\): a direct import .* private path into kit/,
  );
});

test("a package's inner files are never imported for their effects", async () => {
  const project = await fix({
    'node_modules/kit/package.json': '{ "name": "kit" }',
    'node_modules/kit/index.js': "export * from './setup.js'; export * from './a.js';",
    'node_modules/kit/setup.js': 'globalThis.ready = true; export const setup = 1;',
    'node_modules/kit/a.js': 'export const a = 1;',
    'app.js': "export { a } from 'kit';",
  });
  expect([project.result.changes, project.reasons]).toEqual([[], ['effect']]);
});

test('an entry in lib, which is built to dist, is not pruned', async () => {
  const { result } = await fix(
    {
      'package.json': '{ "name": "kit", "main": "dist/index.js" }',
      'lib/index.ts': "export * from './a';",
      'lib/a.ts': 'export const a = 1;',
    },
    '--prune',
  );
  expect(result.keptBarrels).toEqual([{ file: 'lib/index.ts', why: 'its package.json offers "dist/index.js"' }]);
});

test('an entry that package.json names in source accounts for its own build, and for no other', async () => {
  const barrels = ['entries', 'test', 'src/ui'].flatMap((folder) => [
    [`${folder}/index.ts`, "export * from './a';"],
    [`${folder}/a.ts`, 'export const a = 1;'],
  ]);
  const exports = { '.': './entries/index.ts', './ui': './dist/ui/index.js' };
  const manifest = JSON.stringify({ name: 'kit', main: './dist/index.js', exports });
  const { result } = await fix({ 'package.json': manifest, ...Object.fromEntries(barrels) }, '--prune');
  expect(result.pruned.map(({ file }) => file)).toEqual(['test/index.ts']);
});
