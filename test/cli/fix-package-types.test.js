// A package's .d.ts files need not lie beside the build that Node runs. TypeScript finds them by the path that is written.
const { expectSuccess } = require('../support/project');
const { fix } = require('./support');

const inKit = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`node_modules/kit/${name}`, text]));
const APP = {
  'package.json': '{ "private": true, "dependencies": { "kit": "1" } }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, noEmit: true, types: [], lib: ['es5'], module: 'preserve' },
    files: ['app.ts'],
  }),
  'app.ts': "import { a } from 'kit'; export const twice: number = a * 2;",
};
const BUILD = {
  'build/index.js': "export * from './a/index.js'; export * from './b.js';",
  'build/a/index.js': 'export const a = 1;',
  'build/b.js': 'export const b = 1;',
};
const DECLARED = 'export declare const a: number;';

/** For each layout: the package, and the file that declares `kit/a`. */
const LAYOUTS = [
  [
    'a folder with a package.json',
    {
      ...BUILD,
      'package.json': '{ "name": "kit", "main": "build/index.js", "types": "index.d.ts" }',
      'index.d.ts': "export * from './a';",
      'a/package.json': '{ "main": "../build/a/index.js", "types": "./all.d.ts" }',
    },
    'a/all.d.ts',
  ],
  [
    'the "types" condition of "exports"',
    {
      ...BUILD,
      'package.json': JSON.stringify({
        name: 'kit',
        exports: {
          '.': { types: './index.d.ts', default: './build/index.js' },
          './*': { types: './types/*.d.ts', default: './build/*/index.js' },
        },
      }),
      'index.d.ts': "export * from './types/a';",
    },
    'types/a.d.ts',
  ],
];

describe.each(LAYOUTS)('types by %s', (_, kit, declarations) => {
  const fixWith = (files) => fix({ ...APP, ...inKit({ ...kit, ...files }) });

  test('the import is rewritten, and tsc accepts it', async () => {
    const project = await fixWith({ [declarations]: DECLARED });
    expect(project.read('app.ts')).toContain("import { a } from 'kit/a';");
    expectSuccess(await project.node([require.resolve('typescript/bin/tsc')]));
  });

  test.each([
    ['is missing', {}],
    ['lacks the name', { [declarations]: 'export declare const other: number;' }],
  ])('the import stays if that file %s', async (_, files) => {
    const { result, reasons } = await fixWith({ 'index.d.ts': DECLARED, ...files });
    expect([result.changes, reasons]).toEqual([[], ['types']]);
  });

  test("the import stays if only the entry's types lead to a global", async () => {
    const { reasons } = await fixWith({
      [declarations]: DECLARED,
      'index.d.ts': `${kit['index.d.ts']} export * from './dark';`,
      'dark.d.ts': 'export {}; declare global { const dark: boolean }',
    });
    expect(reasons).toEqual(['augmentation']);
  });
});

describe('with "moduleResolution": "node", where TypeScript does not read "exports"', () => {
  const [, [, kit]] = LAYOUTS;
  const tsconfig = JSON.parse(APP['tsconfig.json']);
  Object.assign(tsconfig.compilerOptions, { module: 'commonjs', moduleResolution: 'node', ignoreDeprecations: '6.0' });
  const manifest = JSON.parse(kit['package.json']);
  const forOldCompilers = JSON.stringify({ ...manifest, typesVersions: { '<3.0': { '*': ['old/*'] } } });

  test.each([
    ['a folder that names its types', 'kit/a', { 'a/package.json': '{ "types": "../types/a.d.ts" }' }],
    ['a folder that names none', 'kit', { 'a/package.json': '{ "main": "../build/a/index.js" }' }],
    ['"typesVersions" for another compiler', 'kit', { 'package.json': forOldCompilers }],
  ])('a package with %s is imported as %s, and tsc accepts it', async (_, source, files) => {
    const project = await fix({
      ...APP,
      'tsconfig.json': JSON.stringify(tsconfig),
      ...inKit({ ...kit, 'types/a.d.ts': DECLARED, ...files }),
    });
    expectSuccess(await project.node([require.resolve('typescript/bin/tsc')]));
    expect(project.read('app.ts')).toContain(`import { a } from '${source}';`);
  });
});
