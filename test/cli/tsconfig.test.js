const { expectSuccess } = require('../support/project');
const { CliProject, fix, lines } = require('./support');

const json = JSON.stringify;
const PATHS = { '@/*': ['./src/*'] };
const FILES = {
  'src/lib/index.ts': "export * from './a'; export * from './b';",
  'src/lib/a.ts': 'export const a = 1;',
  'src/lib/b.ts': 'export type B = 1;',
  'src/main.ts': lines("import { a, type B } from '@/lib';", 'export const b: B = a;'),
};

test('references, as create-vite writes them, give each file its own settings', async () => {
  const project = await fix({
    ...FILES,
    'tsconfig.json': json({
      files: [],
      references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }],
    }),
    'tsconfig.node.json': json({ include: ['vite.config.ts'] }),
    'tsconfig.app.json': json({ include: ['src'], compilerOptions: { paths: PATHS, verbatimModuleSyntax: true } }),
  });
  expect(project.read('src/main.ts')).toContain(
    lines("import { a } from '@/lib/a';", "import type { B } from '@/lib/b';"),
  );
  expect((await project.json('explain', 'src/main.ts')).imports[0].status).toBe('direct');
});

test('comments, trailing commas, a byte-order mark, several bases and ${configDir} are read', async () => {
  const project = await fix({
    ...FILES,
    'tsconfig.json': '\ufeff{ // first\r\n "extends": ["./config/empty", "./config/paths.json",], /* last */ }',
    'config/empty.json': '',
    'config/paths.json': json({ compilerOptions: { paths: { '@/*': ['${configDir}/src/*'] } } }),
  });
  expect([project.result.warnings, project.read('src/main.ts')]).toEqual([[], expect.stringContaining("'@/lib/a'")]);
});

test("a base that is not installed is named, and the file's own paths still count", async () => {
  const project = await fix({
    ...FILES,
    'tsconfig.json': json({ extends: '@org/tsconfig/base.json', compilerOptions: { paths: PATHS } }),
  });
  expect(project.read('src/main.ts')).toContain("'@/lib/a'");
  expect(project.result.warnings).toEqual([
    expect.stringMatching(/^tsconfig.json extends "@org\/tsconfig\/base.json".*Install/),
  ]);
});

test("an import that only a decorator's metadata uses keeps its barrel's effect, in the package that emits it", async () => {
  const app = (name) => ({
    [`apps/${name}/lib/index.ts`]: "import './setup'; export * from './db';",
    [`apps/${name}/lib/setup.ts`]: "console.log('set up');",
    [`apps/${name}/lib/db.ts`]: 'export class Db {}',
    [`apps/${name}/main.ts`]: lines(
      "import { Db } from './lib';",
      'const mark = (_: unknown) => {};',
      '@mark export class Service { constructor(db: Db) {} }',
    ),
  });
  const compilerOptions = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    module: 'node16',
    types: [],
    outDir: '../../out',
  };
  const project = await fix({
    ...app('admin'),
    ...app('api'),
    'apps/admin/tsconfig.json': '',
    'apps/api/tsconfig.json': json({ compilerOptions }),
  });
  expect(project.read('apps/admin/main.ts')).toMatch(/^import \{ Db \} from '.\/lib\/db';\n/);
  expect(project.read('apps/api/main.ts')).toContain(lines("import './lib/setup';", "import { Db } from './lib/db';"));
  expectSuccess(await project.node([require.resolve('typescript/bin/tsc'), '-p', 'apps/api']));
  expect((await project.node(['out/main.js'])).stdout).toBe('set up\n');
});

describe('mistakes get a message', () => {
  const MESSAGES = [
    'app.js:1: "@barrel-boost noboost" is not a known directive',
    '"src/modles/*.js" in the sideEffects option matches no file',
    '"icnos" in the pureBarrels option is not an installed package',
  ];
  const create = (via, options) =>
    new CliProject({
      'node_modules/icons/package.json': '{}',
      'app.js': '// @barrel-boost noboost\nexport const a = 1;',
      'a.test.js': "import { a } from './app'; test('a', () => expect(a).toBe(1));",
    }).configureJest({
      via,
      options: { sideEffects: ['src/modles/*.js', 'app.js'], pureBarrels: { icnos: true, icons: true }, ...options },
    });

  test.each([
    ['wrapper', {}],
    ['plugin', { mocks: 'origin' }],
  ])('under Jest, through the %s', async (via, options) => {
    const result = await create(via, options).jest();
    expectSuccess(result);
    expect(result.stderr.match(/^barrel-boost: .*/gm).sort()).toEqual(
      MESSAGES.toSorted().map((text) => expect.stringContaining(text)),
    );
  });

  test('from audit', async () => {
    expect((await create('wrapper').json('audit')).warnings).toEqual(
      MESSAGES.map((text) => expect.stringContaining(text)),
    );
  });

  test('with a path, where a package has several builds', async () => {
    const project = new CliProject({
      'node_modules/kit/package.json': json({ exports: { 'module-sync': './new.js', default: './old.js' } }),
      'node_modules/kit/new.js': '',
      'node_modules/kit/old.js': '',
      'lib.js': "export * from 'kit';",
      'app.js': "import { a } from './lib';",
    });
    expect((await project.run('explain', 'app.js')).stdout).toContain('may come from node_modules/kit/old.js, whose');
  });
});
