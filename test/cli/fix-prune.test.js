const fs = require('node:fs');
const ts = require('typescript');
const { expectSuccess } = require('../support/project');
const { CliProject, fix, lines } = require('./support');

/** What TypeScript finds in each entry: every name, where it is declared, and whether it can be used as a value. */
function publicSurface(project, entries) {
  const options = { module: ts.ModuleKind.Preserve, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map((name) => project.path(name)),
    options,
  );
  const checker = program.getTypeChecker();
  return entries.map((name) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(project.path(name)));
    const values = checker.getTypeOfSymbol(module);
    const describe = (symbol) => {
      const real = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const places = (real.declarations ?? []).map((node) => `${node.getSourceFile().fileName}:${node.getText()}`);
      return [symbol.name, { places, isValue: !!checker.getPropertyOfType(values, symbol.name) }];
    };
    return Object.fromEntries(checker.getExportsOfModule(module).map(describe));
  });
}

describe('a chain of stars in a barrel that stays', () => {
  const FILES = {
    'package.json': JSON.stringify({
      name: 'kit',
      exports: { '.': './entries/index.ts', './theme': './entries/theme.ts' },
      publishConfig: { exports: { '.': './dist/index.js', './theme': './dist/theme.js' } },
    }),
    'entries/index.ts': lines('// The public names.', "export * from '../src/core';", 'export const own = 1;'),
    'entries/theme.ts': lines("export * from '../src/theme';", "export type * from '../src/shapes';"),
    'src/core/index.ts': lines("export * from './ui';", "export * from './ui/Card';", "export * from './clock';"),
    'src/core/ui/index.ts': lines(
      '// Copyright',
      "export * from './Card';",
      '/** @deprecated */',
      "export { Button, type Props as ButtonProps } from './Button'; // old",
      "export { default, default as Menu, own } from './Menu';",
      "export * as icons from './icons';",
    ),
    'src/core/ui/Card.ts': 'export const Card = 1; export type CardProps = 1;',
    'src/core/ui/Button.ts': "import { color } from 'kit/theme';\nexport const Button = color; export type Props = 1;",
    'src/core/ui/Menu.ts': 'export default 1; export const own = 2;',
    'src/core/ui/icons.ts': 'export const star = 1;',
    'src/core/clock/index.ts': "import { now, type Time } from './now';\nexport { now as time, Time };",
    'src/core/clock/now.ts': 'export const now = 1; export type Time = 1;',
    'src/theme/index.ts': "export * from './color';",
    'src/theme/color.ts': 'export const color = 1;',
    'src/shapes/index.ts': "export * from './Circle'; export { Square } from './Square';",
    'src/shapes/Circle.ts': 'export class Circle {}',
    'src/shapes/Square.ts': 'export class Square {}',
  };
  const ENTRIES = ['entries/index.ts', 'entries/theme.ts'];
  let project;
  let before;
  beforeAll(async () => {
    project = new CliProject(FILES);
    before = publicSurface(project, ENTRIES);
    await fix(project, '--prune');
  });

  test('is flattened, and the barrels between go', () => {
    expect(project.read('entries/index.ts')).toBe(
      lines(
        '// The public names.',
        "export * from '../src/core/ui/Card';",
        '/** @deprecated */',
        "export { Button, type Props as ButtonProps } from '../src/core/ui/Button'; // old",
        "export { default as Menu } from '../src/core/ui/Menu';",
        "export * as icons from '../src/core/ui/icons';",
        "export { now as time } from '../src/core/clock/now';",
        "export type { Time } from '../src/core/clock/now';",
        'export const own = 1;',
      ),
    );
    expect(project.result.pruned.map(({ file }) => file)).toEqual(
      ['core/clock', 'core', 'core/ui', 'shapes', 'theme'].map((folder) => `src/${folder}/index.ts`),
    );
  });

  test('gives TypeScript the same names and types', () => {
    expect(before.map((names) => Object.keys(names).length)).toEqual([9, 3]);
    expect(publicSurface(project, ENTRIES)).toEqual(before);
  });

  test("and the package's import of itself gets a relative path", () => {
    expect(project.read('src/core/ui/Button.ts')).toContain("import { color } from '../../theme/color';");
  });
});

test('flattening keeps the names and the order of effects in Node', async () => {
  const project = new CliProject({
    'package.json': '{ "name": "kit", "type": "module" }',
    'index.js': "export * from './outer/index.js';",
    'outer/index.js': "export * from './z.js'; export * from '../inner/index.js'; export { y } from './y.js';",
    'inner/index.js': "export * from './x.js'; export * from '../outer/z.js';",
    ...Object.fromEntries(
      ['outer/z', 'inner/x', 'outer/y'].map((name) => [
        `${name}.js`,
        `console.log('${name}'); export const ${name.at(-1)} = 1;`,
      ]),
    ),
    'main.js': "import * as all from './index.js'; console.log(all);",
  });
  const before = await project.node(['main.js']);
  expectSuccess(before);
  expect((await fix(project, '--prune')).result.pruned).toHaveLength(2);
  expect(await project.node(['main.js'])).toEqual(before);
});

test('each barrel that stays has its reason', async () => {
  const folder = (name, index = "export * from './a';", a = `export const ${name} = 1;`) => ({
    [`src/${name}/index.js`]: index,
    [`src/${name}/a.js`]: a,
  });
  const starred = ['first', 'second', 'ring', 'hidden', 'client', 'named', 'coded', 'titled'];
  const project = await fix(
    {
      'src/index.js': lines(...starred.map((name) => `export * from './${name}';`)),
      ...folder('first', "export { same } from './a';", 'export const same = 1;'),
      ...folder('second', undefined, 'export const same = 2;'),
      ...folder('ring', undefined, "import * as all from '../index'; export const ring = () => all;"),
      ...folder('hidden', "export { default } from './a';", 'globalThis.ready = true; export default 1;'),
      ...folder('client', "'use client'; export * from './a';"),
      ...folder('named'),
      ...folder('coded', "export * from './a'; export const more = 1;"),
      ...folder('titled'),
      'tool.yml': 'entry: src/named/index.js',
      'src/a.test.js': "describe('src/titled', () => {});",
      'tsconfig.json': '{ "include": ["./src/titled"] }',
    },
    '--prune',
  );
  expect(Object.fromEntries(project.result.keptBarrels.map(({ file, why }) => [file, why]))).toEqual({
    'src/index.js': 'it is the entry of its package',
    'src/first/index.js': expect.stringContaining('may get "same" from another module too'),
    'src/ring/index.js': expect.stringContaining('in a cycle'),
    'src/hidden/index.js': expect.stringContaining('would no longer load src/hidden/a.js'),
    'src/client/index.js': expect.stringContaining("would lose its 'use client'"),
    'src/named/index.js': 'tool.yml may name it',
    'src/coded/index.js': 'it has code of its own',
  });
  expect(project.result.pruned.map(({ file }) => file)).toEqual(['src/second/index.js', 'src/titled/index.js']);
});

test('a pattern in exports keeps only the barrels that it can offer', async () => {
  const project = await fix(
    {
      'package.json': '{ "name": "kit", "exports": { "./icons/*": "./dist/icons/*.js", "./*.css": "./dist/*.css" } }',
      ...Object.fromEntries(
        ['icons/round', 'ui'].flatMap((folder) => [
          [`src/${folder}/index.js`, "export * from './a';"],
          [`src/${folder}/a.js`, 'export const a = 1;'],
        ]),
      ),
    },
    '--prune',
  );
  expect(['icons/round', 'ui'].map((name) => fs.existsSync(project.path(`src/${name}/index.js`)))).toEqual([
    true,
    false,
  ]);
});
