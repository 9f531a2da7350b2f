const fs = require('node:fs');
const { applyPatch } = require('diff');
const { expectSuccess } = require('../support/project');
const { CliProject, LIBRARY, fix, lines } = require('./support');

const TYPED = {
  'ui/index.ts': lines(
    "export * from './Button';",
    "export * from './theme';",
    "export type { Size as Scale } from './size';",
    "export { default as Card } from './Card';",
  ),
  'ui/Button.ts': lines('export const Button = 1;', 'export interface ButtonProps { a: 1 }'),
  'ui/theme.ts': lines("export type Theme = 'dark';"),
  'ui/size.ts': lines('export type Size = 1;'),
  'ui/Card.ts': lines('export default class Card {}'),
};

/** Each case is a file of its own in one project: its name, and its text before and after. */
function rewrites(base, cases) {
  let project;
  beforeAll(async () => {
    project = await fix({ ...base, ...Object.fromEntries(cases.map(([name, before]) => [name, before])) });
  });
  test.each(cases)('%s', (name, before, after = before) => expect(project.read(name)).toBe(after));
}

describe('keeps the manner of the source', () => {
  rewrites({ ...LIBRARY, 'spaces/index.js': "export * as math from '../lib/math';" }, [
    [
      'single-quotes.js',
      lines("import { greet, add as plus } from './lib';", 'plus(  greet  );'),
      lines("import { add as plus } from './lib/math';", "import greet from './lib/greet';", 'plus(  greet  );'),
    ],
    [
      'double-quotes-and-no-semicolons.js',
      lines('import {add, greet} from "./lib"', '', ';[add, greet].at(0)'),
      lines('import {add} from "./lib/math"', 'import greet from "./lib/greet"', '', ';[add, greet].at(0)'),
    ],
    [
      'comments.js',
      lines(
        '// top',
        'import {',
        '\t// first',
        '\tadd, // beside',
        '\t/* last */ greet,',
        '\tnegate,',
        "} from './lib'; // end",
      ),
      lines(
        '// top',
        'import {',
        '\t// first',
        '\tadd, // beside',
        '\tnegate,',
        "} from './lib/math';",
        '/* last */',
        "import greet from './lib/greet'; // end",
      ),
    ],
    ['extensions.js', "import { add } from './lib/index.js';", "import { add } from './lib/math.js';"],
    [
      'two-statements.js',
      lines("import { add } from './lib';", "import os from 'os';", "export { greet as hi } from './lib';", 'add(os);'),
      lines(
        "import { add } from './lib/math';",
        "export { default as hi } from './lib/greet';",
        "import os from 'os';",
        'add(os);',
      ),
    ],
    ['namespace-export.js', "import { math as m } from './spaces';", "import * as m from './lib/math';"],
    [
      'require.js',
      lines("const { add, greet: hi } = require('./lib');"),
      lines("const { add } = require('./lib/math');", "const { default: hi } = require('./lib/greet');"),
    ],
    ['namespace-import.js', "import * as lib from './lib'; lib.add();"],
    ['directive.js', lines('// @barrel-boost no-boost-next', "import { add } from './lib';")],
  ]);
});

describe('types', () => {
  rewrites(TYPED, [
    [
      'marked.ts',
      lines("import { Button, type ButtonProps, type Theme } from './ui';", 'Button;'),
      lines(
        "import { Button, type ButtonProps } from './ui/Button';",
        "import { type Theme } from './ui/theme';",
        'Button;',
      ),
    ],
    [
      'unmarked.ts',
      lines("import { Card, Scale } from './ui';", 'let a: Scale = new Card();'),
      lines(
        "import Card from './ui/Card';",
        "import { Size as Scale } from './ui/size';",
        'let a: Scale = new Card();',
      ),
    ],
    [
      'statement.ts',
      lines("import type { Theme, Card } from './ui';"),
      lines("import type { Theme } from './ui/theme';", "import type Card from './ui/Card';"),
    ],
    [
      'unknown-type-stays.ts',
      lines("import { Button, Gone } from './ui';", 'let a: Gone = Button;'),
      lines("import { Button } from './ui/Button';", "import { Gone } from './ui';", 'let a: Gone = Button;'),
    ],
    [
      're-export.ts',
      lines("export { Button, Theme } from './ui';"),
      lines("export { Button } from './ui/Button';", "export type { Theme } from './ui/theme';"),
    ],
    [
      'types-stay-in-their-place.ts',
      lines("import { Button } from './ui';", '', "import type { Theme } from './ui';", 'Button;'),
      lines("import { Button } from './ui/Button';", '', "import type { Theme } from './ui/theme';", 'Button;'),
    ],
    ['js-ending.ts', "export { Button } from './ui/index.js';", "export { Button } from './ui/Button.js';"],
  ]);

  test('with aliases and verbatimModuleSyntax, tsc accepts the result', async () => {
    const project = await fix({
      ...Object.fromEntries(Object.entries(TYPED).map(([name, text]) => [`src/${name}`, text])),
      'tsconfig.json': `\ufeff{ // as people save it
        "compilerOptions": { "paths": { "@/*": ["./src/*"] }, "verbatimModuleSyntax": true, "module": "preserve",
        "noEmit": true, "types": [], "lib": ["es5"], }, }`,
      'src/pages/a.ts': lines(
        "import { Card, type Theme, type Scale } from '@/ui';",
        'export const a: [Theme?, Scale?, unknown?] = [, , Card];',
      ),
    });
    expect(project.read('src/pages/a.ts').split('\n').slice(0, 3)).toEqual([
      "import Card from '@/ui/Card';",
      "import type { Theme } from '@/ui/theme';",
      "import type { Size as Scale } from '@/ui/size';",
    ]);
    expectSuccess(await project.node([require.resolve('typescript/bin/tsc')]));
  });

  test('a name stays whose value and type are in two modules', async () => {
    const { reasons } = await fix({
      ...TYPED,
      'ui/theme.ts': 'export type Button = 1;',
      'a.ts': "import { Button } from './ui'; let a: Button = Button;",
    });
    expect(reasons).toEqual(['types']);
  });
});

describe('bytes outside the imports stay', () => {
  const latin1 = (text) => Buffer.from(text, 'latin1');
  const texts = {
    'mark.js': (imports) => Buffer.from(`\ufeff${imports.join('\n')}\n// é\n`),
    'crlf.js': (imports) => Buffer.from(`// a\r\n${imports.join('\r\n')}\r\nadd();\n`),
    'shebang.js': (imports) => Buffer.from(`#!/usr/bin/env node\n${imports.join('\n')}`),
    'latin-1.js': (imports) =>
      Buffer.concat([latin1('// caf\xe9 \xff\xc3\n'), Buffer.from(`${imports.join('\n')}\nlet é = '😀💀';`)]),
  };
  const before = ["import { add, greet } from './lib';"];
  const after = ["import { add } from './lib/math';", "import greet from './lib/greet';"];
  let project;
  beforeAll(async () => {
    project = new CliProject({
      ...LIBRARY,
      ...Object.fromEntries(Object.entries(texts).map(([name, make]) => [name, make(before)])),
    });
    fs.chmodSync(project.path('shebang.js'), 0o755);
    await fix(project);
  });

  test.each(Object.keys(texts))('%s', (name) =>
    expect(fs.readFileSync(project.path(name))).toEqual(texts[name](after)),
  );
  test('and so does the mode', () => expect(fs.statSync(project.path('shebang.js')).mode & 0o777).toBe(0o755));
});

test('odd paths and names stay text', async () => {
  const project = await fix({
    'lib/index.js': lines(
      `export { "a 'b'" as a } from "./it's $& 日本";`,
      String.raw`export { b } from './back\\slash "q"';`,
    ),
    "lib/it's $& 日本.js": `const a = 1; export { a as "a 'b'" };`,
    'lib/back\\slash "q".js': 'export const b = 2;',
    'app.js': "import { a, b } from './lib';",
  });
  expect(project.read('app.js')).toBe(
    String.raw`import { 'a \'b\'' as a } from './lib/it\'s $& 日本';` +
      '\n' +
      String.raw`import { b } from './lib/back\\slash "q"';`,
  );
});

test('without --write it prints a patch and changes nothing', async () => {
  const app = lines("import { add } from './lib';", 'add();');
  const project = new CliProject({ ...LIBRARY, 'app.js': app });
  const { code, stdout, stderr } = await project.run('fix');
  expect([code, stderr, project.read('app.js')]).toEqual([
    0,
    'Would rewrite 1 import in 1 file. Pass --write to do it.\n',
    app,
  ]);
  expect(stdout).toMatch(/^--- a\/app\.js\n\+\+\+ b\/app\.js\n/);
  expect(applyPatch(app, stdout)).toBe(app.replace('./lib', './lib/math'));
});

test('a dry run gives the lines of the files as they are', async () => {
  const project = new CliProject({
    ...LIBRARY,
    'app.js': lines("import { add, greet } from './lib';", "export * as all from './lib/index';"),
  });
  expect((await project.json('fix')).kept).toMatchObject([{ file: 'app.js', line: 2 }]);
});

test('if one file cannot be written, none is', async () => {
  const app = "import { add } from './lib';";
  const project = new CliProject({ ...LIBRARY, 'a.js': app, 'b.js': app });
  fs.chmodSync(project.path('b.js'), 0o444);
  expect(await project.run('fix', '--write')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot write b.js'),
  });
  expect([project.read('a.js'), fs.readdirSync(project.root)]).toEqual([app, ['a.js', 'b.js', 'lib', 'package.json']]);
});

test('leaves what Git ignores, and reports a file that does not parse', async () => {
  const app = "import { add } from '../lib';";
  const { result } = await fix({
    ...LIBRARY,
    '.gitignore': 'dist/\r\n*.gen.js\r\n',
    'dist/a.js': app,
    'src/.gitignore': '!kept.gen.js',
    'src/a.gen.js': app,
    'src/kept.gen.js': app,
    'src/bad.js': `${app} (`,
  });
  expect(result.changes.map(({ file }) => file)).toEqual(['src/kept.gen.js']);
  expect(result.unread).toEqual([{ file: 'src/bad.js', why: expect.stringContaining('does not parse') }]);
});

describe('mocks', () => {
  const app = "import { add } from './lib';";

  test('a barrel that a test mocks stays, and it says so', async () => {
    const project = new CliProject({ ...LIBRARY, 'app.js': app, 'test/a.test.js': "jest.mock('../lib');" });
    const { stdout } = await project.run('fix', 'app.js', '--write');
    expect(stdout).toBe(
      lines(
        'Kept 1 import:',
        '  lib/index.js is mocked in test/a.test.js (app.js:1)',
        '    hint: mock the module that defines the name instead, with its path written out',
        'Nothing to rewrite.',
      ),
    );
  });

  test('a computed path keeps everything, unless the user vouches for it', async () => {
    const project = await fix({ ...LIBRARY, 'app.js': app, 'a.test.js': 'jest.mock(process.env.WHAT);' });
    expect(project.result.kept[0].reason.why).toBe('a.test.js mocks a computed path');
    expect(project.result.warnings).toEqual([expect.stringContaining('--ignore-computed-mocks')]);
    expect((await fix(project, '--ignore-computed-mocks')).read('app.js')).toBe("import { add } from './lib/math';");
  });
});

describe('packages', () => {
  const kit = (manifest, more) => ({
    'node_modules/kit/package.json': JSON.stringify({ name: 'kit', ...manifest }),
    'node_modules/kit/index.js': "export * from './a.js'; export * from './b.js';",
    'node_modules/kit/a.js': 'export const a = 1;',
    'node_modules/kit/b.js': 'export const b = 1;',
    'app.js': "export { a } from 'kit';",
    ...more,
  });

  test('an exported subpath is written', async () => {
    const project = await fix(kit({ exports: { '.': './index.js', './a': './a.js' } }));
    expect(project.read('app.js')).toBe("export { a } from 'kit/a';");
  });

  test.each([
    ['a path that is not exported', kit({ exports: './index.js' }), 'private'],
    [
      'one of several builds',
      kit({ module: 'esm.js' }, { 'node_modules/kit/esm.js': 'export const a = 1;' }),
      'builds',
    ],
    ['a file without types', kit({}, { 'app.js': '', 'app.ts': "export { a } from 'kit';" }), 'types'],
    ['one platform', { ...LIBRARY, 'lib/index.ios.js': '', 'app.js': "export { add } from './lib';" }, 'builds'],
  ])('%s is never written', async (_, files, reason) => {
    const { result, reasons } = await fix(files);
    expect([result.changes, reasons]).toEqual([[], [reason]]);
  });

  test("a project's barrel is passed as far as the package's entry", async () => {
    const project = await fix(
      kit({ exports: './index.js' }, { 'ui.js': "export { a } from 'kit';", 'app.js': "export { a } from './ui';" }),
    );
    expect(project.read('app.js')).toBe("export { a } from 'kit';");
  });
});

describe('the program behaves as it did under plain babel-jest', () => {
  const CYCLE = {
    'lib/index.js': lines("export * from './base';", "export * from './child';", "export * from './other';"),
    'lib/base.js': 'export class Base {}',
    'lib/child.js': "import { Base } from '.'; export class Child extends Base {}",
    'lib/other.js': "import * as lib from '.'; export class Other extends lib.Child {}",
    'a.test.js': "import { Other, Base } from './lib'; test('a', () => expect(new Other()).toBeInstanceOf(Base));",
    'b.test.js': "import { Other } from './lib'; test('b', () => expect(Other.name).toBe('Other'));",
  };

  test("with effects, and an alias of Jest's", async () => {
    const project = new CliProject({
      ...LIBRARY,
      'lib/weight.js': "loaded('weight'); export const weight = 1;",
      'a.test.js': lines("import { add } from '~/lib';", "test('a', () => expect(add(1, 2)).toBe(3));"),
    }).configureJest({ via: 'plain', jest: { moduleNameMapper: { '^~/(.*)': '<rootDir>/$1' } } });
    await fix(project);
    expect(project.read('a.test.js')).toContain(lines("import { add } from '~/lib/math';", "import '~/lib/weight';"));
    expectSuccess(await project.jest());
    expect(project.loadedNames()).toEqual(['weight']);
  });

  test('with a cycle of which one import cannot be rewritten', async () => {
    const project = new CliProject(CYCLE).configureJest({ via: 'plain' });
    await fix(project);
    expectSuccess(await project.jest());
  });

  test('with a cycle that direct imports undo, but only if all of it is rewritten', async () => {
    const project = new CliProject({
      ...CYCLE,
      'lib/other.js': "import { Child } from '.'; export class Other extends Child {}",
    }).configureJest({ via: 'plain' });
    expect((await fix(project, 'b.test.js')).reasons).toEqual(['cycle']);
    expect((await fix(project)).reasons).toEqual([]);
    expect(project.read('lib/other.js')).toContain("import { Child } from './child';");
    expectSuccess(await project.jest());
  });
});
