// What a reviewer of the pull request would look at.
const path = require('node:path');
const { PACKAGE, expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, fix, lines } = require('./support');

describe('bare imports', () => {
  const FILES = {
    'node_modules/icons/package.json': '{ "name": "icons" }',
    'node_modules/icons/index.js': 'globalThis.icons = 1;',
    'api.js': 'globalThis.api = 1; export const api = 1;',
    'other.js': 'globalThis.other = 1; export const other = 1;',
    'lib/a.js': "import icons from 'icons'; import { api } from '../api'; export const A = [icons, api];",
    'lib/b.js': "import { api } from '../api'; export const B = api;",
    'lib/c.js': 'export const C = 1;',
    'lib/index.js': "export * from './a'; export * from './b';",
    'late/index.js': "export * from '../lib/c'; export * from '../lib/b';",
    'first/index.js': "import '../other'; export * from '../lib/b';",
  };
  test.each([
    ['none where the origin loads the same', ["import { A } from './lib';"], ["import { A } from './lib/a';"]],
    [
      'none where an earlier import has loaded it',
      ["import './api';", "import { C } from './late';"],
      ["import './api';", "import { C } from './lib/c';"],
    ],
    [
      'none where the next import loads it',
      ["import { C } from './late';", "import { B } from './lib/b';"],
      ["import { C } from './lib/c';", "import { B } from './lib/b';"],
    ],
    [
      'one where it would be lost',
      ["import { C } from './late';"],
      ["import { C } from './lib/c';", "import './api';"],
    ],
    [
      'one where it would run later',
      ["import { B } from './first';", "import './other';"],
      ["import './other';", "import { B } from './lib/b';", "import './other';"],
    ],
  ])('%s', async (_, before, after) => {
    expect((await fix({ ...FILES, 'app.js': lines(...before) })).read('app.js')).toBe(lines(...after));
  });

  test.each([
    [
      'a package that is not installed',
      "import gone from 'gone'; export const b = gone;",
      'uninstalled',
      'lib/b.js imports "gone", which is not installed',
    ],
    [
      'all of a package',
      "import icons from 'icons'; export const b = icons;",
      'effect',
      'node_modules/icons/index.js has a side effect or is in a cycle, so all of it would still have to load',
    ],
  ])('none for %s: the import stays', async (_, b, code, why) => {
    const { result } = await fix({
      ...FILES,
      'lib/a.js': 'export const A = 1;',
      'lib/b.js': b,
      'app.js': "import { A } from './lib';",
    });
    expect(result.kept).toMatchObject([{ reason: { code, why: expect.stringContaining(why) } }]);
  });
});

describe('another library', () => {
  const repository = (paths) => ({
    'tsconfig.json': JSON.stringify({
      compilerOptions: { paths: { '@org/ui': ['./libs/ui/src/index.ts'], ...paths } },
    }),
    'libs/ui/src/index.ts': "export * from './a'; export * from './b';",
    'libs/ui/src/a.ts': 'export const a = 1; export type A = 1;',
    'libs/ui/src/b.ts': 'export const b = 1;',
    'apps/web/src/main.ts': "export { a } from '@org/ui';",
    'apps/web/src/types.ts': "export type { A } from '@org/ui';",
  });

  test('is never entered by a relative path', async () => {
    const { result } = await fix(repository());
    expect(result.changes).toEqual([]);
    expect(result.kept).toMatchObject([
      { reason: { code: 'library', remedy: expect.stringContaining('"@org/ui/*" to libs/ui/src/*') } },
    ]);
  });

  test.each([
    [{ '@org/ui/*': ['./libs/ui/src/*'] }, '@org/ui/a'],
    [{ '#libs/*': ['./libs/*'] }, '#libs/ui/src/a'],
    [{ '@org/a': ['./libs/ui/src/a.ts'] }, '@org/a'],
  ])('is entered by the alias %j', async (paths, source) => {
    expect((await fix(repository(paths))).read('apps/web/src/main.ts')).toBe(`export { a } from '${source}';`);
  });

  test.each([
    ['the build folder of a package', "export { a } from 'kit';", 'private'],
    ["a package behind the project's own front for it", "export { a } from './front';", 'facade'],
  ])('%s is not named', async (_, app, code) => {
    const project = await fix(
      {
        'node_modules/kit/package.json': '{ "name": "kit" }',
        'node_modules/kit/index.js': "export * from './dist/a.js';",
        'node_modules/kit/dist/a.js': 'export const a = 1;',
        'front.js': "export { a } from 'kit'; export const store = {};",
        'app.js': app,
      },
      'app.js',
    );
    expect(project.reasons).toEqual([code]);
  });
});

test('a relative import stays relative where the linter checks the order', async () => {
  const project = await fix({
    '.eslintrc.json': '{ "rules": { "import/order": "error" } }',
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    'node_modules/kit/index.js': 'export const a = 1;',
    'lib/index.js': "export { a } from 'kit'; export { b } from '@/lib/b';",
    'lib/b.js': 'export const b = 1;',
    'a.js': "export { a } from './lib';",
    'b.js': "export { b } from './lib';",
  });
  expect([project.reasons, project.read('b.js')]).toEqual([['order'], "export { b } from './lib/b';"]);
});

describe('neighbours', () => {
  const DISABLE = '// eslint-disable-next-line no-unused-vars';
  test.each([
    [
      'an earlier import of the file',
      ["import { negate } from './lib/math.js';", "import { add } from './lib';"],
      ["import { negate, add } from './lib/math.js';"],
    ],
    [
      'a later one',
      ["import { add } from './lib';", "import os from 'os';", "import { negate } from './lib/math';"],
      ["import { add, negate } from './lib/math';", "import os from 'os';"],
    ],
    [
      'sorted imports',
      ["import a from './a';", "import b from './b';", "import { add, greet } from './lib';"],
      [
        "import a from './a';",
        "import b from './b';",
        "import greet from './lib/greet';",
        "import { add } from './lib/math';",
      ],
    ],
    [
      'a namespace import',
      ["import * as math from './lib/math';", "import { add } from './lib';"],
      ["import * as math from './lib/math';", "import { add } from './lib/math';"],
    ],
    [
      'a comment for the next line',
      [DISABLE, "import { add, greet } from './lib';"],
      [DISABLE, "import { add } from './lib/math';", DISABLE, "import greet from './lib/greet';"],
    ],
    [
      'a comment for its own line',
      ["import { add, greet } from './lib'; // eslint-disable-line"],
      [
        "import { add } from './lib/math'; // eslint-disable-line",
        "import greet from './lib/greet'; // eslint-disable-line",
      ],
    ],
    [
      'a comment on the other import',
      ["import { add } from './lib';", DISABLE, "import { negate } from './lib/math';"],
      ["import { add } from './lib/math';", DISABLE, "import { negate } from './lib/math';"],
    ],
    ['an expected error', ['// @ts-expect-error', "import { add, greet } from './lib';"], undefined],
  ])('%s', async (_, before, after = before) => {
    expect((await fix({ ...LIBRARY, 'app.js': lines(...before) })).read('app.js')).toBe(lines(...after));
  });
});

test("the project's Prettier formats the new statements, and nothing else", async () => {
  const before = "import {add, negate, greet} from './lib';\r\nimport   os from 'os';\r\n";
  const project = await fix({
    ...LIBRARY,
    'node_modules/prettier': { link: path.join(PACKAGE, 'node_modules', 'prettier') },
    '.prettierrc': '{ "semi": false, "printWidth": 30 }',
    '.prettierignore': 'ignored.js',
    'app.js': before,
    'ignored.js': before,
  });
  expect(project.read('app.js').split('\r\n')).toEqual([
    'import {',
    '  add,',
    '  negate,',
    '} from "./lib/math"',
    'import greet from "./lib/greet"',
    "import   os from 'os';",
    '',
  ]);
  expect(project.read('ignored.js')).toContain("import {add, negate} from './lib/math';");
});

describe('a mocked barrel', () => {
  const APP = "import { add } from './lib'; export const sum = () => add(1, 2);";
  const check = (value) => `import { sum } from './app'; test('a', () => expect(sum()).toBe(${value}));`;
  const ACTUAL = "...jest.requireActual('./lib')";
  async function fixAndRun(files) {
    const project = new CliProject({ ...LIBRARY, 'app.js': APP, 'far.js': "export { add } from './lib';", ...files });
    await fix(project.configureJest({ via: 'plain' }));
    expectSuccess(await project.jest());
    expect(project.read('far.js')).toBe("export { add } from './lib/math';");
    return project;
  }

  test.each([
    [
      'a factory',
      "jest.mock('./lib', () => ({ add: () => 0 }));",
      0,
      "jest.mock('./lib/math', () => ({ add: () => 0 }));",
    ],
    ['an automock', "jest.mock('./lib');", undefined, "jest.mock('./lib/math');"],
    [
      'two origins and a default export',
      "jest.mock('./lib', () => ({ add: () => 0, greet: () => '' }));",
      0,
      "jest.mock('./lib/math', () => ({ add: () => 0 }));\njest.mock('./lib/greet', () => ({ __esModule: true, default: () => '' }));",
    ],
    [
      'a spread of the real one',
      `jest.mock('./lib', () => ({ ${ACTUAL}, negate: () => 0 }));`,
      3,
      `jest.mock('./lib', () => ({ ${ACTUAL}, negate: () => 0 }));`,
    ],
  ])('%s', async (_, mock, value, after) => {
    const project = await fixAndRun({ 'a.test.js': lines(mock, check(value)) });
    expect(project.read('a.test.js')).toBe(lines(after, check(value)));
    expect(project.read('app.js')).toContain("'./lib/math'");
  });

  test.each([
    ['a module behind it would get the mock too', `jest.mock('./lib', () => ({ ${ACTUAL}, add: () => 0 }));`, APP],
    ['the test imports the origin too', "jest.mock('./lib', () => ({ add: () => 0 })); import './lib/math';", APP],
    ['its factory cannot be read', "jest.mock('./lib', () => Object.assign({ add: () => 0 }));", APP],
    [
      'the import is loaded late',
      "jest.mock('./lib', () => Object.assign({ add: () => 0 }));",
      "export const sum = () => require('./late').sum();",
    ],
  ])('stays, with the imports that its test reaches, where %s', async (_, mock, app) => {
    const project = await fixAndRun({ 'a.test.js': lines(mock, check(0)), 'app.js': app, 'late.js': APP });
    expect([project.read('a.test.js'), project.read(app === APP ? 'app.js' : 'late.js')]).toEqual([
      lines(mock, check(0)),
      APP,
    ]);
  });

  test('a spy on it holds that name', async () => {
    const spy = "import * as lib from './lib'; import './app';\ntest('a', () => vi.spyOn(lib, 'add'));";
    expect((await fix({ ...LIBRARY, 'app.js': APP, 'a.test.js': spy })).read('app.js')).toBe(APP);
  });
});

describe('--prune', () => {
  const folder = (name) => ({
    [`src/${name}/index.js`]: "export * from './a';",
    [`src/${name}/a.js`]: `export const ${name} = 1;`,
  });
  const NAMES = [
    'plain',
    'outer',
    'inner',
    'mocked',
    'configured',
    'shown',
    'offered',
    'lazy',
    'whole',
    'effect',
    'found',
  ];
  const FILES = {
    ...Object.assign({}, ...NAMES.map(folder)),
    'package.json':
      '{ "name": "project", "exports": { ".": "./dist/index.js", "./offered": "./dist/offered/index.js" } }',
    'src/index.js': "export * from './app';",
    'src/outer/index.js': "export * from './a'; export * from '../inner';",
    'src/effect/index.js': "import './a'; export * from './a';",
    'src/pages/found/index.js': "export * from '../../found/a';",
    'src/app.js': lines(
      ...['plain', 'outer', 'offered', 'effect'].map((name) => `import { ${name} } from './${name}';`),
      "import * as whole from './whole';",
      'export const all = [whole, () => import("./lazy"), (name) => import(`./pages/${name}`)];',
    ),
    'src/a.test.js': "jest.mock('./mocked', () => make());",
    'tool.yml': 'entry: src/configured/index.js',
    'src/Page.vue': "<script>import { shown } from '~/shown';</script>",
  };

  test('deletes only the barrels that nothing can need', async () => {
    const project = new CliProject(FILES);
    const dry = await project.run('fix', '--prune');
    expect([dry.stdout, dry.stderr]).toEqual([
      expect.stringContaining('--- a/src/plain/index.js\n+++ /dev/null'),
      expect.stringContaining('Would delete src/plain/index.js'),
    ]);
    const { result } = await fix(project, '--prune');
    expect(result.pruned.map(({ file }) => file)).toEqual(
      ['found', 'inner', 'outer', 'plain'].map((name) => `src/${name}/index.js`),
    );
    expect(() => project.read('src/plain/index.js')).toThrow('ENOENT');
  });

  test('--barrel picks what to work on', async () => {
    const project = new CliProject(FILES);
    expect(await project.json('fix', '--write', '--prune', '--barrel', 'src/plain')).toMatchObject({
      rewritten: 1,
      kept: [],
      pruned: [{ file: 'src/plain/index.js' }],
    });
    expect(await project.run('fix', '--barrel', 'src/plian')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('matches no file'),
    });
  });
});
